import { defineFunctions } from "../entry.js";

export const aggregateFunctions = defineFunctions({});
