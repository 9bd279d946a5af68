import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { beforeEach, expect, test } from "vitest";
import { sendFile, serve } from "../../../test/servers/web.js";
import { Conf } from "../../config/conf.js";
import { readInput, streamInput } from "../input-bytes.js";
import { listInputFiles } from "../listing.js";
import { writeOutput } from "../output.js";
import { configureStorage } from "../remote/settings.js";
import { bytesOf, noise, readText } from "../testing/files.js";

const LINES = Array.from({ length: 2000 }, (_, index) => `line ${index}`);
const TEXT = LINES.join("\n");

beforeEach(() => configureStorage(new Conf({ "firesteel.storage.maxAttempts": "2" })));

test.each([
  ["serves ranges", (request, response) => sendFile(request, response, TEXT)],
  ["ignores ranges", (_, response) => response.end(TEXT)],
  ["tells no length", (_, response) => response.write(TEXT, () => response.end())],
  ["compresses unasked", (_, response) => response.setHeader("content-encoding", "gzip").end(gzipSync(TEXT))],
  [
    "redirects",
    (request, response) =>
      request.url === "/there"
        ? sendFile(request, response, TEXT)
        : response.writeHead(302, { location: "there" }).end(),
  ],
  [
    "gives at most 4,000 bytes at a time",
    (request, response) => {
      const [first, last] = request.headers.range.match(/\d+/g).map(Number);
      sendFile({ headers: { range: `bytes=${first}-${Math.min(last, first + 3999)}` } }, response, TEXT);
    },
  ],
])("a file is read in splits from a server that %s", async (_, handle) => {
  const { lines, partitions } = await readText(`${await serve(handle)}/a.txt`, 3);
  expect([lines, partitions.length]).toEqual([LINES, 3]);
});

test("a server without ranges is asked once", async () => {
  let requests = 0;
  const origin = await serve((_, response) => response.end(`${TEXT} ${++requests}`));
  await readText(`${origin}/a.txt`, 8);
  expect(requests).toBe(1);
});

test("a query is sent as it is, tells files apart, and does not hide the extension", async () => {
  const origin = await serve((request, response) =>
    sendFile(request, response, gzipSync(request.url), { "content-encoding": "gzip" }),
  );
  const urls = ["/a%20b.gz?x=[1]*,y&token=hush", "/a%20b.gz?x=2"];
  const paths = urls.map((url) => origin + url).join(",");
  expect((await readText(paths)).lines).toEqual(urls);
  expect((await listInputFiles(paths)).map(({ path }) => path).join()).not.toContain("hush");
});

test("a password goes to its own server only", async () => {
  const echo = (request, response) => sendFile(request, response, request.headers.authorization ?? "none");
  const other = await serve(echo);
  const origin = await serve((request, response) =>
    request.url === "/"
      ? echo(request, response)
      : response.writeHead(307, { location: request.url === "/near" ? "/" : other }).end(),
  );
  const url = origin.replace("//", "//me:hush@");
  expect((await readText(`${url}/near,${url}/far`)).lines).toEqual([`Basic ${btoa("me:hush")}`, "none"]);
});

test.each([
  [404, "PATH_NOT_FOUND", "does not exist"],
  [403, "PERMISSION_DENIED", "403"],
  [503, "STORAGE_FAILURE", "503"],
  [302, "STORAGE_FAILURE", "redirects more than"],
])("the answer %i is %s, with no secret in it", async (status, errorClass, words) => {
  const origin = await serve((request, response) => response.writeHead(status, { location: request.url }).end());
  const error = await readText(`${origin.replace("//", "//me:hush@")}/a.txt?token=hush`).catch((thrown) => thrown);
  expect(error).toMatchObject({ errorClass, message: expect.stringContaining(words) });
  expect(error.message).toContain("/a.txt");
  expect(inspect(error)).not.toContain("hush");
});

test("a transfer that is refused, cut off or stalled goes on where it stopped", async () => {
  configureStorage(new Conf({ "firesteel.storage.timeout": "500ms" }));
  const starts = [];
  const origin = await serve((request, response) => {
    const start = Number(/\d+/.exec(request.headers.range)[0]);
    const fault = ["none", "busy", "cut", "stall"][starts.push(start) - 1];
    if (fault === "busy") return response.writeHead(503).end();
    if (fault !== "cut" && fault !== "stall") return sendFile(request, response, TEXT);
    const range = `bytes ${start}-${TEXT.length - 1}/${TEXT.length}`;
    response.writeHead(206, { "content-range": range, "content-length": TEXT.length - start });
    response.write(TEXT.slice(start, start + 100), () => fault === "cut" && response.socket.end());
  });
  const [file] = await listInputFiles(`${origin}/a.txt`);
  expect(String(await readInput(file, 0, file.size))).toBe(TEXT);
  expect(starts.at(-1)).toBeGreaterThanOrEqual(100);
});

test("a file that is replaced after it was listed is noticed", async () => {
  let content = "old";
  const origin = await serve((request, response) => sendFile(request, response, content, { etag: `"${content}"` }));
  const [file] = await listInputFiles(`${origin}/a.txt`);
  content = "new";
  await expect(readInput(file, 0, 3)).rejects.toMatchObject({ errorClass: "FAILED_READ_FILE.FILE_CHANGED" });
});

test("an empty file has no lines", async () => {
  const origin = await serve((request, response) => sendFile(request, response, ""));
  expect((await readText(`${origin}/a.txt`)).lines).toEqual([]);
});

test("a large file takes few requests, and its start takes few bytes", async () => {
  const content = noise(30 * 1024 * 1024);
  const ranges = [];
  const origin = await serve(
    (request, response) => (ranges.push(request.headers.range), sendFile(request, response, content)),
  );
  const [file] = await listInputFiles(`${origin}/large`);
  await streamInput(file, 0).next();
  expect(ranges.splice(0)).toEqual(["bytes=0-0", "bytes=0-262143"]);
  expect((await bytesOf(streamInput(file, 5))).equals(content.subarray(5))).toBe(true);
  expect((await readInput(file, 7, Infinity)).equals(content.subarray(7))).toBe(true);
  expect(ranges.length).toBeLessThan(15);
});

test("writing is refused before any request", async () => {
  const origin = await serve(() => expect.unreachable());
  await expect(writeOutput(`${origin}/out`, undefined, async () => [])).rejects.toThrow("HTTP is read-only");
});
