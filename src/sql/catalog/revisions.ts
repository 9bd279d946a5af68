/**
 * One JSON document that several processes change, with nothing but create-if-absent. Each change is a whole new file
 * under the next number, and the highest number counts. Old files are deleted, so a slow writer may get a number that
 * was taken before: it knows that it lost because the newest revision does not descend from its own.
 */
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { basename, join } from "../../storage/paths.js";
import { storageFor, type Entry } from "../../storage/storage.js";
import { SqlError } from "../errors.js";

export const FORMAT_VERSION = 1;

const FILE_NAME = /^\d{12}\.json$/;
const KEPT_FILES = 3;
const KEPT_ANCESTORS = 200;
/** A disk without hard links shows a new file before it is filled. */
const PATIENCE_MS = 3000;

export interface Revision<Content> {
  readonly number: number;
  readonly size: number;
  /** Tells its file from one of that number in a warehouse that was deleted and made again. */
  readonly stamp?: string;
  /** Its own id, then those of the revisions before it. */
  readonly lineage: readonly string[];
  readonly content?: Content;
}

const NONE: Revision<never> = { number: 0, size: 0, lineage: [] };

export class Revisions<Content> {
  last: Revision<Content> = NONE;

  constructor(private readonly folder: string) {}

  /** The same object, for as long as nothing changes. */
  async newest(): Promise<Revision<Content>> {
    for (const giveUpAt = Date.now() + PATIENCE_MS; ; await sleep(10)) {
      const file = (await this.files()).at(-1);
      if (!file) return (this.last = NONE);
      if (numberOf(file) === this.last.number && stampOf(file) === this.last.stamp) return this.last;
      const bytes = await storageFor(file.path).read(file.path, 0, file.size);
      const revision = bytes && parsed<Content>(file, bytes);
      if (revision) return (this.last = revision);
      if (!bytes || Date.now() < giveUpAt) continue;
      const remedy = "Restore it, or delete it to go back to the catalog as it was one change earlier.";
      throw new SqlError("CORRUPTED_CATALOG", `The catalog's file ${file.path} is damaged. ${remedy}`);
    }
  }

  /** Gives false if another change came first. */
  async append(base: Revision<Content>, content: Content): Promise<boolean> {
    const number = base.number + 1;
    const path = join(this.folder, `${String(number).padStart(12, "0")}.json`);
    const lineage = [randomBytes(6).toString("hex"), ...base.lineage.slice(0, KEPT_ANCESTORS)];
    const text = `${JSON.stringify({ version: FORMAT_VERSION, lineage, content })}\n`;
    // Its answer is not the last word: a request that was sent twice finds its own file.
    await storageFor(path).createIfAbsent(path, text);
    const newest = await this.newest();
    const winner = newest.lineage[newest.number - number] as string | undefined;
    if (winner === undefined) {
      const message = `The catalog in ${this.folder} changed too much during this statement to tell whether it took effect.`;
      throw new SqlError("CONCURRENT_CATALOG_CHANGE", `${message} Look, and run it again if it did not.`);
    }
    if (winner !== lineage[0]) return false;
    for (const old of (await this.files()).slice(0, -KEPT_FILES)) await storageFor(old.path).delete(old.path);
    return true;
  }

  private async files(): Promise<Entry[]> {
    const entries = await storageFor(this.folder).list(this.folder);
    return entries.filter(({ path }) => FILE_NAME.test(basename(path))).sort((a, b) => numberOf(a) - numberOf(b));
  }
}

function numberOf({ path }: Entry): number {
  return parseInt(basename(path), 10);
}

function stampOf({ size, modifiedAt, version }: Entry): string {
  return [size, modifiedAt, version].join();
}

function parsed<Content>(file: Entry, bytes: Buffer): Revision<Content> | undefined {
  let stored: { version?: unknown; lineage?: string[]; content?: Content } | null;
  try {
    stored = JSON.parse(bytes.toString()) as typeof stored;
  } catch {
    return undefined;
  }
  const { version, lineage, content } = stored ?? {};
  if (typeof version === "number" && version > FORMAT_VERSION) {
    const cause = `The catalog ${file.path} has format version ${version}, and this Firesteel reads up to ${FORMAT_VERSION}.`;
    throw new SqlError(
      "UNSUPPORTED_CATALOG_VERSION",
      `${cause} Upgrade Firesteel, or set another spark.sql.warehouse.dir.`,
    );
  }
  if (version !== FORMAT_VERSION || !Array.isArray(lineage) || !content) return undefined;
  return { number: numberOf(file), size: file.size, stamp: stampOf(file), lineage, content };
}
