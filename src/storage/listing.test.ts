import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { listInputFiles } from "./listing.js";
import { absolutePath } from "./storage.js";
import { folderWith } from "./testing/files.js";

const NAMES = [
  ...["logs/b.txt", "logs/a.txt", "logs/c.csv", "logs/_SUCCESS", "logs/.a.txt.crc"],
  ...["2024/12/x", "2025/01/y", "2025/02/z"],
  ...["odd/a,b.txt", "odd/[1].txt", "odd/1.txt", "odd/50% off.txt", "odd/cafe\u0301"],
];

const tree = () => folderWith(Object.fromEntries(NAMES.map((name) => [name, name])));

test.each([
  ["~/logs", "logs/a.txt logs/b.txt logs/c.csv"],
  ["~/logs/", "logs/a.txt logs/b.txt logs/c.csv"],
  ["~/logs/*", "logs/a.txt logs/b.txt logs/c.csv"],
  ["~/logs/?.txt", "logs/a.txt logs/b.txt"],
  ["~/logs/[b-z].*", "logs/b.txt logs/c.csv"],
  ["~/logs/[^a].*", "logs/b.txt logs/c.csv"],
  ["~/logs/{c,a}.{txt,csv}", "logs/a.txt logs/c.csv"],
  ["~/2025/*", "2025/01/y 2025/02/z"],
  ["~/*/*/[xz]", "2024/12/x 2025/02/z"],
  ["~/{2024/12,2025/01}", "2024/12/x 2025/01/y"],
  ["~/logs/b.txt,~/logs/a.txt, ~/logs/b.txt,", "logs/b.txt logs/a.txt logs/b.txt"],
  ["~/odd/a,b.txt", "odd/a,b.txt"],
  ["~/odd/a,b.txt,~/logs/a.txt", "odd/a,b.txt logs/a.txt"],
  ["~/odd/[1].txt", "odd/[1].txt"],
  ["~/odd/\\[*", "odd/[1].txt"],
  ["~/odd/caf\u00e9", "odd/cafe\u0301"],
  ["file://~/logs/?.csv", "logs/c.csv"],
  ["file:~/odd/50% off.txt", "odd/50% off.txt"],
])("%s lists %s", async (paths, expected) => {
  const root = tree();
  const files = await listInputFiles(paths.replaceAll("~", root));
  expect(files.map((file) => relative(root, file.path)).join(" ")).toBe(expected);
});

test.each([
  ["~/log/a.txt", "PATH_NOT_FOUND", "Did you mean ~/logs/a.txt?"],
  ["~/logs/*.json", "PATH_NOT_FOUND", "No file matches ~/logs/*.json"],
  ["~/logs/a.txt,~/missing", "PATH_NOT_FOUND", "Path does not exist: ~/missing."],
  ["~/logs/a.txt/below", "PATH_NOT_FOUND", "Path does not exist: ~/logs/a.txt/below."],
  ["~/2025", "NOT_A_FILE", "Read ~/2025/* to include its subfolders"],
  ["~/**/x", "INVALID_PATH", "** is not supported"],
  ["", "INVALID_PATH", "Expected a path"],
  ["file://data/a.txt", "INVALID_PATH", "three slashes"],
  ["~/logs,hdfs://cluster.invalid/a", "UNSUPPORTED_FILE_SYSTEM", "hdfs://"],
])("%s is refused with %s", async (paths, errorClass, message) => {
  const root = tree();
  await expect(listInputFiles(paths.replaceAll("~", root))).rejects.toMatchObject({
    errorClass,
    message: expect.stringContaining(message.replaceAll("~", root)),
  });
});

test("relative paths and escaped URLs become absolute, with sizes", async () => {
  const path = join(tree(), "odd/50% off.txt");
  expect(await listInputFiles(relative(process.cwd(), path))).toMatchObject([{ path, size: 15 }]);
  expect(await listInputFiles(pathToFileURL(path).href)).toMatchObject([{ path, size: 15 }]);
});

test("links are followed, as a ConfigMap's volume needs, and a broken one is reported", async () => {
  const root = folderWith({ "..data/a": "text" });
  symlinkSync("..data/a", join(root, "a"));
  expect(await listInputFiles(root)).toMatchObject([{ path: join(root, "a"), size: 4 }]);
  symlinkSync("nowhere", join(root, "b"));
  await expect(listInputFiles(root)).rejects.toThrow("a link whose target cannot be reached");
});

test("another scheme is refused without repeating the secrets in its URL", () => {
  expect(() => absolutePath("s3a://key:secret@bucket/a")).toThrow(/^(?!.*secret).*s3a:\/\//);
});
