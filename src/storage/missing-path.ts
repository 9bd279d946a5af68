import { basename, dirname, join, originOf } from "./paths.js";
import { PermanentError } from "../config/errors.js";
import { hasGlob } from "./glob.js";
import { isWebAddress } from "./http/address.js";
import { storageFor } from "./storage.js";

/** The closest folder at or above `path` that exists under its literal name. */
export async function existingFolder(path: string): Promise<string> {
  const storage = storageFor(path);
  let folder = path;
  while (folder !== dirname(folder) && (await storage.stat(folder))?.kind !== "folder") folder = dirname(folder);
  return folder;
}

export async function pathNotFound(path: string): Promise<PermanentError> {
  if (isWebAddress(path)) return new PermanentError("PATH_NOT_FOUND", `Path does not exist: ${path}. Check the URL.`);
  const problem = hasGlob(path) ? `No file matches ${path}.` : `Path does not exist: ${path}.`;
  const folder = await existingFolder(dirname(path)).catch(() => dirname(path));
  const [wanted, ...below] = path.slice(folder.length).split("/").filter(Boolean);
  const entries = await storageFor(folder)
    .list(folder)
    .catch(() => []);
  const names = entries.map((entry) => basename(entry.path)).sort();

  const near = nearest(wanted, names);
  if (near !== undefined) {
    return new PermanentError("PATH_NOT_FOUND", `${problem} Did you mean ${join(folder, near, ...below)}?`);
  }
  const shown = names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
  const isUnmounted = process.env.KUBERNETES_SERVICE_HOST && originOf(path) === "";
  const remedy = isUnmounted ? " Mount data into the pods with spec.volumes." : "";
  return new PermanentError("PATH_NOT_FOUND", `${problem} The folder ${folder} holds ${shown || "nothing"}.${remedy}`);
}

function nearest(wanted: string, names: string[]): string | undefined {
  const target = wanted.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(2, Math.floor(target.length / 3)) + 1;
  for (const name of names) {
    if (name === wanted) continue;
    const candidate = name.toLowerCase();
    const lacksExtension = candidate.startsWith(`${target}.`);
    if (!lacksExtension && Math.abs(candidate.length - target.length) >= bestDistance) continue;
    const distance = lacksExtension ? 0 : editDistance(target, candidate);
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best;
}

/** Swapping two neighbours counts as one edit. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = [...Array(b.length + 1).keys()];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
      }
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length];
}
