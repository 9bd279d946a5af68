import { defineFunctions } from "../entry.js";

export const stringFunctions = defineFunctions({});
