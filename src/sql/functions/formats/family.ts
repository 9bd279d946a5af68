import { defineFunctions } from "../entry.js";

export const formatFunctions = defineFunctions({});
