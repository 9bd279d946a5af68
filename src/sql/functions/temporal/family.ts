import { defineFunctions } from "../entry.js";
import { dateFunctions } from "./date-functions.js";
import { epochFunctions } from "./epoch-functions.js";
import { fieldFunctions } from "./field-functions.js";
import { makeFunctions } from "./make-functions.js";
import { roundingFunctions } from "./rounding-functions.js";
import { textFunctions } from "./text-functions.js";
import { unitFunctions } from "./unit-functions.js";
import { zoneFunctions } from "./zone-functions.js";

export const temporalFunctions = defineFunctions({
  ...fieldFunctions,
  ...dateFunctions,
  ...unitFunctions,
  ...roundingFunctions,
  ...makeFunctions,
  ...textFunctions,
  ...epochFunctions,
  ...zoneFunctions,
});
