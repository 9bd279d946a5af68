import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { serialize } from "node:v8";
import { FiresteelError, messageOf } from "../../config/errors.js";
import { formatBytes } from "../../config/value-types.js";
import { WorkFolder } from "../../driver/cluster/work-folder.js";
import type { Driver } from "../../driver/driver.js";
import { committedTree } from "../../storage/commit/committed.js";
import { inParallel } from "../../storage/in-parallel.js";
import { readInput } from "../../storage/input-bytes.js";
import { originOf } from "../../storage/paths.js";
import { absolutePath, storageFor } from "../../storage/storage.js";
import { setFilePlace, unpack, type PackedFile } from "./spark-files.js";

/** The driver and every executor hold each added file in memory. */
const MAX_BYTES = 1024 * 1024 * 1024;

/** The driver's side of `addFile`. */
export class AddedFiles {
  readonly sharedIds = new Map<string, number>();
  private readonly sources = new Map<string, string>();
  private folder: WorkFolder | undefined;

  constructor(private readonly driver: Driver) {
    setFilePlace({ folder: () => this.root(), names: this.sharedIds });
  }

  /** A local file is added before this returns, so a program that does not await it still works. */
  async add(path: string, recursive: boolean): Promise<void> {
    const url = /^https?:\/\//i.test(path) ? new URL(path) : undefined;
    const source = url?.href ?? absolutePath(path);
    const name = basename(url ? decodeURIComponent(url.pathname) : source);
    if (["", ".", ".."].includes(name)) throw refusal(name, "its path does not end in a file's name.");
    const earlier = this.sources.get(name) ?? source;
    if (earlier !== source) throw refusal(name, "another file of that name has been added. Rename one of them.");
    let files: PackedFile[];
    if (url) files = [await download(url, name)];
    else files = originOf(source) === "" ? read(source, recursive) : await fetchStored(source, recursive);
    if (this.sharedIds.has(name)) return;
    const packed = serialize(files);
    unpack(packed, this.root(), name);
    this.sources.set(name, source);
    this.sharedIds.set(name, this.driver.share(packed));
  }

  stop(): void {
    setFilePlace(undefined);
    this.folder?.remove();
  }

  private root(): string {
    return (this.folder ??= new WorkFolder(this.driver.conf.read("spark.local.dir"))).path;
  }
}

function refusal(name: string, reason: string, errorClass: string = "CANNOT_ADD_FILE"): FiresteelError {
  return new FiresteelError(errorClass, `Cannot add the file ${JSON.stringify(name)}: ${reason}`);
}

function checkSize(name: string, bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw refusal(name, `it is over the limit of ${formatBytes(MAX_BYTES)}. Put it on a volume that executors mount.`);
}

function read(source: string, recursive: boolean): PackedFile[] {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw refusal(source, "it does not exist.", "PATH_NOT_FOUND");
  if (stats.isDirectory() && !recursive) throw refusal(source, "it is a folder. Use addFile(path, true).");
  const paths = stats.isDirectory() ? readdirSync(source, { recursive: true, encoding: "utf8" }) : [""];
  const files = paths
    .map((path) => ({ path, stats: statSync(join(source, path)) }))
    .filter(({ stats }) => stats.isFile());
  if (files.length === 0 && !stats.isDirectory()) throw refusal(source, "it is not a regular file.");
  checkSize(
    source,
    files.reduce((sum, { stats }) => sum + stats.size, 0),
  );
  return files.map(({ path, stats }) => ({ path, mode: stats.mode, bytes: readFileSync(join(source, path)) }));
}

async function fetchStored(source: string, recursive: boolean): Promise<PackedFile[]> {
  const top = await storageFor(source).stat(source);
  if (!top) throw refusal(source, "it does not exist.", "PATH_NOT_FOUND");
  if (top.kind === "folder" && !recursive) throw refusal(source, "it is a folder. Use addFile(path, true).");
  const entries = top.kind === "folder" ? [...(await committedTree([source], () => true)).values()].flat() : [top];
  const files = entries.filter(({ kind }) => kind === "file");
  checkSize(
    source,
    files.reduce((sum, { size }) => sum + size, 0),
  );
  return inParallel(files, async (file) => ({
    path: file.path.slice(source.length + 1),
    mode: 0o755,
    bytes: await readInput(file, 0, file.size),
  }));
}

/** Errors name the file and not its URL, which may hold a token. */
async function download(url: URL, name: string): Promise<PackedFile> {
  const failed = (error: Error): never => {
    throw error instanceof FiresteelError ? error : refusal(name, `${url.host}: ${messageOf(error.cause ?? error)}.`);
  };
  const response = await fetch(url).catch(failed);
  if (!response.ok) throw refusal(name, `${url.host} answered ${response.status} ${response.statusText}.`);
  checkSize(name, Number(response.headers.get("content-length")));
  const chunks: Uint8Array[] = [];
  let size = 0;
  const sink = new WritableStream<Uint8Array>({
    write(chunk) {
      checkSize(name, (size += chunk.length));
      chunks.push(chunk);
    },
  });
  await response.body?.pipeTo(sink).catch(failed);
  return { path: "", mode: 0o755, bytes: Buffer.concat(chunks) };
}
