import { accessFunctions } from "./access.js";
import { arrayFunctions } from "./arrays.js";
import { generators } from "./generators.js";
import { lambdaFunctions } from "./lambdas.js";
import { mapFunctions } from "./maps.js";
import { searchFunctions } from "./searching.js";
import { sequenceFunctions } from "./sequence.js";
import { setFunctions } from "./sets.js";
import { structFunctions } from "./structs.js";
import { vectorFunctions } from "./vectors.js";

export const collectionFunctions = {
  ...accessFunctions,
  ...arrayFunctions,
  ...searchFunctions,
  ...setFunctions,
  ...mapFunctions,
  ...structFunctions,
  ...lambdaFunctions,
  ...sequenceFunctions,
  ...vectorFunctions,
  ...generators,
};
