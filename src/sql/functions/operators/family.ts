import { defineFunctions } from "../entry.js";

export const operatorFunctions = defineFunctions({});
