import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import {
  DeleteObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
} from "@aws-sdk/client-s3";
import { PermanentError } from "../../config/errors.js";
import type { Entry, ObjectStorage } from "../contract.js";
import { inParallel } from "../in-parallel.js";
import { originOf } from "../paths.js";
import { fileReplaced, PassingFault, readResuming, retrying } from "../remote/transfer.js";
import { isMissing, statusOf } from "./errors.js";
import { listEntries, objectAt, pagesBelow, statEntry } from "./listing.js";
import { placeOf, request, textBody } from "./request.js";
import { abortUpload, completeUpload, stageUpload, type UploadRecord } from "./uploads.js";

/** S3's limit. */
const DELETES_IN_A_REQUEST = 1000;

/** Amazon S3, and servers that speak its API. */
export const s3Storage: ObjectStorage = {
  list: (folder) => listEntries(folder, "one level"),
  listBelow: (folder) => listEntries(folder, "all"),
  stat: statEntry,
  read,
  stage: stageUpload,
  publish: completeUpload,

  async discard(folder, published) {
    const completed = new Set(published.map(({ path }) => path));
    // Again and again, for the record that a late attempt makes meanwhile.
    for (let entries: Entry[]; (entries = await listEntries(folder, "all")).some(({ kind }) => kind === "file");) {
      const records = entries.filter(({ path, size }) => size > 0 && !completed.has(path));
      await inParallel(records, async ({ path, size }) => {
        const record = await read(path, 0, size);
        if (record) await abortUpload(JSON.parse(record.toString()) as UploadRecord);
      });
      await deleteFiles(entries.map(({ path }) => path));
    }
  },

  createIfAbsent,

  async delete(path) {
    for await (const page of pagesBelow(path)) await deleteFiles(page.map(({ Key }) => `${originOf(path)}/${Key}`));
    if (placeOf(path).Key !== "") await deleteObject(path);
  },

  deleteFiles,

  // Only the mark that other tools make for a folder can outlast its files.
  deleteIfEmpty: (folder) => (placeOf(folder).Key === "" ? Promise.resolve() : deleteObject(`${folder}/`)),
};

async function read(path: string, start: number, end: number, version?: string): Promise<Buffer | undefined> {
  if (end <= start) return (await objectAt(path)) && Buffer.alloc(0);
  let tag = version;
  return readResuming(path, start, end, (from) =>
    request("read", path, async (client, place) => {
      try {
        const object = await client.send(
          new GetObjectCommand({ ...place, Range: `bytes=${from}-${end - 1}`, IfMatch: tag }),
        );
        const body = object.Body as Readable;
        tag ??= object.ETag;
        if (object.ContentRange !== undefined || from === 0) return body;
        body.destroy();
        throw new PermanentError("UNSUPPORTED_FILE_SYSTEM", `Cannot read ${path}: the server does not serve ranges.`);
      } catch (error) {
        if (isMissing(error)) return undefined;
        if (statusOf(error) === 416) return Readable.from([]);
        throw statusOf(error) === 412 ? fileReplaced(path) : error;
      }
    }),
  );
}

/** If an answer is lost, the repeated request finds the object that the first one made. The mark tells whose it is. */
function createIfAbsent(path: string, content: string): Promise<boolean> {
  const creator = randomUUID();
  return retrying((attempt) =>
    request("write", path, async (client, place) => {
      try {
        await client.send(
          new PutObjectCommand({ ...place, ...textBody(content), IfNoneMatch: "*", Metadata: { creator } }),
        );
        return true;
      } catch (error) {
        if (statusOf(error) === 409) throw new PassingFault(`Cannot write ${path}: others keep changing it.`);
        if (statusOf(error) !== 412) throw error;
        if (attempt === 1 && (error as { $metadata: { attempts?: number } }).$metadata.attempts === 1) return false;
      }
      try {
        return (await client.send(new HeadObjectCommand(place))).Metadata?.creator === creator;
      } catch (error) {
        if (isMissing(error)) return false;
        throw error;
      }
    }),
  );
}

async function deleteFiles(paths: readonly string[]): Promise<void> {
  for (let from = 0; from < paths.length; from += DELETES_IN_A_REQUEST) {
    const group = paths.slice(from, from + DELETES_IN_A_REQUEST);
    // Some servers refuse the bulk request. Single ones also say what is wrong with a key.
    if (group.length === 1 || !(await deleteInBulk(group))) await inParallel(group, deleteObject);
  }
}

function deleteInBulk(paths: readonly string[]): Promise<boolean> {
  const Objects = paths.map((path) => ({ Key: placeOf(path).Key }));
  return request("delete", paths[0], async (client, { Bucket }) => {
    try {
      const { Errors } = await client.send(new DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } }));
      return !Errors?.length;
    } catch (error) {
      if (statusOf(error) === 400 || statusOf(error) === 501) return false;
      throw error;
    }
  });
}

function deleteObject(path: string): Promise<void> {
  return request("delete", path, async (client, place) => {
    try {
      await client.send(new DeleteObjectCommand(place));
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
  });
}
