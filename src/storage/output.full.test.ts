import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect } from "vitest";
import { startHdfs } from "../../test/servers/hdfs.js";
import { startS3 } from "../../test/servers/s3.js";
import { Conf } from "../config/conf.js";
import { configureStorage } from "./remote/settings.js";
import { folderWith } from "./testing/files.js";
import { testFaultAtEveryCall } from "./testing/outputs.js";

describe("on a local disk", () => testFaultAtEveryCall({ newPath: () => `${folderWith()}/out` }));

describe("on S3", () => {
  let s3;
  beforeAll(async () => configureStorage(new Conf((s3 = await startS3()).settings)));
  afterAll(() => s3.stop());
  testFaultAtEveryCall({
    newPath: async () => `${await s3.newBucket()}/out`,
    checkClean: async (path) => expect(await s3.uploads(path)).toEqual([]),
  });
});

describe("on HDFS", () => {
  let hdfs;
  beforeAll(async () => void (hdfs = await startHdfs()), 180_000);
  afterAll(() => hdfs.stop());
  testFaultAtEveryCall({ newPath: () => `${hdfs.url}/${randomUUID()}` });
});
