import { inspect } from "node:util";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { s3Settings, startS3 } from "../../../test/servers/s3.js";
import { proxyTo } from "../../../test/servers/web.js";
import { Conf } from "../../config/conf.js";
import { readInput } from "../input-bytes.js";
import { listInputFiles } from "../listing.js";
import { writeOutput } from "../output.js";
import { configureStorage } from "../remote/settings.js";
import { storageFor } from "../storage.js";
import { testContract } from "../testing/contract.js";
import { folderWith, noise, readText } from "../testing/files.js";
import { leftovers, readRows, stageRows, testFaultAtEveryCall, writeRows } from "../testing/outputs.js";

const APPEND = { mode: "append" } as const;
const storage = storageFor("s3://any");

let s3, bucket;
beforeAll(async () => void (s3 = await startS3()));
afterAll(() => s3.stop());
beforeEach(async () => {
  configureStorage(new Conf(s3.settings));
  bucket = await s3.newBucket();
});

async function throughProxy(meddle?, settings = {}) {
  const proxy = await proxyTo(s3.endpoint, meddle);
  configureStorage(new Conf({ ...s3Settings(proxy.url), ...settings }));
  return proxy;
}

const refuse = (request, response, status, code, headers = {}) =>
  response
    .writeHead(status, headers)
    .end(
      request.method === "HEAD"
        ? ""
        : `<Error><Code>${code}</Code><Message>No.</Message><Token-0>hush</Token-0></Error>`,
    );

describe("the contract", () => testContract(() => `${bucket}/data`));

describe("commits", () => {
  testFaultAtEveryCall({
    newPath: async () => `${await s3.newBucket()}/out`,
    checkClean: async (path) => expect(await s3.uploads(path)).toEqual([]),
    cases: [["an overwrite", "is killed"]],
    stride: 5,
  });

  test("appends at once all count, also at the top of a bucket", async () => {
    await Promise.all(["a", "b", "c"].map((row) => writeRows(`${bucket}/`, APPEND, [`p=1/${row}`, `p=2/${row}`])));
    expect(await readRows(`${bucket}/`)).toEqual(["p=1/a", "p=1/b", "p=1/c", "p=2/a", "p=2/b", "p=2/c"]);
    await writeRows(bucket, { mode: "overwrite" }, ["p=2/new"]);
    expect([await readRows(`${bucket}/`), await leftovers(`${bucket}/`)]).toEqual([["p=2/new"], []]);
  });

  test("an attempt that outlives its job clears away its own upload", async () => {
    let late;
    await writeOutput(`${bucket}/out`, undefined, (target) => stageRows((late = target), ["winner"]));
    await expect(stageRows(late, ["zombie"])).rejects.toThrow("Cannot write");
    expect([await s3.keys(bucket), await s3.uploads(bucket)]).toEqual([["out/_SUCCESS", "out/part-00000.txt"], []]);
  });

  test("a write copies nothing, and outlasts the loss of every fourth answer", async () => {
    let count = 0;
    const { requests } = await throughProxy(async (request, response, forward) => {
      // A lost answer to this one leaves an empty upload that nobody knows of.
      if (request.url.includes("?uploads") || ++count % 4 > 0) return false;
      await forward();
      return response.destroy();
    });
    await writeRows(`${bucket}/out`, undefined, ["a", "b"]);
    expect(await s3.keys(bucket)).toEqual(["out/_SUCCESS", "out/part-00000.txt", "out/part-00001.txt"]);
    expect(requests.filter(({ headers }) => headers["x-amz-copy-source"])).toEqual([]);
  });
});

test("an upload is cut into parts whose length is told, as Amazon demands", async () => {
  const { requests } = await throughProxy();
  await storage.stage(`${bucket}/staging/x`, [noise(17 * 1024 * 1024)], `${bucket}/x`);
  const parts = requests.filter(({ url }) => url.includes("partNumber"));
  expect(parts.map(({ headers }) => headers["content-length"] / 1024 / 1024).sort()).toEqual([1, 8, 8]);
});

test("a partitioned tree is listed in pages, not folder by folder", async () => {
  const rows = Array.from({ length: 30 }, (_, index) => `a=${index}/b=1/row`).sort();
  await Promise.all(rows.map((row) => s3.put(`${bucket}/table/${row}`, row)));
  const { requests } = await throughProxy((request) => {
    if (request.url.includes("list-type")) request.url += "&max-keys=20";
  });
  expect(await readRows(`${bucket}/table`)).toEqual(rows);
  expect(requests.filter(({ url }) => url.includes("list-type"))).toHaveLength(6);
});

test("other tools' marks for folders are not files, and every scheme and glob works", async () => {
  for (const key of ["logs", "logs/", "logs/2024_$folder$", "logs/empty/"]) await s3.put(`${bucket}/${key}`, "");
  await s3.put(`${bucket}/logs/2024/a.txt`, "a");
  await s3.put(`${bucket}/logs/2024/b.csv`, "b");
  const name = bucket.slice("s3://".length);
  expect((await readText(`s3a://${name}/l*/*/?.txt, S3N://${name}/logs/2024/`)).lines).toEqual(["a", "a", "b"]);
  await expect(readText(`${bucket}/logs/2025`)).rejects.toThrow(`Did you mean ${bucket}/logs/2024?`);
});

