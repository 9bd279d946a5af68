import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { PermanentError } from "../config/errors.js";
import { committedTree } from "./commit/committed.js";
import { writeOutput, writePart, type OutputTarget } from "./output.js";
import { mayWrite } from "./save-modes.js";
import { fileWith, folderWith, noise, readText } from "./testing/files.js";
import { intercept, leftovers, readRows, stageRows, testFaultAtEveryCall, writeRows } from "./testing/outputs.js";

const newPath = () => join(folderWith(), "nested/out");

const [APPEND, OVERWRITE] = [{ mode: "append" }, { mode: "overwrite" }] as const;

const attempt = (target: OutputTarget, partition: number, text: string, taskId = 1) =>
  writePart(target, { partition, taskId, extension: "" }, [Buffer.from(text)]);

/** Starts a write that stops before the storage call that `isPlace` picks, as a frozen or killed driver does. */
async function stalledWrite(path: string, intent, rows: string[], isPlace: (name: string, args) => boolean) {
  let wake, stalled;
  const [woken, hasStalled] = [new Promise((done) => (wake = done)), new Promise((done) => (stalled = done))];
  const restore = intercept(path, async (call, name, args) => {
    if (isPlace(name, args)) await (stalled(), woken);
    return call();
  });
  const writing = writeRows(path, intent, rows);
  await hasStalled;
  restore();
  return () => (wake(), writing);
}

const creating =
  (trace: string) =>
  (name, [path]) =>
    name === "createIfAbsent" && path.endsWith(trace);
const publishing =
  (part: string) =>
  (name, [, destination]) =>
    name === "publish" && destination.includes(part);

function age(folder: string, minutes: number): void {
  const then = new Date(Date.now() - minutes * 60_000);
  for (const name of readdirSync(folder)) utimesSync(join(folder, name), then, then);
}

describe("a write that could not be carried out leaves the old rows", () => {
  test.each([
    ["a name that is too long", `a=${"é".repeat(200)}/b=1/x`, "Partition by a shorter value"],
    ["a file in a folder's place", "a=2/b=1/x", "a=2 is a file"],
  ])("%s", async (_, row, words) => {
    const path = folderWith({ "a=2": "stray" });
    await writeRows(path, APPEND, ["a=1/old"]);
    for (const intent of [APPEND, OVERWRITE])
      await expect(writeRows(path, intent, ["a=3/y", row])).rejects.toThrow(words);
    expect([await readRows(path), await leftovers(path)]).toEqual([["a=1/old", "stray"], []]);
  });

  test("an overwrite of the working folder, by any name", async () => {
    const path = folderWith({ "project/job.ts": "code" });
    const link = join(folderWith(), "link");
    symlinkSync(path, link);
    const cwd = vi.spyOn(process, "cwd").mockReturnValue(join(path, "project"));
    onTestFinished(() => cwd.mockRestore());
    for (const target of [join(path, "project"), path, link])
      await expect(writeRows(target, OVERWRITE, ["x"])).rejects.toThrow("would delete the working folder");
    expect(await readRows(path)).toEqual(["code"]);
  });

  test("an overwrite of a catalog", async () => {
    const path = folderWith({ "warehouse/_firesteel-catalog/1.json": "{}", "warehouse/t/part-0": "old" });
    await expect(writeRows(path, OVERWRITE, ["x"])).rejects.toThrow("would delete a catalog");
    expect(await readRows(path)).toEqual(["old"]);
  });
});

