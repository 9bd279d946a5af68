/** Which of Hadoop's Writable classes there are, and which suits a value. */
import { inspect } from "node:util";
import { PermanentError } from "../../config/errors.js";

export const WRITABLES = [
  "Text",
  "ByteWritable",
  "ShortWritable",
  "IntWritable",
  "LongWritable",
  "VIntWritable",
  "VLongWritable",
  "FloatWritable",
  "DoubleWritable",
  "BooleanWritable",
  "BytesWritable",
  "NullWritable",
  "MapWritable",
] as const;

export type Writable = (typeof WRITABLES)[number];

export const PACKAGE = "org.apache.hadoop.io.";

export type WritableName = Writable | `${typeof PACKAGE}${Writable}`;

/** Each holds the numbers of those before it. */
const NUMBERS: readonly Writable[] = ["IntWritable", "LongWritable", "DoubleWritable"];

/** @param origin For the error: the file or the argument that names it. */
export function writableNamed(name: string, origin: string): Writable {
  const known = WRITABLES.find((writable) => name === writable || name === PACKAGE + writable);
  if (known) return known;
  throw new PermanentError(
    "UNSUPPORTED_WRITABLE",
    `${origin} has the class ${String(name)}, which needs Java. Use one of ${WRITABLES.join(", ")}.`,
  );
}

export function writableFor(value: unknown): Writable | undefined {
  if (value === null || value === undefined) return "NullWritable";
  if (typeof value === "string") return "Text";
  if (typeof value === "boolean") return "BooleanWritable";
  if (typeof value === "bigint") return "LongWritable";
  if (typeof value === "number") {
    return (value | 0) === value ? "IntWritable" : Number.isSafeInteger(value) ? "LongWritable" : "DoubleWritable";
  }
  if (value instanceof Uint8Array) return "BytesWritable";
  const prototype: unknown = Object.getPrototypeOf(value);
  return value instanceof Map || prototype === Object.prototype || prototype === null ? "MapWritable" : undefined;
}

/** The class that holds the values of both, if there is one. */
export function commonWritable(a: Writable, b: Writable): Writable | undefined {
  if (a === b) return a;
  const places = [NUMBERS.indexOf(a), NUMBERS.indexOf(b)];
  return places.includes(-1) ? undefined : NUMBERS[Math.max(...places)];
}

export function unwritable(value: unknown, reason: string = "no Writable holds it"): PermanentError {
  const shown = inspect(value, { depth: 1, maxArrayLength: 5, maxStringLength: 60, breakLength: Infinity });
  return new PermanentError(
    "UNWRITABLE_RECORD",
    `Cannot write ${shown} to a SequenceFile: ${reason}. Map it to another value, or use saveAsObjectFile.`,
  );
}
