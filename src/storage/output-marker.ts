import { hostname } from "node:os";
import { join } from "./paths.js";
import { storageFor } from "./storage.js";

/** Stands in an output folder from before its first byte until after its commit. */
export const MARKER_NAME = "_UNFINISHED";

export const SUCCESS_NAME = "_SUCCESS";

const MAX_MARKER_BYTES = 4096;

export interface Marker {
  version: 1;
  writeId: string;
  host: string;
  pid: number;
  startedAt: string;
}

/** Says whether this write got the folder. */
export function placeMarker(folder: string, writeId: string): Promise<boolean> {
  const startedAt = new Date().toISOString();
  const marker: Marker = { version: 1, writeId, host: hostname(), pid: process.pid, startedAt };
  return storageFor(folder).createIfAbsent(join(folder, MARKER_NAME), `${JSON.stringify(marker)}\n`);
}

/** A marker whose writer died before filling it in has no fields. */
export async function readMarker(folder: string): Promise<Partial<Marker> | undefined> {
  const bytes = await storageFor(folder).read(join(folder, MARKER_NAME), 0, MAX_MARKER_BYTES);
  if (bytes === undefined) return undefined;
  try {
    return { ...(JSON.parse(bytes.toString()) as Partial<Marker>) };
  } catch {
    return {};
  }
}

/** Describes the write that began in `folder` and has not committed, if there is one. */
export async function describeUnfinishedWrite(folder: string): Promise<string | undefined> {
  const marker = await readMarker(folder);
  if (!marker || (await storageFor(folder).stat(join(folder, SUCCESS_NAME)))) return undefined;
  const origin = marker.startedAt ? ` (started at ${marker.startedAt} by process ${marker.pid} on ${marker.host})` : "";
  return (
    `the unfinished output of a Firesteel job${origin}. If that job is still running, wait for it. ` +
    "If its driver was killed, delete the folder and run the job again."
  );
}