describe("one write", () => {
  testFaultAtEveryCall({
    newPath,
    cases: [
      ["a first write", "is killed"],
      ["an overwrite", "is killed"],
      ["an append", "loses one answer"],
    ],
  });

  test("only the winning attempts are published, and nothing else stays", async () => {
    const path = newPath();
    await writeOutput(path, undefined, async (target) => {
      await attempt(target, 0, "lost\n");
      const winners = [await attempt(target, 1, "second\n"), await attempt(target, 0, "first\n")];
      await attempt(target, 1, "late\n");
      return JSON.parse(JSON.stringify([...winners, await attempt(target, 2, "")]));
    });
    expect(readdirSync(path).sort()).toEqual(["_SUCCESS", "part-00000", "part-00001", "part-00002"]);
    expect((await readText(path)).lines).toEqual(["first", "second"]);
  });

  test("an existing path is refused or ignored, and left alone", async () => {
    const file = fileWith("out", "precious");
    for (const path of [file, folderWith()]) {
      await expect(writeRows(path, undefined, ["x"])).rejects.toMatchObject({ errorClass: "PATH_ALREADY_EXISTS" });
      expect(await mayWrite(path, "ignore")).toBe(false);
    }
    await expect(writeRows(file, OVERWRITE, ["x"])).rejects.toThrow("is a file");
    await expect(writeRows(join(file, "below"), undefined, ["x"])).rejects.toThrow("is a file, not a folder");
    expect((await readText(file)).lines).toEqual(["precious"]);
  });

  test.each([
    [undefined, ["a=2/b=1/new"], ["a=2/b=1/new"], ["a=2"]],
    ["written", ["a=2/b=1/new"], ["a=1/b=1/old", "a=2/b=1/new", "a=2/b=2/old"], ["a=1", "a=2"]],
    [["a=2"], ["a=2/b=3/new"], ["a=1/b=1/old", "a=2/b=3/new"], ["a=1", "a=2"]],
    [["a=1/b=1", "a=9"], [], ["a=2/b=1/old", "a=2/b=2/old"], ["a=2"]],
  ])("an overwrite of %j", async (replaces, rows, expected, folders) => {
    const path = newPath();
    await writeRows(path, APPEND, ["a=1/b=1/old", "a=2/b=1/old", "a=2/b=2/old"]);
    await writeRows(path, { mode: "overwrite", replaces }, rows);
    expect(await readRows(path)).toEqual(expected);
    expect(readdirSync(path).sort()).toEqual(["_SUCCESS", ...folders]);
  });

  test("an overwrite removes a link, and not what it leads to", async () => {
    const [path, elsewhere] = [folderWith(), folderWith({ precious: "x" })];
    symlinkSync(elsewhere, join(path, "a=1"));
    await writeRows(path, OVERWRITE, ["new"]);
    expect([await readRows(path), readdirSync(elsewhere)]).toEqual([["new"], ["precious"]]);
    await expect(writeRows(path, APPEND, ["../x"])).rejects.toMatchObject({ errorClass: "INVALID_PATH" });
  });

  test("an executor that does not share the path writes nothing", async () => {
    const [path, elsewhere] = [newPath(), folderWith()];
    const writing = writeOutput(path, undefined, (target) => stageRows({ ...target, path: elsewhere }, ["x"]));
    await expect(writing).rejects.toMatchObject({ errorClass: "PATH_NOT_SHARED" });
    expect([readdirSync(elsewhere), existsSync(path)]).toEqual([[], false]);
  });

  test("an attempt that outlives its job changes nothing", async () => {
    const path = newPath();
    let late: OutputTarget;
    await writeOutput(path, undefined, async (target) => [await attempt((late = target), 0, "winner")]);
    for (const taskId of [1, 2]) await expect(attempt(late, 0, "zombie", taskId)).rejects.toThrow("Cannot write");
    expect(readdirSync(path).sort()).toEqual(["_SUCCESS", "part-00000"]);
  });

  test.each([
    ["has 2 bytes where 5 were written", ([part]) => (writeFileSync(part.file.path, "wh"), [part])],
    ["its staged file is gone", ([part]) => (rmSync(part.file.path), [part])],
    ["Two attempts of one partition", ([part]) => [part, part]],
  ])("nothing is committed when %s", async (message, spoil) => {
    const path = newPath();
    await writeRows(path, APPEND, ["old"]);
    const writing = writeOutput(path, OVERWRITE, async (target) => spoil(await stageRows(target, ["whole"])));
    await expect(writing).rejects.toThrow(message);
    expect([await readRows(path), await leftovers(path)]).toEqual([["old"], []]);
  });

  test("a failed write keeps what others have put in its folder", async () => {
    const path = newPath();
    const writing = writeOutput(path, undefined, async () => {
      await writeRows(join(path, "summary"), undefined, []);
      throw new Error("the user's own");
    });
    await expect(writing).rejects.toThrow("the user's own");
    expect(readdirSync(path, { recursive: true }).sort()).toEqual(["summary", "summary/_SUCCESS"]);
  });

  test("a write whose folder was deleted does not commit", async () => {
    const path = newPath();
    const resume = await stalledWrite(path, APPEND, ["x"], creating(".turn"));
    rmSync(path, { recursive: true });
    await expect(resume()).rejects.toMatchObject({ errorClass: "OUTPUT_REMOVED" });
    expect(existsSync(path)).toBe(false);
  });
});

