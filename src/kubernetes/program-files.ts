import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { FiresteelError } from "../config/errors.js";
import type { DriverPlan } from "../kube/driver-plan.js";
import { ARCHIVE_KEY, enterSubmitted } from "../kube/program-archive.js";

/** Puts the program on disk, and returns the file to run. */
export async function placeProgram(
  main: Exclude<DriverPlan["main"], { sql: string } | { sqlServer: object }>,
  folders: { configMap: string; program: string },
): Promise<string> {
  if ("path" in main) {
    if (existsSync(main.path)) return resolve(main.path);
    throw notFound(`spec.main.path: there is no ${resolve(main.path)} in the image or on its volumes.`);
  }
  if ("source" in main) {
    writeFileSync(join(folders.program, "main.ts"), main.source);
    return join(folders.program, "main.ts");
  }
  if ("url" in main) {
    const { name, bytes } = await (await import("./program-download.js")).downloadProgram(main.url);
    writeFileSync(join(folders.program, name), bytes);
    return join(folders.program, name);
  }
  // Copied, because the mounted files are links into a folder that is replaced when the ConfigMap is edited.
  const keys = readdirSync(folders.configMap).filter((name) => !name.startsWith(".."));
  if (!keys.includes(main.configMapKey)) {
    throw notFound(`spec.main.configMap has no key ${main.configMapKey}. Its keys are: ${keys.join(", ")}.`);
  }
  if (main.configMapKey === ARCHIVE_KEY) return enterSubmitted(folders);
  for (const key of keys) writeFileSync(join(folders.program, key), readFileSync(join(folders.configMap, key)));
  return join(folders.program, main.configMapKey);
}

function notFound(message: string): FiresteelError {
  return new FiresteelError("PROGRAM_NOT_FOUND", message);
}
