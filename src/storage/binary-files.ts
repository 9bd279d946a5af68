/** Files as bytes: whole, or as records of one length. Nothing is decompressed. */
import { PermanentError } from "../config/errors.js";
import { readInput } from "./input-bytes.js";
import { listInputFiles, type InputFile } from "./listing.js";

export interface RecordRange {
  readonly file: InputFile;
  readonly start: number;
  readonly end: number;
}

const MAX_FILE_BYTES = 2 ** 30;
const RANGE_BYTES = 32 * 1024 * 1024;

export async function readWholeFile(file: InputFile): Promise<Buffer> {
  if (file.size <= MAX_FILE_BYTES) return file.size === 0 ? Buffer.alloc(0) : readInput(file, 0, file.size);
  throw new PermanentError(
    "FAILED_READ_FILE.FILE_TOO_LARGE",
    `Cannot read ${file.path} as one value: it is over the limit of 1 GiB. Leave it out, or read it with binaryRecords.`,
  );
}

export async function planRecordRanges(paths: string, recordBytes: number): Promise<RecordRange[]> {
  const step = Math.max(1, Math.floor(RANGE_BYTES / recordBytes)) * recordBytes;
  return (await listInputFiles(paths)).flatMap((file) => {
    if (file.size % recordBytes !== 0) {
      throw new PermanentError(
        "FAILED_READ_FILE.CORRUPT_FILE",
        `Cannot read ${file.path} as records of ${recordBytes} bytes: ${file.size % recordBytes} of its ${file.size} ` +
          "are left over. Either it is truncated, or its records have another length.",
      );
    }
    const starts = Array.from({ length: Math.ceil(file.size / step) }, (_, index) => index * step);
    return starts.map((start) => ({ file, start, end: Math.min(file.size, start + step) }));
  });
}
