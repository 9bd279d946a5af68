import { defineFunctions } from "../entry.js";

export const numberFunctions = defineFunctions({});
