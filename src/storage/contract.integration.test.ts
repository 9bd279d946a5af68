import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe } from "vitest";
import { startHdfs } from "../../test/servers/hdfs.js";
import { startS3 } from "../../test/servers/s3.js";
import { Conf } from "../config/conf.js";
import { configureStorage } from "./remote/settings.js";
import { testContract } from "./testing/contract.js";

describe("S3", () => {
  let s3;
  beforeAll(async () => {
    s3 = await startS3();
    configureStorage(new Conf(s3.settings));
  });
  afterAll(() => s3.stop());
  testContract(async () => `${await s3.newBucket()}/data`);
});

describe("WebHDFS", () => {
  let hdfs;
  beforeAll(async () => void (hdfs = await startHdfs()), 180_000);
  afterAll(() => hdfs.stop());
  testContract(() => `${hdfs.url}/${randomUUID()}`);
});
