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

/** Cuts files as Hadoop's FileInputFormat does, so that partitions match Spark's. An empty file gets no split. */
export async function planTextSplits(
  paths: string,
  minPartitions: number,
  { encoding }: TextOptions = {},
): Promise<TextSplit[]> {
  checkEncoding(encoding);
  const files = await listInputFiles(paths);
  const splitBytes = Math.max(1, Math.min(Math.floor(bytesPerPartition(files, minPartitions)), MAX_SPLIT_BYTES));

  const splits: TextSplit[] = [];
  for (const { path, size, version } of files) {
    const compression = compressionOf(path);
    for (let start = 0; start < size;) {
      const end = compression || (size - start) / splitBytes <= SLOP ? size : start + splitBytes;
      splits.push({ path, start, end, fileSize: size, version, compression, encoding });
      start = end;
    }
  }
  return splits;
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
