/** Getting bytes over a network that drops and stalls connections. */
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, FiresteelError, messageOf, PermanentError } from "../../config/errors.js";
import { storageSettings } from "./settings.js";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;

/** A fault that another request may not meet. */
export class PassingFault extends FiresteelError {
  constructor(message: string, options?: ErrorOptions) {
    super("STORAGE_FAILURE", message, options);
  }
}

export const attemptLimit = (): number => storageSettings().read("firesteel.storage.maxAttempts");

export const silenceLimitMs = (): number => storageSettings().read("firesteel.storage.timeout");

/** Repeats a call that meets a `PassingFault`, with growing pauses. */
export async function retrying<T>(call: (attempt: number) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await call(attempt);
    } catch (error) {
      if (!(error instanceof PassingFault) || attempt >= attemptLimit()) throw error;
      await sleep(Math.min(FIRST_PAUSE_MS * 2 ** (attempt - 1), LONGEST_PAUSE_MS) * (0.5 + Math.random()));
    }
  }
}

/** A refused connection to a name with several addresses has a code and no message. */
export function networkProblem(error: unknown): string {
  return messageOf(error) || (codeOf(error) ?? "the connection failed");
}

/** The chunks of a response. One that breaks off or stalls is a `PassingFault`. */
export async function* bodyChunks(path: string, body: Readable): AsyncGenerator<Buffer> {
  const watchdog = setTimeout(() => body.destroy(new Error("it stalled")), silenceLimitMs());
  try {
    for await (const chunk of body) {
      yield chunk as Buffer;
      watchdog.refresh();
    }
  } catch (cause) {
    throw new PassingFault(`Cannot read ${path}: the transfer broke off (${networkProblem(cause)}).`, { cause });
  } finally {
    clearTimeout(watchdog);
  }
}

/**
 * Reads a range, and resumes a transfer that breaks where it stopped.
 * @param open Requests the range from this byte on. It must make sure that the file is still the same.
 */
export async function readResuming(
  path: string,
  start: number,
  end: number,
  open: (from: number) => Promise<Readable | undefined>,
): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let length = 0;
  const readRest = async (): Promise<"done" | "missing" | "advanced"> => {
    const before = length;
    try {
      const body = await open(start + length);
      if (!body) return "missing";
      for await (const chunk of bodyChunks(path, body)) {
        chunks.push(chunk);
        length += chunk.length;
        if (start + length > end) break;
      }
      return "done";
    } catch (error) {
      if (length === before) throw error;
      return start + length < end ? "advanced" : "done";
    }
  };
  let outcome = await retrying(readRest);
  while (outcome === "advanced") outcome = await retrying(readRest);
  return outcome === "done" ? joined(chunks, Math.min(length, end - start)) : undefined;
}

/** In memory of its own, as a local read gives: callers lay typed arrays over it. */
export function joined(chunks: readonly Buffer[], length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  let at = 0;
  for (const chunk of chunks) if (at < length) at += chunk.copy(bytes, at);
  return bytes;
}

export function fileReplaced(path: string): PermanentError {
  return new PermanentError(
    "FAILED_READ_FILE.FILE_CHANGED",
    `${path} has been replaced since it was listed. Read it again once nothing is writing to it.`,
  );
}
