/** The bytes of each Writable. */
import { PermanentError } from "../../config/errors.js";
import type { HadoopInput, HadoopOutput } from "./hadoop-data.js";
import { PACKAGE, unwritable, writableFor, writableNamed, type Writable } from "./writable-names.js";

export interface Reading {
  readonly path: string;
  /** Whether 64-bit values become bigints. */
  readonly bigint: boolean;
}

interface Layout {
  read(input: HadoopInput, reading: Reading): unknown;
  holds(value: unknown): boolean;
  write(output: HadoopOutput, value: never): void;
}

/** The classes that every MapWritable knows, by their numbers from -127 on. It lists any others that it uses. */
const KNOWN_IN_MAPS = [
  ..."Array Boolean Bytes Float Int Long Map".split(" ").map((name) => `${name}Writable`),
  ..."MD5Hash NullWritable ObjectWritable SortedMapWritable Text TwoDArrayWritable VIntWritable VLongWritable".split(
    " ",
  ),
];
const FIRST_KNOWN = -127;

const DEEPEST_MAP = 100;

const LAYOUTS: Record<Writable, Layout> = {
  Text: { read: (input) => input.string(), holds: suits("Text"), write: (output, text) => output.string(text) },
  ByteWritable: whole(1),
  ShortWritable: whole(2),
  IntWritable: whole(4),
  LongWritable: {
    read: (input, reading) => long(input.view.getBigInt64(input.pass(8)), reading),
    holds: isWhole(64),
    write(output, value: number | bigint) {
      const at = output.extend(8);
      output.bytes.writeBigInt64BE(BigInt(value), at);
    },
  },
  VIntWritable: { read: (input) => input.vint(), holds: isWhole(32), write: (output, value) => output.vlong(value) },
  VLongWritable: {
    read: (input, reading) => long(input.vlong(), reading),
    holds: isWhole(64),
    write: (output, value) => output.vlong(value),
  },
  FloatWritable: fraction(4, "readFloatBE", "writeFloatBE"),
  DoubleWritable: fraction(8, "readDoubleBE", "writeDoubleBE"),
  BooleanWritable: {
    read: (input) => input.byte() !== 0,
    holds: suits("BooleanWritable"),
    write: (output, value) => output.byte(Number(value)),
  },
  BytesWritable: {
    read: (input) => new Uint8Array(input.slice(input.int())),
    holds: suits("BytesWritable"),
    write(output, bytes: Uint8Array) {
      output.int(bytes.length);
      output.append(bytes);
    },
  },
  NullWritable: { read: () => null, holds: suits("NullWritable"), write: () => {} },
  MapWritable: { read: readMap, holds: suits("MapWritable"), write: writeMap },
};

export function readWritable(writable: Writable, input: HadoopInput, reading: Reading): unknown {
  return LAYOUTS[writable].read(input, reading);
}

export function writeWritable(writable: Writable, output: HadoopOutput, value: unknown): void {
  if (!LAYOUTS[writable].holds(value)) throw unwritable(value, `${writable} cannot hold it`);
  LAYOUTS[writable].write(output, value as never);
}

function suits(writable: Writable): Layout["holds"] {
  return (value) => writableFor(value) === writable;
}

function isWhole(bits: number): Layout["holds"] {
  const limit = 2 ** (bits - 1);
  return (value) =>
    (typeof value === "bigint" || Number.isInteger(value)) && (value as number) >= -limit && (value as number) < limit;
}

function whole(size: number): Layout {
  return {
    read: (input) => input.bytes.readIntBE(input.pass(size), size),
    holds: isWhole(8 * size),
    write(output, value: number | bigint) {
      const at = output.extend(size);
      output.bytes.writeIntBE(Number(value), at, size);
    },
  };
}

function fraction(size: number, read: "readFloatBE" | "readDoubleBE", write: "writeFloatBE" | "writeDoubleBE"): Layout {
  return {
    read: (input) => input.bytes[read](input.pass(size)),
    holds: (value) => typeof value === "number" || (typeof value === "bigint" && Number.isSafeInteger(Number(value))),
    write(output, value: number | bigint) {
      const at = output.extend(size);
      output.bytes[write](Number(value), at);
    },
  };
}

function long(value: bigint, { path, bigint }: Reading): number | bigint {
  if (bigint) return value;
  if (Number.isSafeInteger(Number(value))) return Number(value);
  throw new PermanentError(
    "NUMERIC_VALUE_OUT_OF_RANGE",
    `${path} has ${value}, which a number cannot hold exactly. Read it with sequenceFile(path, { bigint: true }).`,
  );
}

function readMap(input: HadoopInput, reading: Reading): Map<unknown, unknown> {
  const listed = new Map<number, string>();
  const classNumber = (): number => input.view.getInt8(input.pass(1));
  for (let left = input.byte(); left > 0; left--) {
    listed.set(classNumber(), input.text(input.view.getUint16(input.pass(2))));
  }
  const next = (): unknown => {
    const number = classNumber();
    const name = listed.get(number) ?? (KNOWN_IN_MAPS[number - FIRST_KNOWN] as string | undefined);
    if (name === undefined) throw new Error("a map has an entry of no class");
    return readWritable(writableNamed(name, `A map in ${reading.path}`), input, reading);
  };
  const map = new Map<unknown, unknown>();
  for (let left = input.items(input.int()); left > 0; left--) map.set(next(), next());
  return map;
}

function writeMap(output: HadoopOutput, map: object, depth: number = 0): void {
  if (depth > DEEPEST_MAP) throw unwritable(map, `it contains itself, or more than ${DEEPEST_MAP} levels`);
  const items: unknown[] = (map instanceof Map ? [...map] : Object.entries(map)).flat();
  const classes = items.map(writableFor);
  // The one class that `writableFor` gives and maps do not know.
  const [extra, extraNumber] = [`${PACKAGE}DoubleWritable`, 1];
  output.byte(Number(classes.includes("DoubleWritable")));
  if (classes.includes("DoubleWritable"))
    output.append(Buffer.from([extraNumber, 0, extra.length, ...Buffer.from(extra)]));
  output.int(items.length / 2);
  classes.forEach((writable, at) => {
    if (!writable) throw unwritable(items[at]);
    output.byte(writable === "DoubleWritable" ? extraNumber : FIRST_KNOWN + KNOWN_IN_MAPS.indexOf(writable));
    if (writable === "MapWritable") writeMap(output, items[at] as object, depth + 1);
    else writeWritable(writable, output, items[at]);
  });
}
