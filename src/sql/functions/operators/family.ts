import { defineFunctions } from "../entry.js";
import { arithmeticOperators } from "./arithmetic.js";
import { bitOperators } from "./bits.js";
import { comparisonOperators } from "./comparisons.js";
import { conditionals } from "./conditionals.js";
import { connectives } from "./connectives.js";
import { conversions } from "./conversions.js";

export const operatorFunctions = defineFunctions({
  ...arithmeticOperators,
  ...bitOperators,
  ...comparisonOperators,
  ...connectives,
  ...conditionals,
  ...conversions,
});
