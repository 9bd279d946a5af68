import { accessFunctions } from "./access.js";
import { arrayFunctions } from "./arrays.js";
import { generators } from "./generators.js";
import { lambdaFunctions } from "./lambdas.js";
import { mapFunctions } from "./maps.js";
import { searchFunctions } from "./searching.js";
import { setFunctions } from "./sets.js";
import { structFunctions } from "./structs.js";

export const collectionFunctions = {
  ...accessFunctions,
  ...arrayFunctions,
  ...searchFunctions,
  ...setFunctions,
  ...mapFunctions,
  ...structFunctions,
  ...lambdaFunctions,
  ...generators,
};
