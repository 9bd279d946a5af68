import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Conf, meansTheSame, unknownSettingWarning } from "./conf.js";
import { parseMaster } from "./master.js";
import { settingsPage } from "./settings-page.js";
import { settings } from "./settings.js";

test("times and sizes take Spark's units, and its unit for a bare number", () => {
  const conf = new Conf({
    "spark.network.timeout": "30",
    "spark.locality.wait": "30",
    "spark.executor.memory": "512",
    "spark.driver.maxResultSize": " 1.5 KB ",
  });
  expect([conf.read("spark.network.timeout"), conf.read("spark.locality.wait")]).toEqual([30_000, 30]);
  expect([conf.read("spark.executor.memory"), conf.read("spark.driver.maxResultSize")]).toEqual([2 ** 29, 1536]);
  expect(meansTheSame("spark.executor.memory", "1g", "1024m")).toBe(true);
});

test.each([
  ["spark.speculation", "yes"],
  ["spark.task.maxFailures", "0"],
  ["spark.memory.fraction", "1.5"],
  ["spark.executor.memory", "lots"],
  ["spark.scheduler.mode", "RANDOM"],
])("%s=%s is refused at once, by name", (name, value) => {
  expect(() => new Conf({ [name]: value })).toThrow(`${name} is "${value}". Set it to`);
});

test("only names that look like ours or Spark's get a warning", () => {
  expect(unknownSettingWarning("spark.executor.memroy")).toContain("Did you mean spark.executor.memory?");
  expect(unknownSettingWarning("spark.serializer")).toContain("no effect");
  expect(unknownSettingWarning("shop.region")).toBeUndefined();
});

test("masters are read as Spark writes them", () => {
  expect(parseMaster("local")).toMatchObject({ kind: "local", cores: 1 });
  expect(parseMaster("local[3, 2]")).toMatchObject({ cores: 3, maxFailures: 2 });
  expect(parseMaster("local-cluster[2,4,512]")).toMatchObject({ executors: 2, cores: 4, memoryMiB: 512 });
  for (const text of ["local[0]", "local[5000]", "yarn", ""]) expect(() => parseMaster(text)).toThrow(/Use /);
});

test("every setting has a valid default, and some code that reads it", () => {
  const source = readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((file) => /(?<!\.test)\.ts$/.test(file) && file !== "config/settings.ts")
    .map((file) => readFileSync(`src/${file}`, "utf8"))
    .join("");
  for (const name of Object.keys(settings) as (keyof typeof settings)[]) {
    expect(() => new Conf().read(name)).not.toThrow();
    expect(source.includes(`"${name}"`), name).toBe(true);
  }
});

test("docs/settings.md is current: run npm run docs", () => {
  expect(readFileSync("docs/settings.md", "utf8")).toBe(settingsPage());
});
