import { defineFunctions } from "../entry.js";

export const collectionFunctions = defineFunctions({});
