import type { IncomingMessage } from "node:http";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { PermanentError } from "../../config/errors.js";
import type { Entry, Storage } from "../contract.js";
import { get, mayPass } from "../remote/http-request.js";
import { bodyChunks, fileReplaced, PassingFault, readResuming, retrying } from "../remote/transfer.js";
import { readOnly, urlOf } from "./address.js";
import { keep, readCopy, store, type Download } from "./downloads.js";

/** What a file's `version` holds, as JSON. */
interface Version {
  url: string;
  size: number;
  tag?: string;
  modified?: string;
  /** Of the content, if the server gives no ranges. */
  hash?: string;
}

/** Single files on web servers, for reading. */
export const httpStorage: Storage = {
  stat,
  read,
  list(folder) {
    const message = `Cannot list ${folder}: HTTP has no folders. Give the URL of each file.`;
    return Promise.reject(new PermanentError("UNSUPPORTED_FILE_SYSTEM", message));
  },
  stage: refuseWrite,
  publish: (_, destination) => refuseWrite(destination),
  discard: refuseWrite,
  createIfAbsent: refuseWrite,
  delete: refuseWrite,
  deleteFiles: (paths) => refuseWrite(paths[0]),
  deleteIfEmpty: refuseWrite,
};

function refuseWrite(path: string): Promise<never> {
  return Promise.reject(readOnly(path));
}

/** Asks for the first byte, since a signed URL is often valid for GET alone. */
function stat(path: string): Promise<Entry | undefined> {
  const url = urlOf(path);
  return retrying(async () => {
    let response = await open(path, url, "bytes=0-0");
    if (!response) return undefined;
    const { etag: tag, "last-modified": modified } = response.headers;
    const entry = (size: number, hash?: string): Entry => {
      const version = JSON.stringify({ url: url.href, size, tag, modified, hash } satisfies Version);
      return { path, kind: "file", size, modifiedAt: Date.parse(modified ?? "") || 0, version };
    };
    const isWhole = response.statusCode === 200;
    const size = isWhole || isPacked(path, response) ? undefined : sizeOf(response);
    if (!isWhole) response.on("error", () => undefined).resume();
    if (size !== undefined) return entry(size);

    response = isWhole ? response : await open(path, url);
    if (!response) return undefined;
    const download = await store(contentOf(path, response));
    await keep(download);
    return entry(download.size, download.hash);
  });
}

async function read(path: string, start: number, end: number, given?: string): Promise<Buffer | undefined> {
  const text = given ?? (await stat(path))?.version;
  if (text === undefined) return undefined;
  const version = JSON.parse(text) as Version;
  const stop = Math.min(end, version.size);
  if (stop <= start) return Buffer.alloc(0);
  if (version.hash !== undefined) return readCopy(version.hash, [start, stop], () => downloadAgain(path, version));

  return readResuming(path, start, stop, async (from) => {
    const response = await open(path, new URL(version.url), `bytes=${from}-${stop - 1}`);
    if (!response) return undefined;
    if (hasChanged(response, version)) throw (response.destroy(), fileReplaced(path));
    const first = Number(/^bytes (\d+)-/.exec(response.headers["content-range"] ?? "")?.[1] ?? 0);
    return Readable.from(rangeOf(path, response, from - first, stop - from));
  });
}

/** A server may send more than it was asked for, or less. */
async function* rangeOf(path: string, body: Readable, skip: number, length: number): AsyncGenerator<Buffer> {
  let at = -skip;
  for await (const chunk of skip < 0 ? [] : bodyChunks(path, body)) {
    if (at + chunk.length > 0) yield chunk.subarray(Math.max(0, -at));
    at += chunk.length;
  }
  body.destroy();
  if (at < length) throw new Error("the server sent only a part of the range");
}

function downloadAgain(path: string, version: Version): Promise<Download | undefined> {
  return retrying(async () => {
    const response = await open(path, new URL(version.url));
    const download = response && (await store(contentOf(path, response)));
    if (!download || download.hash === version.hash) return download;
    await download.file.close();
    throw new PermanentError(
      "FAILED_READ_FILE.FILE_CHANGED",
      `${path} now has other content than the driver saw. If it changes with each request, download it first.`,
    );
  });
}

async function open(path: string, url: URL, range?: string): Promise<IncomingMessage | undefined> {
  const failure = `Cannot read ${path}`;
  const response = await get(url, { failure, headers: { "accept-encoding": "identity", ...(range && { range }) } });
  const { statusCode: status = 0, statusMessage } = response;
  if (status === 200 || status === 206 || (status === 416 && range)) return response;
  response.destroy();
  if (status === 404 || status === 410) return undefined;
  const message = `${failure}: the server answered ${status} ${statusMessage}.`;
  if (mayPass(status)) throw new PassingFault(message);
  if (status !== 401 && status !== 403) throw new PermanentError("STORAGE_FAILURE", message);
  throw new PermanentError(
    "PERMISSION_DENIED",
    `${message} Check the URL's password or token, which may have expired.`,
  );
}

function sizeOf({ statusCode, headers }: IncomingMessage): number | undefined {
  const size = statusCode === 200 ? headers["content-length"] : /\/(\d+)$/.exec(headers["content-range"] ?? "")?.[1];
  return size === undefined ? undefined : Number(size);
}

/** Servers behind one name may tag the same file differently, but then agree on its date. */
function hasChanged(response: IncomingMessage, { size, tag, modified }: Version): boolean {
  const { etag, "last-modified": date } = response.headers;
  if (response.statusCode === 416 || (sizeOf(response) ?? size) !== size) return true;
  return tag === undefined ? date !== modified : etag !== tag && (date === undefined || date !== modified);
}

/** Some servers compress unasked. A file whose name says so is unpacked by its reader. */
function isPacked(path: string, { headers }: IncomingMessage): boolean {
  return /gzip/i.test(headers["content-encoding"] ?? "") && !/\.gz$/i.test(path);
}

function contentOf(path: string, response: IncomingMessage): AsyncIterable<Buffer> {
  return bodyChunks(path, isPacked(path, response) ? pipeline(response, createGunzip(), () => undefined) : response);
}
