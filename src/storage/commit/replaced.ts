import type { Entry } from "../contract.js";
import { dirname, join } from "../paths.js";
import { listTree } from "./committed.js";
import type { Changes } from "./trace-content.js";
import { isTrace, SUCCESS_NAME } from "./traces.js";

/**
 * What an overwrite removes from these subfolders of `root`; "" is all of it. Each file is named, so that whoever is
 * late in carrying this out cannot remove what a later write has added.
 * @param written The paths of the new files.
 */
export async function findReplaced(
  root: string,
  subfolders: readonly string[],
  written: readonly string[],
): Promise<Pick<Changes, "remove" | "prune">> {
  const kept = new Set(written.flatMap((path) => foldersAbove(root, path)));
  const tops = subfolders.map((name) => join(root, name));
  const files = new Set<string>();
  const folders = new Set([...tops, ...tops.flatMap((top) => foldersAbove(root, top))]);
  const isInTrace = (path: string): boolean => [path, dirname(path)].some((it) => isTrace({ path: it }));
  const isEntered = ({ kind, isLink, path }: Entry): boolean =>
    kind === "folder" && !isInTrace(path) && (!isLink || kept.has(path));

  const tree = await listTree(tops, isEntered);
  for (const entry of [...tree.values()].flat().filter(({ path }) => !isInTrace(path))) {
    (isEntered(entry) ? folders : files).add(entry.path);
  }
  files.delete(join(root, SUCCESS_NAME));
  const relative = (path: string): string => path.slice(join(root, "/").length);
  return {
    remove: [...files].map(relative),
    prune: [...folders].filter((path) => path !== root && !kept.has(path)).map(relative),
  };
}

function foldersAbove(root: string, path: string): string[] {
  const folder = dirname(path);
  return folder.length > root.length ? [folder, ...foldersAbove(root, folder)] : [];
}
