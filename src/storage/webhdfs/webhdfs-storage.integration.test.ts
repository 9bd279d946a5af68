import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startHdfs } from "../../../test/servers/hdfs.js";
import { ownSession } from "../../../test/support/sessions.js";
import { readInput } from "../input-bytes.js";
import { listInputFiles } from "../listing.js";
import { storageFor } from "../storage.js";
import { testContract } from "../testing/contract.js";
import { leftovers, readRows, writeRows } from "../testing/outputs.js";

let hdfs;
beforeAll(async () => void (hdfs = await startHdfs()), 180_000);
afterAll(() => hdfs.stop());

const newPath = () => `${hdfs.url}/${randomUUID()}`;

testContract(newPath);

test("appends at once both count, and an overwrite replaces them", async () => {
  const path = newPath();
  await Promise.all(["a", "b"].map((row) => writeRows(path, { mode: "append" }, [`p=1/${row}`, `p=2/${row}`])));
  expect(await readRows(path)).toEqual(["p=1/a", "p=1/b", "p=2/a", "p=2/b"]);
  await writeRows(path, { mode: "overwrite" }, ["p=3/new"]);
  expect([await readRows(path), await leftovers(path)]).toEqual([["p=3/new"], []]);
});

test("a file that is replaced after it was listed is noticed", async () => {
  const path = newPath();
  await storageFor(path).createIfAbsent(path, "old");
  const [file] = await listInputFiles(path);
  await storageFor(path).delete(path);
  await storageFor(path).createIfAbsent(path, "new");
  await expect(readInput(file, 0, 3)).rejects.toMatchObject({ errorClass: "FAILED_READ_FILE.FILE_CHANGED" });
});

test("another user's folder is refused, with the remedy", async () => {
  const path = newPath();
  await writeRows(path, undefined, []);
  vi.stubEnv("HADOOP_USER_NAME", "stranger");
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(writeRows(path, { mode: "append" }, ["x"])).rejects.toMatchObject({
    errorClass: "PERMISSION_DENIED",
    message: expect.stringMatching(/user=stranger.*HADOOP_USER_NAME/),
  });
});

test("a job writes and reads there", async () => {
  const [sc, path] = [await ownSession("local[2]"), newPath()];
  await sc.parallelize(["a", "b", "c"], 2).saveAsTextFile(path, "gzip");
  expect(await sc.textFile(`${path}/*.gz`).collect()).toEqual(["a", "b", "c"]);
});
