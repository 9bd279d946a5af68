import { defineFunctions } from "../entry.js";
import { binaryTextFunctions } from "./binary-text.js";
import { charsetFunctions } from "./charsets.js";
import { joiningFunctions } from "./joining.js";
import { letterFunctions } from "./letters.js";
import { likeFunctions } from "./like.js";
import { paddingFunctions } from "./padding.js";
import { printfFunctions } from "./printf.js";
import { regexpFunctions } from "./regexp.js";
import { searchFunctions } from "./search.js";
import { similarityFunctions } from "./similarity.js";
import { sliceFunctions } from "./slices.js";
import { urlFunctions } from "./urls.js";

export const stringFunctions = defineFunctions({
  ...letterFunctions,
  ...sliceFunctions,
  ...paddingFunctions,
  ...searchFunctions,
  ...joiningFunctions,
  ...likeFunctions,
  ...regexpFunctions,
  ...printfFunctions,
  ...similarityFunctions,
  ...charsetFunctions,
  ...binaryTextFunctions,
  ...urlFunctions,
});
