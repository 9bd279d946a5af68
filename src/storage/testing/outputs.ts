import { expect, onTestFinished, test, vi } from "vitest";
import { committedTree } from "../commit/committed.js";
import { writeOutput, writePart, type OutputTarget } from "../output.js";
import { basename, join } from "../paths.js";
import type { SaveIntent } from "../save-modes.js";
import { storageFor, type Entry } from "../storage.js";

const CALLS = "list stat read stage publish discard createIfAbsent delete deleteFiles deleteIfEmpty".split(" ");

/** A row such as `a=1/x` is one file in the subfolder `a=1`, which holds that text. */
export function stageRows(target: OutputTarget, rows: string[]) {
  return inOrder(rows, (row, partition) => {
    const folder = row.split("/").slice(0, -1).join("/");
    return writePart(target, { partition, taskId: 1, extension: ".txt", folder }, [Buffer.from(row)]);
  });
}

export function writeRows(path: string, intent: SaveIntent | undefined, rows: string[]) {
  return writeOutput(path, intent, (target) => stageRows(target, rows));
}

export async function readRows(path: string): Promise<string[]> {
  return contentsOf([...(await committedTree([path], isVisible)).values()].flat());
}

const isVisible = ({ path }: Entry) => !/^[_.]/.test(basename(path));

async function contentsOf(entries: Entry[]): Promise<string[]> {
  const files = entries.filter((entry) => entry.kind === "file" && isVisible(entry));
  const texts = files.map(async ({ path, size }) => String(await storageFor(path).read(path, 0, size)));
  return (await Promise.all(texts)).sort();
}

async function inOrder<T, R>(items: T[], call: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const [index, item] of items.entries()) results.push(await call(item, index));
  return results;
}

/** As they are, for an engine that knows nothing of our commits. */
async function entriesBelow(folder: string): Promise<Entry[]> {
  const entries = await storageFor(folder).list(folder);
  const below = entries.filter((entry) => entry.kind === "folder" && isVisible(entry));
  return [...entries, ...(await inOrder(below, ({ path }) => entriesBelow(path))).flat()];
}

export async function leftovers(folder: string): Promise<string[]> {
  const names = (await entriesBelow(folder)).map(({ path }) => basename(path));
  return names.filter((name) => !/^(part-|_SUCCESS$|\w+=)/.test(name));
}

/** Puts `around` in front of every call of the path's storage, until the function that it gives is called. */
export function intercept(
  path: string,
  around: (call: () => Promise<unknown>, name: string, args) => Promise<unknown>,
) {
  const storage = storageFor(path);
  const original = { ...storage };
  for (const name of CALLS) storage[name] = (...args) => around(() => original[name](...args), name, args);
  const restore = () => void Object.assign(storage, original);
  onTestFinished(restore);
  return restore;
}

/** Runs `call` as a process to which all earlier writers look dead. */
export async function afterRestart<T>(call: () => Promise<T>): Promise<T> {
  const kill = vi.spyOn(process, "kill").mockImplementation(() => {
    throw Object.assign(new Error("no such process"), { code: "ESRCH" });
  });
  return call().finally(() => kill.mockRestore());
}

const FAULTS = {
  "is killed": (call: number, at: number) => (call >= at ? "before" : undefined),
  "meets one failure": (call: number, at: number) => (call === at ? "before" : undefined),
  "loses one answer": (call: number, at: number) => (call === at ? "after" : undefined),
};

const WRITES = {
  "a first write": { intent: undefined, old: [], added: ["x", "y"], after: ["x", "y"] },
  "an append": { intent: { mode: "append" }, old: ["old"], added: ["x", "y"], after: ["old", "x", "y"] },
  "an overwrite": {
    intent: { mode: "overwrite" },
    old: ["a=1/old", "a=2/old"],
    added: ["a=2/x", "a=3/y"],
    after: ["a=2/x", "a=3/y"],
  },
};

interface Sweep {
  newPath: () => string | Promise<string>;
  /** What the storage holds besides files. */
  checkClean?: (path: string) => Promise<void>;
  /** By default, every kind of write with every kind of fault. */
  cases?: [write: keyof typeof WRITES, fault: keyof typeof FAULTS][];
  /** Tries only every so many calls. */
  stride?: number;
}

/** Makes a write fail at each of its storage calls in turn. */
export function testFaultAtEveryCall({ newPath, checkClean, cases, stride = 1 }: Sweep): void {
  const all = Object.keys(WRITES).flatMap((write) => Object.keys(FAULTS).map((fault) => [write, fault]));
  test.each(cases ?? all)("%s that %s is whole or absent", async (write, fault) => {
    const { intent, old, added, after } = WRITES[write];
    const seen = new Set<string>();
    for (let at = 0, isPastEnd = false; !isPastEnd; at += stride) {
      const path = await newPath();
      if (old.length > 0) await writeRows(path, { mode: "error" }, old);
      let count = 0;
      const restore = intercept(path, async (call) => {
        const moment = FAULTS[fault](count++, at);
        const result = moment === "before" ? undefined : await call();
        if (moment) throw new Error("injected");
        return result;
      });
      const hasSucceeded = await writeOutput(path, intent, async (target) => {
        await stageRows(target, ["an attempt that lost"]);
        return stageRows(target, added);
      }).then(Boolean, () => false);
      restore();
      isPastEnd = count <= at;

      const raw = await entriesBelow(path);
      const isStopped = raw.some((entry) => basename(entry.path).startsWith("UNFINISHED-COMMIT"));
      const hasSuccess = raw.some((entry) => entry.path === join(path, "_SUCCESS"));
      const rawRows = await contentsOf(raw.filter((entry) => basename(entry.path).startsWith("part-")));
      if (!isStopped || hasSuccess) expect([old, after], `for other engines, at call ${at}`).toContainEqual(rawRows);

      // In every other round it is the next writer, not a reader, that finds what is left.
      const rows = at % 2 === 0 ? await readRows(path).catch((error) => refusedAsUnfinished(error, old)) : undefined;
      await afterRestart(() => writeRows(path, { mode: "append" }, ["z"]));
      const final = (await readRows(path)).slice(0, -1);
      expect(rows ?? final, `at call ${at}`).toEqual(final);
      const allowed = hasSucceeded ? [after] : fault === "is killed" ? [old, after] : [old];
      expect(allowed, `at call ${at}`).toContainEqual(final);
      expect(await leftovers(path), `at call ${at}`).toEqual([]);
      await checkClean?.(path);
      seen.add(String(final));
    }
    expect([...seen]).toEqual(expect.arrayContaining([String(old), String(after)]));
  });
}

function refusedAsUnfinished(error, old: string[]): string[] {
  expect([error.errorClass, old]).toEqual(["UNFINISHED_OUTPUT", []]);
  return old;
}
