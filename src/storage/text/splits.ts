import { FiresteelError } from "../../config/errors.js";
import { type Compression, compressionOf } from "../compression/codecs.js";
import { type InputFile, listInputFiles } from "../listing.js";
import { checkEncoding, type TextOptions } from "./encoding.js";

/** The lines that start after byte `start` of a file and no later than byte `end`; from 0, the first line too. */
export interface TextSplit {
  path: string;
  start: number;
  end: number;
  /** As the driver listed it. */
  fileSize: number;
  version?: string;
  compression?: Compression;
  encoding?: string;
}

/** Hadoop's block size on a local disk. */
const MAX_SPLIT_BYTES = 32 * 1024 * 1024;

/** A file's last split may be this much longer than the others. */
const SLOP = 1.1;

export async function planTextSplits(
  paths: string,
  minPartitions: number,
  { encoding }: TextOptions = {},
): Promise<TextSplit[]> {
  checkEncoding(encoding);
  const ranges = hadoopRanges(await listInputFiles(paths), minPartitions, canSplitText);
  return ranges.map(({ file: { path, size, version }, start, end }) => {
    return { path, start, end, fileSize: size, version, compression: compressionOf(path), encoding };
  });
}

function canSplitText(path: string): boolean {
  return [undefined, "bzip2"].includes(compressionOf(path));
}

/** Cuts files as Hadoop's FileInputFormat does, so that partitions match Spark's. An empty file gets no range. */
export function hadoopRanges(
  files: InputFile[],
  minPartitions: number,
  canSplit: (path: string) => boolean = () => true,
): { file: InputFile; start: number; end: number }[] {
  const splitBytes = Math.max(1, Math.min(Math.floor(bytesPerPartition(files, minPartitions)), MAX_SPLIT_BYTES));
  return files.flatMap((file) => {
    const ranges = [];
    const isWhole = !canSplit(file.path);
    for (let start = 0; start < file.size;) {
      const end = isWhole || (file.size - start) / splitBytes <= SLOP ? file.size : start + splitBytes;
      ranges.push({ file, start, end });
      start = end;
    }
    return ranges;
  });
}

export function bytesPerPartition(files: InputFile[], minPartitions: number): number {
  if (!Number.isInteger(minPartitions) || minPartitions < 0) {
    throw new FiresteelError(
      "INVALID_PARAMETER_VALUE",
      `minPartitions must be a whole number that is not negative, but is ${String(minPartitions)}.`,
    );
  }
  return files.reduce((total, file) => total + file.size, 0) / Math.max(1, minPartitions);
}
