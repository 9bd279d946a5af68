/** Other writes to the same folder: taking turns with those that run, and clearing away those that were killed. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Entry } from "../contract.js";
import { basename } from "../paths.js";
import { storageFor } from "../storage.js";
import { settledEntries } from "./committed.js";
import { closeWrite, removeTraces } from "./settle.js";
import { createTrace, hasEnded, readWriter, type Writer } from "./trace-content.js";
import { has, tracePath, writesAmong, type SeenWrite, type Write } from "./traces.js";

const HEARTBEAT_MS = 30_000;

/** A write that is silent for so long is given up. Should it wake, it fails and changes nothing. */
const SILENCE_MS = 60 * 60_000;

/** Shorter, since others wait for it. */
const SILENCE_IN_TURN_MS = 2 * 60_000;

const LONGEST_PAUSE_MS = 2000;

/** Gives the function that stops it. */
export function startHeartbeat(write: Write): () => Promise<void> {
  let beats = 0;
  let beating = Promise.resolve();
  const beat = async (): Promise<void> => {
    await createTrace(write, `alive-${++beats}`, {});
    await storageFor(write.path).deleteFiles([tracePath(write, `alive-${beats - 1}`)]);
  };
  const timer = setInterval(() => void (beating = beating.then(beat).catch(() => undefined)), HEARTBEAT_MS).unref();
  return () => {
    clearInterval(timer);
    return beating;
  };
}

/**
 * Waits until no other write can commit before this one, and gives the folder's entries then: none if this write has
 * been given up. Each write asks before it looks, so of two that ask at once, at least one sees the other and yields.
 */
export async function takeTurn(write: Write, writer: Writer): Promise<Entry[] | undefined> {
  for (let pause = 20; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    await createTrace(write, "turn", writer);
    const entries = await settledEntries(write.path);
    const writes = writesAmong(write.path, entries);
    const own = writes.find(({ writeId }) => writeId === write.writeId);
    if (!own || !has(own, "open") || has(own, "manifest")) return undefined;
    if (!writes.some((other) => other !== own && wantsTurn(other))) return entries;
    await storageFor(write.path).deleteFiles([tracePath(write, "turn")]);
    await clearAbandoned(write, entries);
    await sleep(Math.random() * pause);
  }
}

function wantsTurn(write: SeenWrite): boolean {
  return has(write, "open") && has(write, "turn");
}

/** @param hasCommitted If so, writes that need the path to be free have lost, running or not. */
export async function clearAbandoned(own: Write, entries: readonly Entry[], hasCommitted?: boolean): Promise<void> {
  const writes = writesAmong(own.path, entries);
  // By the storage's clock, which may differ from this machine's.
  const now = lastSign(writes.find(({ writeId }) => writeId === own.writeId));
  for (const other of writes) {
    if (other.writeId === own.writeId) continue;
    const writer = await readWriter(other);
    const silence = now - lastSign(other);
    const isBeginning = other.entries.every(({ path }) => basename(path).includes(".open"));
    const isGone = silence > SILENCE_MS || (writer ? hasEnded(writer) : !isBeginning);
    const hasLost = hasCommitted && writer?.isExclusive && has(other, "open");
    if (!isGone && !hasLost && !(wantsTurn(other) && silence > SILENCE_IN_TURN_MS)) continue;
    // A writer that may still run needs its traces to learn that it has committed.
    if (!(await closeWrite(other)) || isGone) await removeTraces(other);
  }
}

function lastSign(write: SeenWrite | undefined): number {
  return Math.max(0, ...(write?.entries ?? []).map(({ modifiedAt }) => modifiedAt));
}
