import { defineFunctions } from "../entry.js";
import { csvFunctions } from "./csv/functions.js";
import { jsonFunctions } from "./json/functions.js";

export const formatFunctions = defineFunctions({ ...jsonFunctions, ...csvFunctions });
