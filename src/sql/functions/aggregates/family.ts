import { bitmapFunctions } from "./bitmaps.js";
import { collectingFunctions } from "./collecting.js";
import { countFunctions } from "./counts.js";
import { frequencyFunctions } from "./frequencies.js";
import { histogramFunctions } from "./histogram.js";
import { estimateFunctions } from "./hyper-log-log.js";
import { momentFunctions } from "./moments.js";
import { percentileFunctions } from "./percentiles.js";
import { pickFunctions } from "./picks.js";
import { regressionFunctions } from "./regression.js";
import { sumFunctions } from "./sums.js";
import { vectorAggregates } from "./vectors.js";
import { windowFunctions } from "./windows.js";

export const aggregateFunctions = {
  ...countFunctions,
  ...sumFunctions,
  ...pickFunctions,
  ...collectingFunctions,
  ...momentFunctions,
  ...regressionFunctions,
  ...percentileFunctions,
  ...frequencyFunctions,
  ...histogramFunctions,
  ...estimateFunctions,
  ...bitmapFunctions,
  ...vectorAggregates,
  ...windowFunctions,
};
