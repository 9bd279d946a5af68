import { existsSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { afterEach, describe, expect, test } from "vitest";
import { PermanentError } from "../config/errors.js";
import { Aggregator, PartialAggregator } from "./aggregator.js";
import { CorruptDataError } from "./frames.js";
import { CoGrouper } from "./grouper.js";
import { hashKey } from "./keys.js";
import { RecordBuffer } from "./record-buffer.js";
import { Sorter } from "./sorter.js";
import { testWorkspace } from "./testing/workspace.js";

const LIMIT = 200_000;
const sum = { create: (value) => value, add: (a, b) => a + b, merge: (a, b) => a + b };
const distinct = {
  create: (value) => new Set([value]),
  add: (set, value) => set.add(value),
  merge: (a, b) => new Set([...a, ...b]),
};
const pairs = (count, pairAt = (i) => [`key ${(i * 7919) % count}`, i]) =>
  Array.from({ length: count }, (_, i) => pairAt(i));
const all = (batches) => [...batches].flat();

let workspace;
const open = (limitBytes = LIMIT) => (workspace = testWorkspace({ limitBytes }));
afterEach(() => workspace.dispose());

/** Each collection, filled with `input`, as its results. */
const collections = {
  Aggregator(input) {
    const aggregator = new Aggregator(sum, workspace);
    aggregator.insert(input);
    return aggregator.results();
  },
  CoGrouper(input) {
    const grouper = new CoGrouper(1, workspace);
    grouper.insert(0, input);
    return grouper.results();
  },
  Sorter(input) {
    const sorter = new Sorter({ ascending: true }, workspace);
    sorter.insert(input);
    return sorter.results();
  },
  RecordBuffer(input) {
    const buffer = new RecordBuffer(workspace);
    for (let i = 0; i < input.length; i += 100) buffer.append(input.slice(i, i + 100));
    return (function* () {
      try {
        yield* buffer;
      } finally {
        buffer.dispose();
      }
    })();
  },
};

describe.each(Object.entries(collections))("%s", (_, fill) => {
  test("at many times its memory keeps every key, and writes each only a few times", () => {
    const input = pairs(80_000);
    open(LIMIT * 4);
    all(fill(input));
    const onePass = workspace.spilledBytes;
    workspace.dispose();
    open(LIMIT / 2);
    expect(
      all(fill(input))
        .map(([key]) => key)
        .sort(),
    ).toEqual(input.map(([key]) => key).sort());
    expect(workspace.spills).toBeGreaterThan(64);
    expect(workspace.spilledBytes).toBeLessThan(4 * onePass);
    expect([workspace.heldBytes, workspace.files()]).toEqual([0, []]);
  });

  test("finishes while another collection holds all the memory", () => {
    open().openAccount().hold(LIMIT);
    expect(all(fill(pairs(2000)))).toHaveLength(2000);
  });

  test("lets go of its memory and files when its reader stops early", () => {
    open();
    const [first] = fill(pairs(5000));
    expect(first.length).toBeGreaterThan(0);
    expect([workspace.spills > 0, workspace.heldBytes, workspace.files()]).toEqual([true, 0, []]);
  });

  test("refuses one record that can never fit", () => {
    open();
    const input = pairs(1000).with(777, ["big", "x".repeat(2 * LIMIT)]);
    expect(() => fill(input)).toThrow(PermanentError);
    expect(() => fill(input)).toThrow(
      /does not fit in memory: it takes 390\.\d KiB.*(32\.6|195\.3) KiB.*spark.executor.memory/s,
    );
  });

  test("stops when its task is cancelled", () => {
    open();
    const results = fill(pairs(5000));
    workspace.cancelled = true;
    expect(() => all(results)).toThrow("cancelled");
    expect(workspace.files()).toEqual([]);
  });

  test.runIf(existsSync("/dev/full"))("explains a full disk", () => {
    const path = open().temporaryFile();
    symlinkSync("/dev/full", path);
    workspace.temporaryFile = () => path;
    expect(() => fill(pairs(5000))).toThrow(/is full.*spark\.local\.dir/s);
  });

  test.each([
    ["cut short", (path) => truncateSync(path, 20)],
    ["altered", (path) => writeFileSync(path, readFileSync(path).fill(7, 20, 30))],
  ])("notices a spill file that was %s", (_, damage) => {
    const path = open().temporaryFile().replace(/0$/, "1");
    const results = fill(pairs(5000));
    damage(path);
    expect(() => all(results)).toThrow(CorruptDataError);
  });
});

test.each(["Aggregator", "CoGrouper", "Sorter"])("%s gives large records in small batches", (name) => {
  open(Infinity);
  const batches = collections[name](pairs(10, (i) => [i, "x".repeat(300_000)]));
  expect(Array.from(batches, (batch) => batch.length)).toEqual([4, 4, 2]);
});

test("one growing value among many small ones is noticed, and named when it cannot fit", () => {
  const aggregator = new PartialAggregator(distinct, open());
  aggregator.insert(pairs(100));
  const before = workspace.heldBytes;
  expect(aggregator.insert(pairs(2000, (i) => ["hot", i]))).toBe(false);
  expect(workspace.heldBytes - before).toBeGreaterThan(2000 * 24);
  const final = new Aggregator(distinct, workspace);
  expect(() => {
    final.insert(pairs(20_000, (i) => ["hot", i]));
    all(final.results());
  }).toThrow("The combined value of key 'hot' does not fit");
});

test("values that start large stop a batch part-way", () => {
  let created = 0;
  const aggregator = new PartialAggregator({ ...sum, create: () => (created++, new Uint8Array(LIMIT / 10)) }, open());
  expect(aggregator.insert(pairs(1000))).toBe(true);
  expect(created).toBe(7); // Ten would fill it, but room is kept for three copies.
  expect(all(aggregator.drain())).toHaveLength(1000);
});

test("a group that outgrows memory only across spills is refused by its key", () => {
  open();
  const input = pairs(4000, (i) => [i % 2 ? ["hot", 1] : i, "x".repeat(100)]);
  expect(() => all(collections.CoGrouper(input))).toThrow("The group of key [ 'hot', 1 ] does not fit");
  expect([workspace.heldBytes, workspace.files()]).toEqual([0, []]);
});

test("a group that fits comes whole and in order from many spills", () => {
  open();
  const groups = new Map(all(collections.CoGrouper(pairs(30_000, (i) => [i % 2 ? "hot" : i, i]))));
  expect(groups.get("hot")).toEqual([Array.from({ length: 15_000 }, (_, i) => 2 * i + 1)]);
});

test("a record may take a sixth of the memory, and no more", () => {
  open();
  const sort = (bytes) => all(collections.Sorter([[1, "x".repeat(bytes)]]));
  expect(sort(LIMIT / 6 - 100)).toHaveLength(1);
  expect(() => sort(LIMIT / 6 + 100)).toThrow("one record may take 32.6 KiB");
});

test.each([
  [4000, 3],
  [3, 4000],
  [4000, 0],
  [0, 4000],
  [400, 500],
])("a join's group of %d and %d values comes in parts, in which each two meet once", (lefts, rights) => {
  const grouper = new CoGrouper(2, open(LIMIT / 2), true);
  for (const [side, count] of [lefts, rights].entries()) {
    grouper.insert(
      side,
      pairs(500, (i) => [i, side]),
    );
    for (const key of ["hot", "hotter"])
      grouper.insert(
        side,
        pairs(count, (i) => [key, `${i}`.padEnd(300)]),
      );
  }
  const groups = all(grouper.results());
  for (const hot of ["hot", "hotter"]) {
    const meetings = new Uint8Array((lefts || 1) * (rights || 1));
    for (const [, [left, right]] of groups.filter(([key]) => key === hot)) {
      expect([left.length > 0, right.length > 0]).toEqual([lefts > 0, rights > 0]);
      for (const l of lefts ? left.map(Number) : [0]) {
        for (const r of rights ? right.map(Number) : [0]) meetings[l * (rights || 1) + r]++;
      }
    }
    expect(new Set(meetings)).toEqual(new Set([1]));
  }
  const others = groups.filter(([key]) => typeof key === "number").sort(([a], [b]) => a - b);
  expect(others).toEqual(pairs(500, (i) => [i, [[0], [1]]]));
  expect([workspace.heldBytes, workspace.files()]).toEqual([0, []]);
});

test("a value that a sample overrates is not refused", () => {
  open();
  const value = ["x".repeat(LIMIT / 10), ...new Array(1000).fill(1)];
  expect(all(collections.Sorter([[1, value]]))).toEqual([[1, value]]);
});

test.each([Infinity, LIMIT])("keys with one hash stay apart, with a limit of %d", (limitBytes) => {
  const seen = new Map();
  const colliding = [];
  for (let i = 0; colliding.length < 4; i++) {
    const key = (i * 2654435761).toString(36);
    if (seen.has(hashKey(key))) colliding.push(seen.get(hashKey(key)), key);
    seen.set(hashKey(key), key);
  }
  open(limitBytes);
  const input = pairs(12_000, (i) => [i % 3 ? i : colliding[(i / 3) % 4], 1]);
  const counts = all(collections.Aggregator(input)).filter(([key]) => typeof key === "string");
  expect(counts.sort()).toEqual(colliding.map((key) => [key, 1000]).sort());
});

test("a buffer that spills while it is read gives each record once", () => {
  const buffer = new RecordBuffer(open(1000));
  buffer.append([0]);
  const seen = [];
  for (const [n] of buffer) if (seen.push(n) < 50) buffer.append([n + 1]);
  expect(seen).toEqual([...Array(50).keys()]);
  expect(workspace.spills).toBeGreaterThan(1);
});
