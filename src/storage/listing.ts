import { basename, dirname, join } from "./paths.js";
import { PermanentError } from "../config/errors.js";
import { committedTree } from "./commit/committed.js";
import { expandFolderBraces, hasGlob, nameMatcher, splitAtCommas } from "./glob.js";
import { isWebAddress } from "./http/address.js";
import { inParallel } from "./in-parallel.js";
import { existingFolder, pathNotFound } from "./missing-path.js";
import { absolutePath, type Entry, storageFor } from "./storage.js";

export interface InputFile {
  path: string;
  size: number;
  /** In milliseconds since 1970. 0 where the storage does not tell. */
  modifiedAt: number;
  version?: string;
}

/** How many commas one path in a list may hold. A path that stands alone may hold any number. */
const COMMAS_IN_A_PATH = 3;

/** Such a comma is never part of a name, while a URL's query may hold others. */
const BEFORE_ANOTHER_URL = /(?<=[^\s,])\s*,[\s,]*(?=[a-z][a-z\d+.-]+:\/\/)/i;

/**
 * The files that a comma-separated list of files, folders and globs stands for: in the list's order, and sorted within
 * each item. A name that exists as written is never taken for a glob or a list.
 */
export async function listInputFiles(paths: string): Promise<InputFile[]> {
  const items = typeof paths === "string" ? paths.split(BEFORE_ANOTHER_URL) : [paths];
  const named = (await inParallel(items, resolveItem)).flat();
  const tree = await committedTree(foldersAmong(named), () => false);
  const visibleIn = (folder: string): Entry[] => (tree.get(folder) ?? []).filter(isVisible).sort(byPath);
  return named.flatMap((entry) => (entry.kind === "folder" ? visibleIn(entry.path) : [entry])).map(asInput);
}

async function resolveItem(text: string): Promise<Entry[]> {
  const path = absolutePath(text);
  const whole = await literalEntry(path);
  if (whole) return [whole];
  if (isWebAddress(path)) throw await pathNotFound(path);
  return resolveList(text);
}

export function foldersAmong(entries: readonly Entry[]): string[] {
  return entries.filter(({ kind }) => kind === "folder").map(({ path }) => path);
}

async function resolveList(paths: string): Promise<Entry[]> {
  const pieces = splitAtCommas(paths);
  const found: Entry[][] = [];
  for (let from = 0; from < pieces.length;) {
    const blank = pieces[from].trim() === "" && /[^\s,]/.test(paths);
    const { entries, used } = blank
      ? { entries: [], used: 1 }
      : await resolveNext(pieces.slice(from, from + 1 + COMMAS_IN_A_PATH));
    found.push(entries);
    from += used;
  }
  return found.flat();
}

/** Resolves the longest run of leading pieces that, with its commas, names something. */
async function resolveNext(pieces: string[]): Promise<{ entries: Entry[]; used: number }> {
  for (let used = pieces.length; used > 0; used--) {
    const written = pieces.slice(0, used).join(",");
    for (const spelling of new Set([written, written.trim()])) {
      const entries = await resolvePath(absolutePath(spelling));
      if (entries.length > 0) return { entries, used };
    }
  }
  throw await pathNotFound(absolutePath(pieces[0].trim()));
}

/** What one absolute path or glob names. */
export async function resolvePath(path: string): Promise<Entry[]> {
  const literal = await literalEntry(path);
  if (literal) return [literal];
  if (!hasGlob(path) || isWebAddress(path)) return [];

  const root = await existingFolder(dirname(path));
  const matches = new Map<string, Entry>();
  for (const glob of expandFolderBraces(path.slice(root.length))) {
    const names = glob.split("/").filter(Boolean);
    if (names.slice(0, -1).includes("**")) throw recursiveGlob(path);
    for (const entry of await matchBelow([root], names)) matches.set(entry.path, entry);
  }
  return [...matches.values()].sort(byPath);
}

/** As in Hadoop, only the last name of a glob leaves out what is hidden. */
async function matchBelow(folders: string[], [name = "", ...below]: string[]): Promise<Entry[]> {
  const literals = await inParallel(folders, (folder) => literalEntry(join(folder, name)));
  const searched = hasGlob(name) ? folders.filter((_, index) => !literals[index]) : [];
  const matches = nameMatcher(name);
  const entries = [...(await committedTree(searched, () => false)).values()]
    .flat()
    .filter((entry) => matches(basename(entry.path)) && (below.length > 0 || isHidden(name) || isVisible(entry)))
    .concat(literals.filter((entry) => entry !== undefined));
  return below.length === 0 ? entries : matchBelow(foldersAmong(entries), below);
}

/** Tries both ways of storing an accent, which look the same to whoever typed the path. */
async function literalEntry(path: string): Promise<Entry | undefined> {
  for (const spelling of new Set([path, path.normalize("NFC"), path.normalize("NFD")])) {
    const entry = await storageFor(spelling).stat(spelling);
    if (entry) return entry;
  }
  return undefined;
}

function isVisible({ path }: Entry): boolean {
  return !isHidden(basename(path));
}

function isHidden(name: string): boolean {
  return name.startsWith("_") || name.startsWith(".");
}

export function byPath(a: Entry, b: Entry): number {
  return a.path < b.path ? -1 : 1;
}

export function asInput({ path, kind, size, modifiedAt, version }: Entry): InputFile {
  if (kind === "file") return { path, size, modifiedAt, ...(version !== undefined && { version }) };
  const folder = dirname(path);
  throw new PermanentError(
    "NOT_A_FILE",
    kind === "folder"
      ? `Cannot read ${folder}: it holds the folder ${basename(path)}, and folders are read one level deep. ` +
          `Read ${join(folder, "*")} to include its subfolders, or use a glob that matches only the files you want.`
      : `Cannot read ${path}: it is a pipe, a device, or a link whose target cannot be reached. ` +
          "Put the data in an ordinary file, or use a glob that leaves it out.",
  );
}

/** Hadoop reads `**` as `*`, and so leaves out files that anyone used to Node's globs expects. */
function recursiveGlob(path: string): PermanentError {
  return new PermanentError(
    "INVALID_PATH",
    `Cannot read ${path}: ** is not supported. Write one * for each level, as in logs/*/*.txt or logs/{*,*/*}/*.txt.`,
  );
}
