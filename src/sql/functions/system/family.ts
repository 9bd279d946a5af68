import { defineFunctions } from "../entry.js";

export const systemFunctions = defineFunctions({});
