import { extname } from "node:path";
import { PermanentError } from "../../config/errors.js";

export type Compression = "gzip" | "bzip2" | "deflate" | "snappy" | "lz4" | "zstd";

export const EXTENSIONS: Record<Compression, string> = {
  gzip: ".gz",
  bzip2: ".bz2",
  deflate: ".deflate",
  snappy: ".snappy",
  lz4: ".lz4",
  zstd: ".zst",
};

const BY_EXTENSION = new Map<string, Compression>([
  [".gz", "gzip"],
  [".gzip", "gzip"],
  [".bz2", "bzip2"],
  [".bzip2", "bzip2"],
  [".deflate", "deflate"],
  [".snappy", "snappy"],
  [".sz", "snappy"],
  [".lz4", "lz4"],
  [".zst", "zstd"],
  [".zstd", "zstd"],
]);

const UNSUPPORTED = new Map([
  [".lzo", "LZO"],
  [".lzo_deflate", "LZO"],
  [".xz", "xz"],
  [".lzma", "LZMA"],
  [".zip", "ZIP"],
  [".7z", "7-Zip"],
  [".rar", "RAR"],
  [".tar", "tar"],
  [".tgz", "tar"],
]);

/** How a file is compressed, going by its extension. Refuses the formats that cannot be read. */
export function compressionOf(path: string): Compression | undefined {
  const name = path.toLowerCase();
  const format = /\.tar\.(gz|bz2|zst|lz4)$/.test(name) ? "tar" : UNSUPPORTED.get(extname(name));
  if (format === undefined) return BY_EXTENSION.get(extname(name));
  throw new PermanentError(
    "CODEC_NOT_AVAILABLE",
    `Cannot read ${path}: ${format} files are not supported. Unpack it, or compress it with gzip or zstd.`,
  );
}
