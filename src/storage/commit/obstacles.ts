/** A commit has no way back, so one that could never be carried out would lock its folder. These checks come first. */
import { realpath } from "node:fs/promises";
import { homedir } from "node:os";
import { PermanentError } from "../../config/errors.js";
import { inParallel } from "../in-parallel.js";
import { basename, CATALOG_FOLDER, dirname, isWithin, join, originOf } from "../paths.js";
import { storageFor } from "../storage.js";
import { settledEntries } from "./committed.js";
import type { Changes } from "./trace-content.js";
import { isTrace, SUCCESS_NAME, tracePath, type Write } from "./traces.js";

/** For an overwrite of all of `root`. An empty variable in a path is enough to name one of these. */
export async function refuseVitalFolder(root: string): Promise<void> {
  if (originOf(root) !== "") {
    if (basename(root) === "" && !(await isOutputOrEmpty(root))) throw tooMuch(root, `all of ${originOf(root)}`);
    return;
  }
  const real = (path: string): Promise<string> => realpath(path).catch(() => path);
  const places = { "the working folder": process.cwd(), "the home folder": homedir() };
  for (const [name, place] of Object.entries(places)) {
    if (isWithin(await real(root), await real(place))) throw tooMuch(root, name);
  }
}

async function isOutputOrEmpty(folder: string): Promise<boolean> {
  const entries = await settledEntries(folder);
  return entries.every(isTrace) || entries.some(({ path }) => basename(path) === SUCCESS_NAME);
}

export async function checkChanges(write: Write, { add, remove }: Changes): Promise<void> {
  const root = write.path;
  const storage = storageFor(root);
  if (remove.some((name) => join(root, name).split(/[/\\]/).includes(CATALOG_FOLDER)))
    throw tooMuch(root, "a catalog and its tables");
  // A store of keys has no folders to be in the way, but its policy may forbid deleting. This trace never exists.
  if (storage.listBelow) return storage.deleteFiles([tracePath(write, "alive-0")]);

  const foldersOf = (names: readonly string[]): string[] => [...new Set(names.map((it) => dirname(join(root, it))))];
  const filled = await inParallel(foldersOf(add.map(({ name }) => name)), (folder) => nearestFolder(root, folder));
  await inParallel([...new Set(filled)], async (folder) => storage.checkWritable?.(folder, root));
  await inParallel(foldersOf(remove), async (folder) => storage.checkWritable?.(folder));
}

/** The folder itself, or the one above it from which it will be made. */
async function nearestFolder(root: string, folder: string): Promise<string> {
  if (folder.length <= root.length) return root;
  const entry = await storageFor(folder).stat(folder);
  if (!entry) return nearestFolder(root, dirname(folder));
  if (entry.kind === "folder") return folder;
  throw new PermanentError(
    "INVALID_PATH",
    `Cannot write to ${root}: ${folder} is a file, where a folder is needed. Move or delete it. Nothing was written.`,
  );
}

function tooMuch(root: string, what: string): PermanentError {
  return new PermanentError(
    "INVALID_PATH",
    `Overwriting ${root} would delete ${what}. Write to a folder of its own, such as ${join(root, "output")}.`,
  );
}
