/** Folders on a store that has only keys. A folder exists while a key starts with its path. */
import { HeadObjectCommand, ListObjectsV2Command, type _Object } from "@aws-sdk/client-s3";
import { PermanentError } from "../../config/errors.js";
import { warn } from "../../config/log.js";
import type { Entry } from "../contract.js";
import { dirname, join, originOf } from "../paths.js";
import { isMissing } from "./errors.js";
import { placeOf, request } from "./request.js";

/** What EMR and Hadoop's s3n put in place of a folder. */
const OLD_FOLDER_MARK = "_$folder$";

/** The keys that start with a folder's path, a page at a time. With a delimiter, subfolders' keys end in it. */
export async function* pagesBelow(
  folder: string,
  options: { Delimiter?: string; MaxKeys?: number } = {},
): AsyncGenerator<(_Object & { Key: string })[]> {
  let ContinuationToken: string | undefined;
  do {
    const page = await request("list", folder, (client, { Bucket, Key }) =>
      client.send(
        new ListObjectsV2Command({
          Bucket,
          Prefix: Key && `${Key}/`,
          EncodingType: "url",
          ContinuationToken,
          ...options,
        }),
      ),
    );
    // XML cannot carry every character that a key may have.
    const decode = (key: string = ""): string =>
      page.EncodingType === "url" ? decodeURIComponent(key.replaceAll("+", " ")) : key;
    yield [
      ...(page.Contents ?? []).map((object) => ({ ...object, Key: decode(object.Key) })),
      ...(page.CommonPrefixes ?? []).map(({ Prefix }) => ({ Key: decode(Prefix) })),
    ];
    ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
  } while (ContinuationToken);
}

export async function listEntries(folder: string, depth: "one level" | "all"): Promise<Entry[]> {
  const entries = new Map<string, Entry>();
  for await (const page of pagesBelow(folder, depth === "all" ? {} : { Delimiter: "/" })) {
    for (const object of page) {
      const written = `${originOf(folder)}/${object.Key}`;
      if (written === join(folder, "/") || written.endsWith(OLD_FOLDER_MARK)) continue;
      if (join(written) !== written) {
        warn(`${written} is left out, since no path leads to a key with "//", "./" or "../". Rename it.`);
        continue;
      }
      const path = written.replace(/\/$/, "");
      if (path === written) entries.set(path, fileEntry(path, object));
      // Keys come in order, so a folder replaces the empty object that some tools put under its name.
      let above = path === written ? dirname(path) : path;
      for (; above.length > folder.length; above = dirname(above)) {
        if (!entries.get(above)?.size) entries.set(above, folderEntry(above));
      }
    }
  }
  return [...entries.values()];
}

export async function statEntry(path: string): Promise<Entry | undefined> {
  const isRoot = placeOf(path).Key === "";
  let refusal: Error | undefined;
  const file = isRoot ? undefined : await objectAt(path).catch((error: Error) => void (refusal = error));
  if (file && file.size > 0) return file;
  if (refusal && !(refusal instanceof PermanentError)) throw refusal;
  // The answer to HEAD has no body, so it is the listing that says what is wrong with a bucket or the credentials.
  try {
    for await (const page of pagesBelow(path, { MaxKeys: 1 })) if (page.length > 0) return folderEntry(path);
  } catch (error) {
    if (!file || !(error instanceof PermanentError)) throw error;
  }
  // A policy that grants listing below a prefix refuses HEAD for a missing key.
  if (refusal && (await hasKey(path))) throw refusal;
  return isRoot ? folderEntry(path) : file;
}

export function objectAt(path: string): Promise<Entry | undefined> {
  return request("open", path, async (client, place) => {
    try {
      const head = await client.send(new HeadObjectCommand(place));
      return fileEntry(path, { Size: head.ContentLength, LastModified: head.LastModified, ETag: head.ETag });
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  });
}

async function hasKey(path: string): Promise<boolean> {
  const listing = request("list", path, async (client, { Bucket, Key }) => {
    const { Contents } = await client.send(new ListObjectsV2Command({ Bucket, Prefix: Key, MaxKeys: 1 }));
    return Contents?.[0]?.Key === Key;
  });
  return listing.catch(() => false);
}

function fileEntry(path: string, { Size = 0, LastModified, ETag }: _Object): Entry {
  return { path, kind: "file", size: Size, modifiedAt: LastModified?.getTime() ?? 0, version: ETag };
}

function folderEntry(path: string): Entry {
  return { path, kind: "folder", size: 0, modifiedAt: 0 };
}
