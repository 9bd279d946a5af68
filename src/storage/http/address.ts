/**
 * Paths appear in messages and plans, and their end tells a file's format. So a URL's query and password, which may be
 * secret, give way to a label in front of the host: `https://query-1f3a9c0b52de@example.com/data.csv`.
 */
import { createHash } from "node:crypto";
import { PermanentError } from "../../config/errors.js";

const LABEL = /^query-[\da-f]{12}$/;

const urls = new Map<string, string>();

export function isWebAddress(path: string): boolean {
  return /^https?:\//i.test(path);
}

export function readOnly(path: string): PermanentError {
  const message = `Cannot write to ${path}: HTTP is read-only. Write to a local path, s3:// or webhdfs://.`;
  return new PermanentError("UNSUPPORTED_FILE_SYSTEM", message);
}

/** The path that stands for a URL. */
export function addressOf(text: string): string {
  if (!URL.canParse(text)) throw new PermanentError("INVALID_PATH", "The http(s):// path is not a valid URL.");
  const url = new URL(text);
  url.hash = "";
  if (url.search === "" && url.password === "" && (url.username === "" || LABEL.test(url.username))) return url.href;
  const label = `query-${createHash("sha256").update(url.href).digest("hex").slice(0, 12)}`;
  const address = `${url.protocol}//${label}@${url.host}${url.pathname}`;
  urls.set(address, url.href);
  return address;
}

/** For a path that is about to be stored, where no later program could tell what it stands for. */
export function refuseLabel(path: string): void {
  if (!isWebAddress(path) || !URL.canParse(path) || !LABEL.test(new URL(path).username)) return;
  throw new PermanentError(
    "INVALID_PATH",
    `A URL's query or password is never stored, so ${path} cannot be a location. ` +
      "Use a temporary view, or copy the rows into a table.",
  );
}

/** Works in the process that was given the URL. Others learn it from the file's version. */
export function urlOf(address: string): URL {
  const url = new URL(urls.get(address) ?? address);
  if (!LABEL.test(url.username)) return url;
  throw new PermanentError(
    "INVALID_PATH",
    `${address} stands for a URL with a query or a password, which is never stored. Give the whole URL again.`,
  );
}