describe("a write that has stopped", () => {
  test("is not read as an empty result, and does not keep its job from running again", async () => {
    const path = newPath();
    const resume = await stalledWrite(path, undefined, ["first"], creating(".turn"));
    for (const input of [path, `${path}/part-*`])
      await expect(readText(input)).rejects.toThrow(`process ${process.pid}`);
    await writeRows(path, undefined, ["second"]);
    expect(await leftovers(path)).toEqual([]);
    await expect(resume()).rejects.toMatchObject({ errorClass: "PATH_ALREADY_EXISTS" });
    expect([await readRows(path), await leftovers(path)]).toEqual([["second"], []]);
  });

  test("is cleared away after an hour of silence, and no sooner", async () => {
    const path = newPath();
    const resume = await stalledWrite(path, APPEND, ["silent"], creating(".turn"));
    age(path, 59);
    await writeRows(path, APPEND, ["a"]);
    expect(await leftovers(path)).not.toEqual([]);
    age(path, 61);
    await writeRows(path, APPEND, ["b"]);
    expect(await leftovers(path)).toEqual([]);
    await expect(resume()).rejects.toMatchObject({ errorClass: "OUTPUT_REMOVED" });
    expect(await readRows(path)).toEqual(["a", "b"]);
  });

  test("is told from a long one by its heartbeat", async () => {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const path = newPath();
    const resume = await stalledWrite(path, APPEND, ["long"], creating(".turn"));
    age(path, 120);
    vi.advanceTimersByTime(30_000);
    while (!readdirSync(path).some((name) => name.endsWith(".alive-1"))) await nextTurn();
    await writeRows(path, APPEND, ["short"]);
    await resume();
    expect([await readRows(path), await leftovers(path)]).toEqual([["long", "short"], []]);
  });

  test("loses its turn, and cannot commit when it wakes", async () => {
    const path = newPath();
    await writeRows(path, APPEND, ["old"]);
    const resume = await stalledWrite(path, OVERWRITE, ["frozen"], creating(".manifest"));
    age(path, 3);
    await writeRows(path, APPEND, ["later"]);
    await expect(resume()).rejects.toMatchObject({ errorClass: "OUTPUT_REMOVED" });
    expect([await readRows(path), await leftovers(path)]).toEqual([["later", "old"], []]);
  });

  test("in mid-commit is whole for a reader of one partition, and undoes no later write when it wakes", async () => {
    const path = newPath();
    await writeRows(path, APPEND, ["a=1/old", "a=2/old"]);
    const resume = await stalledWrite(path, OVERWRITE, ["a=1/x", "a=1/y"], publishing("part-00001"));
    expect(await readRows(join(path, "a=1"))).toEqual(["a=1/x", "a=1/y"]);
    await writeRows(path, APPEND, ["a=2/later"]);
    await resume();
    expect([await readRows(path), await leftovers(path)]).toEqual([["a=1/x", "a=1/y", "a=2/later"], []]);
  });

  test("in mid-commit is refused by a reader that may not write", async () => {
    const path = newPath();
    const resume = await stalledWrite(path, APPEND, ["x", "y"], publishing("part-00001"));
    const denied = new PermanentError("PERMISSION_DENIED", "denied");
    const restore = intercept(path, (call, name) => (/list|stat|read/.test(name) ? call() : Promise.reject(denied)));
    await expect(readRows(path)).rejects.toMatchObject({ errorClass: "UNFINISHED_OUTPUT" });
    restore();
    await resume();
  });

  test.each([
    ["a later version", { version: 2, decision: "commit" }],
    ["a path outside its folder", { version: 1, decision: "commit", add: [], remove: ["../precious"], prune: [] }],
  ])("is not carried out if its manifest has %s", async (_, manifest) => {
    const trace = "out/_write-00000000-0000-0000-0000-000000000000";
    const files = { precious: "x", [`${trace}.open`]: "{}\n", [`${trace}.manifest`]: `${JSON.stringify(manifest)}\n` };
    const root = folderWith(files);
    await expect(readRows(join(root, "out"))).rejects.toThrow("damaged or comes from a later release");
    expect(existsSync(join(root, "precious"))).toBe(true);
  });
});

describe("writes at once", () => {
  /** Holds each storage call up for a seeded number of turns of the event loop. */
  function shuffleCalls(path: string, seed: number) {
    const delays = noise(10_000, seed);
    let calls = 0;
    return intercept(path, async (call) => {
      for (let turns = delays[calls++ % delays.length] % 16; turns > 0; turns--) await nextTurn();
      return call();
    });
  }
  const rowsOf = (writer) => [1, 2, 3].map((part) => `a=${part}/${writer}`);

  test("exactly one gets a new path", async () => {
    for (let seed = 0; seed < 5; seed++) {
      const path = newPath();
      const restore = shuffleCalls(path, seed);
      const outcomes = await Promise.allSettled([0, 1, 2].map((writer) => writeRows(path, undefined, rowsOf(writer))));
      restore();
      const classes = outcomes.map((outcome) => (outcome.status === "rejected" ? outcome.reason.errorClass : "won"));
      expect(classes.toSorted()).toEqual(["PATH_ALREADY_EXISTS", "PATH_ALREADY_EXISTS", "won"]);
      expect([await readRows(path), await leftovers(path)]).toEqual([rowsOf(classes.indexOf("won")), []]);
    }
  });

  test.each([
    [APPEND, 4],
    [OVERWRITE, 1],
  ])("with %j all succeed, and a reader sees each whole or not at all", async (intent, survivors) => {
    for (let seed = 0; seed < 5; seed++) {
      const path = newPath();
      mkdirSync(path, { recursive: true });
      await writeRows(path, APPEND, rowsOf("old"));
      const restore = shuffleCalls(path, seed);
      let isWriting = true;
      const writes = Promise.all([0, 1, 2].map((writer) => writeRows(path, intent, rowsOf(writer))));
      void writes.finally(() => (isWriting = false));
      let writeIds: string[];
      for (let isLast = false; !isLast;) {
        isLast = !isWriting;
        const files = [...(await committedTree([path], () => true)).values()].flat();
        writeIds = files.flatMap((file) => /part-\d+-(.*)$/.exec(file.path)?.[1] ?? []);
        expect(writeIds.length).toBe(3 * new Set(writeIds).size);
      }
      await writes;
      restore();
      expect([new Set(writeIds).size, await leftovers(path)]).toEqual([survivors, []]);
    }
  });
});
