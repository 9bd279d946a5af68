import { testContract } from "./testing/contract.js";
import { folderWith } from "./testing/files.js";

testContract(() => folderWith());
