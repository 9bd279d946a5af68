import { resolve } from "node:path";
import { PermanentError } from "../config/errors.js";
import type { ObjectStorage, Storage } from "./contract.js";
import { addressOf, isWebAddress } from "./http/address.js";
import { localStorage } from "./local-storage.js";
import { join, originOf } from "./paths.js";

export type { Chunks, Entry, StagedFile, Storage } from "./contract.js";

const loadS3 = async (): Promise<ObjectStorage> => (await import("./s3/s3-storage.js")).s3Storage;
const s3: Storage = { ...onDemand(loadS3), listBelow: async (folder) => (await loadS3()).listBelow(folder) };
const http = onDemand(async () => (await import("./http/http-storage.js")).httpStorage);
const webhdfs = onDemand(async () => (await import("./webhdfs/webhdfs-storage.js")).webhdfsStorage);

const STORAGES = new Map(
  Object.entries({ file: localStorage, s3, s3a: s3, s3n: s3, http, https: http, webhdfs, swebhdfs: webhdfs }),
);

const REMEDIES: [schemes: RegExp, remedy: string][] = [
  [/^(hdfs|viewfs)$/, "Use webhdfs:// with the name node's HTTP port, as in webhdfs://namenode:9870/data."],
  [/^gs$/, "Read a file by its public or signed https:// URL, or mount the bucket as a volume."],
  [/^(abfs|wasb)s?$/, "Read a file by its https:// URL with a SAS token, or mount the container as a volume."],
  [/./, "Use a local path, or an s3://, http(s):// or webhdfs:// URL; on Kubernetes, mount data with spec.volumes."],
];

export function storageFor(path: string): Storage {
  const scheme = schemeOf(path) ?? "file";
  const storage = STORAGES.get(scheme);
  if (storage) return storage;
  const remedy = REMEDIES.find(([schemes]) => schemes.test(scheme))?.[1];
  // Only the scheme is quoted, since the rest of a URL may hold a password or a token.
  throw new PermanentError("UNSUPPORTED_FILE_SYSTEM", `Firesteel cannot open ${scheme}:// paths. ${remedy}`);
}

/** A storage whose code is loaded by its first call. */
function onDemand(load: () => Promise<Storage>): Storage {
  return {
    list: async (...args) => (await load()).list(...args),
    stat: async (...args) => (await load()).stat(...args),
    read: async (...args) => (await load()).read(...args),
    stage: async (...args) => (await load()).stage(...args),
    publish: async (...args) => (await load()).publish(...args),
    discard: async (...args) => (await load()).discard(...args),
    createIfAbsent: async (...args) => (await load()).createIfAbsent(...args),
    delete: async (...args) => (await load()).delete(...args),
    deleteFiles: async (...args) => (await load()).deleteFiles(...args),
    deleteIfEmpty: async (...args) => (await load()).deleteIfEmpty(...args),
  };
}

/** The form of a path or a URL that means the same in every process, and that holds no secret. */
export function absolutePath(path: string): string {
  if (typeof path !== "string" || path === "" || path.includes("\0")) {
    const given = typeof path === "string" ? JSON.stringify(path) : String(path);
    throw new PermanentError("INVALID_PATH", `Expected a path or a URL as a string, but got ${given}.`);
  }
  const [storage, scheme] = [storageFor(path), schemeOf(path)];
  if (storage === localStorage) return resolve(scheme === "file" ? pathOfFileUrl(path) : path);
  if (isWebAddress(path)) return addressOf(path);

  const origin = originOf(path);
  const host = origin.slice(`${scheme}://`.length);
  if (!(storage === s3 ? /^[\w.-]+$/ : /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i).test(host)) {
    const form = storage === s3 ? "bucket/key" : "namenode:9870/path";
    throw new PermanentError(
      "INVALID_PATH",
      `Expected a URL of the form ${scheme}://${form}, with no user or password. Credentials go in settings.`,
    );
  }
  return join(`${scheme}://${host}`, path.slice(origin.length).replace(/\/+$/, ""));
}

/** A colon alone makes no scheme: `backup:monday.txt` is a file's name. */
function schemeOf(path: string): string | undefined {
  return /^([a-z][a-z\d+.-]+):\//i.exec(path)?.[1].toLowerCase();
}

/** Not `fileURLToPath`, which would take a glob's `?` for the start of a query. */
function pathOfFileUrl(url: string): string {
  const host = /^file:\/\/([^/]*)/i.exec(url)?.[1];
  if (host !== undefined && host !== "" && host !== "localhost") {
    throw new PermanentError(
      "INVALID_PATH",
      `${url} names the host "${host}". A file: URL has three slashes, as in file:///data/input.txt.`,
    );
  }
  const path = url.slice("file:".length + (host === undefined ? 0 : "//".length + host.length));
  try {
    return decodeURIComponent(path);
  } catch {
    return path; // Hadoop's URLs are not escaped, so a lone % stands for itself.
  }
}
