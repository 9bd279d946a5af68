import { unsupported } from "../../errors.js";
import { defineFunctions, type FunctionEntry } from "../entry.js";
import { ANY } from "../type-classes.js";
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

const collation: FunctionEntry = {
  summary: "Not supported: text always compares by code point.",
  usage: "expr, ...",
  args: [ANY],
  rest: ANY,
  bind() {
    throw unsupported("collations", "Text compares by code point. To ignore case, compare `lower` of both sides.");
  },
};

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
  collate: collation,
  collation,
});
