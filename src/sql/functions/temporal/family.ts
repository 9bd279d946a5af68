import { defineFunctions } from "../entry.js";

export const temporalFunctions = defineFunctions({});
