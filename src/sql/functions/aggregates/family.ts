import { countFunctions } from "./counts.js";
import { pickFunctions } from "./picks.js";
import { sumFunctions } from "./sums.js";
import { windowFunctions } from "./windows.js";

export const aggregateFunctions = {
  ...countFunctions,
  ...sumFunctions,
  ...pickFunctions,
  ...windowFunctions,
};
