import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";
import { messageOf } from "../../config/errors.js";
import type { AnyFunction } from "../builders.js";
import type { SetUp } from "../class-registry.js";
import { RUNTIME } from "../graph.js";
import { importerFor } from "./compile.js";

let repeated = 0;

/** Does to this thread's packages what the program did to the driver's, each statement once. Gives warnings. */
export async function repeatSetUps(setUps: SetUp[]): Promise<string[]> {
  const warnings: string[] = [];
  while (repeated < setUps.length) {
    const { text, place, module } = setUps[repeated++];
    const [require, importThere] = [createRequire(module), importerFor(module)];
    // The driver's runner may have found a file that is named without its extension.
    const load = (specifier: string): Promise<unknown> =>
      importThere(specifier).catch(() => import(pathToFileURL(require.resolve(specifier)).href));
    try {
      await (runInThisContext(`(async function (require, ${RUNTIME}) {\n${text}\n})`) as AnyFunction)(require, load);
    } catch (error) {
      warnings.push(
        `An executor could not repeat the set-up at ${place}, so tasks get that package without it: ` +
          `${messageOf(error)}\n  Set the package up for tasks inside perWorker(() => ...).`,
      );
    }
  }
  return warnings;
}
