import { expect, test } from "vitest";
import { source } from "./testing/datasets.js";
import { scheduling } from "./testing/story.js";

const wanting = (cores: number, partitions: number) => ({ ...source(partitions), cores });

test("a task that wants several cores holds them all until it ends", () => {
  const run = scheduling({ executors: ["a"], cores: 4 });
  run.submit(wanting(4, 1), { name: "wide" });
  run.submit(source(4), { name: "narrow" });
  expect([run.running, run.task("wide/0").cores]).toEqual([["wide/0@a"], 4]);
  run.succeed("wide/0");
  expect(run.running).toHaveLength(4);
});

test("it takes the cores that are free rather than wait for more", () => {
  const run = scheduling({ executors: ["a"], cores: 4 });
  run.submit(source(1), { name: "endless" });
  run.submit(wanting(4, 1), { name: "wide" });
  expect(run.task("wide/0").cores).toBe(3);
});

test("a failed one gives back all its cores", () => {
  const run = scheduling({ executors: ["a"], cores: 4 });
  const job = run.submit(wanting(4, 1));
  run.fail("result/0");
  expect(run.task("result/0").cores).toBe(4);
  run.finishAll();
  expect(run.outcomeOf(job)).toBe("succeeded");
});
