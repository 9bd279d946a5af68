/** Copies on the local disk of files whose servers give no ranges. Without one, each read would start from the top. */
import { createHash, randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { explained } from "../local-errors.js";
import { readRange } from "../local-storage.js";
import { storageSettings } from "../remote/settings.js";

/** Beyond so many, the copies that nobody is reading are dropped, the oldest first. */
const KEPT = 4;

export interface Download {
  file: FileHandle;
  size: number;
  hash: string;
}

const copies = new Map<string, { download: Promise<Download | undefined>; readers: number }>();

/** The file has no name, so it is gone with its handle or its process. */
export async function store(chunks: AsyncIterable<Buffer>): Promise<Download> {
  const path = join(storageSettings().read("spark.local.dir") ?? tmpdir(), `firesteel-download-${randomUUID()}`);
  const file = await explained("write", path, () => open(path, "wx+", 0o600));
  try {
    await unlink(path);
    const hash = createHash("sha256");
    let size = 0;
    for await (const chunk of chunks) {
      await explained("write", path, () => file.writeFile(chunk));
      hash.update(chunk);
      size += chunk.length;
    }
    return { file, size, hash: hash.digest("base64") };
  } catch (error) {
    await file.close();
    throw error;
  }
}

export async function keep(download: Download): Promise<void> {
  if (copies.has(download.hash)) return download.file.close();
  copies.set(download.hash, { download: Promise.resolve(download), readers: 0 });
  await dropOldest();
}

/** Reads from the copy that has this hash, and makes it first if there is none. */
export async function readCopy(
  hash: string,
  [start, end]: [number, number],
  make: () => Promise<Download | undefined>,
): Promise<Buffer | undefined> {
  const copy = copies.get(hash) ?? { download: make(), readers: 0 };
  copies.delete(hash);
  copies.set(hash, copy);
  copy.readers++;
  let download: Download | undefined;
  try {
    download = await copy.download;
    return download && (await readRange(download.file, start, Math.min(end, download.size)));
  } finally {
    copy.readers--;
    if (!download && copies.get(hash) === copy) copies.delete(hash);
    await dropOldest();
  }
}

async function dropOldest(): Promise<void> {
  for (const [hash, copy] of copies) {
    if (copies.size <= KEPT) return;
    if (copy.readers > 0) continue;
    copies.delete(hash);
    await (await copy.download)?.file.close();
  }
}
