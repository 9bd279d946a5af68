import type { S3Client } from "@aws-sdk/client-s3";
import { originOf } from "../paths.js";
import { withClient } from "./client.js";
import { explain } from "./errors.js";

export interface Place {
  Bucket: string;
  Key: string;
}

export function placeOf(path: string): Place {
  const origin = originOf(path);
  return { Bucket: origin.slice(origin.indexOf("//") + 2), Key: path.slice(origin.length + 1) };
}

export function textBody(text: string): { Body: Buffer; ContentLength: number } {
  const Body = Buffer.from(text);
  return { Body, ContentLength: Body.length };
}

/** Makes a request about `path`, and words its failure for the user. The SDK repeats those that may pass. */
export async function request<T>(
  verb: string,
  path: string,
  send: (client: S3Client, place: Place) => Promise<T>,
): Promise<T> {
  const place = placeOf(path);
  try {
    return await withClient(place.Bucket, (client) => send(client, place));
  } catch (error) {
    throw explain(verb, path, error);
  }
}
