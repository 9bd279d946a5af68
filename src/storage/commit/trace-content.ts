/** What the traces of a write hold: JSON, with a version. */
import { readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { codeOf, PermanentError } from "../../config/errors.js";
import type { StagedFile } from "../contract.js";
import { storageFor } from "../storage.js";
import { tracePath, type Trace, type Write } from "./traces.js";

const VERSION = 1;

const FIRST_READ_BYTES = 64 * 1024;

/** In `open` and `turn`. */
export interface Writer {
  host: string;
  /** Containers can share a host's name without seeing each other's processes. */
  pidNamespace: string;
  pid: number;
  startedAt: string;
  /** The path did not exist before. */
  isFirst: boolean;
  /** The write fails if another commits first. */
  isExclusive: boolean;
}

type Process = Pick<Writer, "host" | "pidNamespace" | "pid">;

/** All paths are relative to the output folder. */
export interface Changes {
  add: { name: string; staged: StagedFile }[];
  remove: string[];
  /** Folders to remove if they end up empty. */
  prune: string[];
}

export type Manifest = ({ decision: "commit" } & Changes) | { decision: "abort" };

export function createTrace(write: Write, trace: Trace, content: Writer | Manifest | object): Promise<boolean> {
  const text = `${JSON.stringify({ version: VERSION, ...content })}\n`;
  return storageFor(write.path).createIfAbsent(tracePath(write, trace), text);
}

export async function readWriter(write: Write): Promise<Writer | undefined> {
  return ((await readTrace(write, "open")) ?? (await readTrace(write, "turn"))) as Writer | undefined;
}

export async function readManifest(write: Write): Promise<Manifest | undefined> {
  const manifest = (await readTrace(write, "manifest")) as Manifest | undefined;
  if (manifest?.decision !== "commit") return manifest;
  // Readers act on manifests, so one must not reach outside its folder.
  const paths = [manifest.add.flatMap(({ name, staged }) => [name, staged.path]), manifest.remove, manifest.prune];
  if (paths.flat().some((path) => path.split(/[/\\]/).includes(".."))) throw unreadable(write, "manifest");
  return manifest;
}

async function readTrace(write: Write, trace: Trace): Promise<object | undefined> {
  const [storage, path] = [storageFor(write.path), tracePath(write, trace)];
  let bytes = await storage.read(path, 0, FIRST_READ_BYTES);
  if (bytes?.length === FIRST_READ_BYTES) bytes = await storage.read(path, 0, (await storage.stat(path))?.size ?? 0);
  // On a volume without hard links a trace can be seen before its last byte.
  if (bytes?.at(-1) !== 0x0a) return undefined;
  try {
    const content = JSON.parse(bytes.toString()) as { version: unknown };
    if (content.version === VERSION) return content;
  } catch {
    // Refused below.
  }
  throw unreadable(write, trace);
}

function unreadable(write: Write, trace: Trace): PermanentError {
  return new PermanentError(
    "UNFINISHED_OUTPUT",
    `${write.path} has an unfinished write, and ${tracePath(write, trace)} is damaged or comes from a later release ` +
      "of Firesteel. Read the folder once with the release that wrote it.",
  );
}

export function thisProcess(): Process {
  let pidNamespace = "";
  try {
    pidNamespace = readlinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has them.
  }
  return { host: hostname(), pidNamespace, pid: process.pid };
}

/** Can be known only of a process on this machine. */
export function hasEnded(writer: Process): boolean {
  const { host, pidNamespace } = thisProcess();
  if (writer.host !== host || writer.pidNamespace !== pidNamespace) return false;
  try {
    return !process.kill(writer.pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
