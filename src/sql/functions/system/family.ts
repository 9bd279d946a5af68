import { defineFunctions } from "../entry.js";
import { aesFunctions } from "./aes.js";
import { digests } from "./digests.js";
import { randomFunctions } from "./random.js";
import { rowHashes } from "./row-hashes.js";
import { sessionFunctions } from "./session.js";

export const systemFunctions = defineFunctions({
  ...rowHashes,
  ...digests,
  ...aesFunctions,
  ...randomFunctions,
  ...sessionFunctions,
});
