import { defineFunctions } from "../entry.js";
import { baseFunctions } from "./bases.js";
import { countingFunctions } from "./counting.js";
import { realFunctions } from "./real.js";
import { roundingFunctions } from "./rounding.js";
import { numberTextFunctions } from "./text/functions.js";

export const numberFunctions = defineFunctions({
  ...realFunctions,
  ...roundingFunctions,
  ...baseFunctions,
  ...countingFunctions,
  ...numberTextFunctions,
});