test("a body that is cut off is resumed, unless the object has been replaced", async () => {
  const content = noise(3000);
  await s3.put(`${bucket}/a`, content);
  const [file] = await listInputFiles(`${bucket}/a`);
  await throughProxy(async (_, response, forward) => {
    const { status, headers, body } = await forward();
    return response.writeHead(status, headers).write(body.subarray(0, 1000), () => response.socket.end()) || true;
  });
  expect(await readInput(file, 100, 2900)).toEqual(content.subarray(100, 2900));
  await s3.put(`${bucket}/a`, noise(3000, 2));
  await expect(readInput(file, 0, 10)).rejects.toMatchObject({ errorClass: "FAILED_READ_FILE.FILE_CHANGED" });
});

test("an account that may not delete commits nothing", async () => {
  await writeRows(`${bucket}/a`, APPEND, ["old"]);
  await throughProxy(
    (request, response) =>
      (request.method === "DELETE" || request.url.includes("?delete")) &&
      refuse(request, response, 403, "AccessDenied"),
  );
  await expect(writeRows(`${bucket}/a`, APPEND, ["x", "y"])).rejects.toMatchObject({ errorClass: "PERMISSION_DENIED" });
  expect(await readRows(`${bucket}/a`)).toEqual(["old"]);
});

test("a whole bucket of other data is not overwritten", async () => {
  await s3.put(`${bucket}/other/a`, "kept");
  await expect(writeRows(`${bucket}/`, { mode: "overwrite" }, ["x"])).rejects.toThrow(`would delete all of ${bucket}`);
  expect(await s3.keys(bucket)).toEqual(["other/a"]);
});

test("a bucket in another region is followed there once", async () => {
  await s3.put(`${bucket}/a`, "found");
  const isRight = ({ headers }) => headers.authorization.includes("/eu-west-1/");
  const { requests } = await throughProxy(
    (request, response) =>
      !isRight(request) && refuse(request, response, 301, "PermanentRedirect", { "x-amz-bucket-region": "eu-west-1" }),
  );
  expect((await readText(`${bucket}/a`)).lines).toEqual(["found"]);
  expect(requests.filter((request) => !isRight(request))).toHaveLength(1);
});

test.each([
  [404, "NoSuchBucket", "PATH_NOT_FOUND", "the bucket does not exist"],
  [403, "AccessDenied", "PERMISSION_DENIED", "s3:ListBucket"],
  [403, "SignatureDoesNotMatch", "PERMISSION_DENIED", "the secret key does not fit"],
  [400, "ExpiredToken", "PERMISSION_DENIED", "has expired"],
  [301, "PermanentRedirect", "STORAGE_FAILURE", "AWS_REGION"],
  [503, "SlowDown", "STORAGE_FAILURE", "503"],
])("%i %s is explained, with no secret", async (status, code, errorClass, words) => {
  await throughProxy((request, response) => refuse(request, response, status, code), {
    "firesteel.storage.maxAttempts": "1",
  });
  for (const use of [() => readText(`${bucket}/a`), () => writeRows(`${bucket}/a`, APPEND, ["x"])]) {
    const error = await use().catch((thrown) => thrown);
    expect(error).toMatchObject({ errorClass, message: expect.stringContaining(words) });
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain("hush");
  }
});

describe("credentials", () => {
  const [ACCESS, SECRET, PROVIDER] = ["access.key", "secret.key", "aws.credentials.provider"].map(
    (name) => `spark.hadoop.fs.s3a.${name}`,
  );

  /** Leaves the chain nothing of this machine's to find. */
  async function withoutKeys(variables = {}, settings = {}) {
    for (const name of Object.keys(process.env))
      if (/^AWS_(?!EC2_METADATA_DISABLED|SDK_JS)/.test(name)) vi.stubEnv(name, undefined);
    const none = `${folderWith()}/none`;
    const all = { AWS_CONFIG_FILE: none, AWS_SHARED_CREDENTIALS_FILE: none, ...variables };
    for (const [name, value] of Object.entries(all)) vi.stubEnv(name, value);
    onTestFinished(() => void vi.unstubAllEnvs());
    const proxy = await throughProxy((_, response) => response.writeHead(200, { "content-length": 1 }).end(), {
      [ACCESS]: "",
      [SECRET]: "",
      ...settings,
    });
    await storage.stat(`${bucket}/a`);
    return proxy.requests[0].headers.authorization;
  }

  test("come from the environment", async () => {
    expect(await withoutKeys({ AWS_ACCESS_KEY_ID: "from-env", AWS_SECRET_ACCESS_KEY: "x" })).toContain("=from-env/");
  });

  test("come from a profile, with its region", async () => {
    const config = "[profile work]\nregion=eu-north-1\naws_access_key_id=from-file\naws_secret_access_key=x\n";
    const variables = { AWS_CONFIG_FILE: `${folderWith({ config })}/config`, AWS_PROFILE: "work" };
    const authorization = await withoutKeys(variables, { "spark.hadoop.fs.s3a.endpoint.region": "" });
    expect(authorization).toMatch(/=from-file\/\d+\/eu-north-1\//);
  });

  test("are not needed for a public bucket", async () => {
    const settings = { [PROVIDER]: "org.apache.hadoop.fs.s3a.AnonymousAWSCredentialsProvider" };
    expect(await withoutKeys({}, settings)).toBeUndefined();
  });

  test.each([
    [{}, "no AWS credentials were found"],
    [{ [ACCESS]: "alone" }, "Set both"],
    [{ [PROVIDER]: "com.example.Own" }, "com.example.Own is not available"],
  ])("that are %j are explained", (settings, words) => expect(withoutKeys({}, settings)).rejects.toThrow(words));
});
