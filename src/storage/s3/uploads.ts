/**
 * A staged file is a multipart upload to its final key, which stays invisible until it is completed: publishing copies
 * nothing. A small object at the staged path records the upload, so that it can be found and aborted.
 */
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  ListPartsCommand,
  PutObjectCommand,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { setTimeout as sleep } from "node:timers/promises";
import type { Chunks, StagedFile } from "../contract.js";
import { isMissing, statusOf } from "./errors.js";
import { objectAt } from "./listing.js";
import { request, textBody } from "./request.js";

const FIRST_PART_BYTES = 8 * 1024 * 1024;

/** An upload has at most 10,000 parts, so their size doubles after each so many. */
const PARTS_OF_A_SIZE = 1000;

const UPLOADS_AT_ONCE = 2;

/** Another process may be completing the upload that has just gone missing. */
const PAUSES_FOR_RIVAL_MS = [0, 200, 1000];

export interface UploadRecord {
  version: 1;
  destination: string;
  id: string;
}

export async function stageUpload(path: string, chunks: Chunks, destination: string): Promise<StagedFile> {
  const { UploadId: id = "" } = await request("write", destination, (client, place) =>
    client.send(new CreateMultipartUploadCommand(place)),
  );
  const record: UploadRecord = { version: 1, destination, id };
  const tags: Promise<string>[] = [];
  let size = 0;
  try {
    // Before the first byte, so that no data is ever stored without a record.
    await request("write", path, (client, place) =>
      client.send(new PutObjectCommand({ ...place, ...textBody(JSON.stringify(record)) })),
    );
    for await (const part of partsOf(chunks)) {
      await tags.at(-UPLOADS_AT_ONCE);
      const tag = uploadPart(record, tags.length + 1, part);
      tag.catch(() => undefined); // It is awaited later.
      tags.push(tag);
      size += part.length;
    }
    return { path, size, upload: { id, tags: await Promise.all(tags) } };
  } catch (error) {
    await Promise.allSettled(tags);
    await abortUpload(record)
      .then(() => request("delete", path, (client, place) => client.send(new DeleteObjectCommand(place))))
      .catch(() => undefined);
    throw error;
  }
}

/** Always at least one, as S3 demands. Chunks are copied, since their source may use its buffer again. */
async function* partsOf(chunks: Chunks): AsyncGenerator<Buffer> {
  let pieces: Buffer[] = [];
  let [length, count] = [0, 0];
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const partBytes = FIRST_PART_BYTES * 2 ** Math.floor(count / PARTS_OF_A_SIZE);
      const piece = Buffer.from(chunk.subarray(at, at + partBytes - length));
      pieces.push(piece);
      at += piece.length;
      length += piece.length;
      if (length < partBytes) continue;
      const part = Buffer.concat(pieces);
      [pieces, length, count] = [[], 0, count + 1];
      yield part;
    }
  }
  if (length > 0 || count === 0) yield Buffer.concat(pieces);
}

async function uploadPart({ destination, id }: UploadRecord, PartNumber: number, Body: Buffer): Promise<string> {
  const { ETag = "" } = await request("write", destination, (client, place) =>
    client.send(new UploadPartCommand({ ...place, UploadId: id, PartNumber, Body })),
  );
  return ETag;
}

export async function completeUpload({ upload }: StagedFile, destination: string): Promise<boolean> {
  const Parts = upload?.tags.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
  for (const pause of PAUSES_FOR_RIVAL_MS) {
    if (pause > 0) await sleep(pause);
    const isCompleted = await request("write", destination, async (client, place) => {
      try {
        await client.send(
          new CompleteMultipartUploadCommand({ ...place, UploadId: upload?.id, MultipartUpload: { Parts } }),
        );
        return true;
      } catch (error) {
        if (isMissing(error) || statusOf(error) === 409) return false;
        // Some servers report an upload that is gone as a fault of their own.
        const parts = new ListPartsCommand({ ...place, UploadId: upload?.id, MaxParts: 1 });
        if (statusOf(error) === 500 && (await client.send(parts).then(() => false, isMissing))) return false;
        throw error;
      }
    });
    if (isCompleted || (await objectAt(destination))) return true;
  }
  return false;
}

export function abortUpload({ destination, id }: UploadRecord): Promise<void> {
  return request("delete", destination, async (client, place) => {
    try {
      await client.send(new AbortMultipartUploadCommand({ ...place, UploadId: id }));
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
  });
}
