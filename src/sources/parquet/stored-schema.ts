/** A file's columns, with Parquet's several ways of writing lists and maps reduced to one. */
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DOUBLE,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  STRING,
} from "../../sql/types/data-type.js";
import { decimalType, TIMESTAMP, TIMESTAMP_NTZ, TINYINT, type DataType } from "../../sql/types/data-type.js";
import type { Thrift } from "./thrift.js";

const PHYSICAL = ["BOOLEAN", "INT32", "INT64", "INT96", "FLOAT", "DOUBLE", "BINARY", "FIXED"] as const;

/** What Parquet's older "converted types" mean, by number. */
const CONVERTED = (
  "STRING MAP MAP LIST ENUM DECIMAL DATE TIME TIME TIMESTAMP TIMESTAMP UINT8 UINT16 UINT32 UINT64 " +
  "INT8 INT16 INT32 INT64 JSON BSON INTERVAL"
).split(" ");

/** What its "logical types" mean, by field id. */
const LOGICAL =
  "- STRING MAP LIST ENUM DECIMAL DATE TIME TIMESTAMP - INT NULL JSON BSON UUID FLOAT16 VARIANT GEOMETRY GEOGRAPHY".split(
    " ",
  );

/** By annotation, or else by physical type. Spark reads no others, and no nanoseconds, which pandas writes. */
const TYPES: Readonly<Record<string, DataType | undefined>> = {
  ...{ BOOLEAN, FLOAT, DOUBLE, BINARY, STRING, DATE, TIMESTAMP, TIMESTAMP_NTZ },
  ...{ INT8: TINYINT, INT16: SMALLINT, INT32: INT, INT64: BIGINT, INT96: TIMESTAMP, NULL: INT },
  ...{ UINT8: SMALLINT, UINT16: INT, UINT32: BIGINT, UINT64: decimalType(20, 0) },
  ...{ FIXED: BINARY, BSON: BINARY, ENUM: STRING, JSON: STRING },
  ...{ TIMESTAMP_NANOS: TIMESTAMP, TIMESTAMP_NTZ_NANOS: TIMESTAMP_NTZ },
};

export interface Leaf {
  readonly kind: "leaf";
  readonly physical: (typeof PHYSICAL)[number];
  /** Its annotation, or else its physical type. */
  readonly meaning: string;
  /** Undefined if SQL has none for it. */
  readonly type?: DataType;
  /** What a stored whole number is multiplied by: timestamps may count milliseconds. */
  readonly unit: number;
}

export function countsNanoseconds({ meaning }: Leaf): boolean {
  return meaning.endsWith("_NANOS");
}

export type Stored =
  | Leaf
  | { readonly kind: "array"; readonly element: Stored }
  | { readonly kind: "map"; readonly key: Stored; readonly value: Stored }
  | { readonly kind: "struct"; readonly fields: readonly StoredField[] };

export interface StoredField {
  readonly name: string;
  readonly stored: Stored;
  /** Its chunks in a row group. */
  readonly firstLeaf: number;
  readonly leaves: number;
}

interface Node extends Omit<StoredField, "stored"> {
  readonly element: Thrift[];
  readonly isRepeated: boolean;
  readonly children: readonly Node[];
}

const REPEATED = 2;
const TIMESTAMP_MILLIS = 9;

/** @param elements The schema's tree, each node before its children. */
export function storedColumns(elements: readonly Thrift[][]): StoredField[] {
  let [next, leaves] = [0, 0];
  const read = (): Node => {
    const element = elements[next++];
    const { 1: physical, 3: repetition, 4: name, 5: count = 0 } = element;
    const firstLeaf = leaves;
    if (count === 0 && physical !== undefined) leaves++;
    const children = Array.from({ length: count as number }, read);
    return {
      element,
      name: (name as Buffer).toString(),
      isRepeated: repetition === REPEATED,
      children,
      firstLeaf,
      leaves: leaves - firstLeaf,
    };
  };
  return read().children.map(fieldOf);
}

function fieldOf(node: Node): StoredField {
  const { name, firstLeaf, leaves } = node;
  return {
    name,
    firstLeaf,
    leaves,
    stored: node.isRepeated ? { kind: "array", element: storedOf(node) } : storedOf(node),
  };
}

function storedOf(node: Node): Stored {
  const meaning = annotationOf(node.element);
  if (node.children.length === 0 || meaning === "VARIANT") return leafOf(node.element, meaning);
  const [inner] = node.children;
  if (meaning === "MAP" && inner.isRepeated) {
    if (inner.children.length !== 2) return leafOf(node.element, "MAP without values");
    return { kind: "map", key: fieldOf(inner.children[0]).stored, value: fieldOf(inner.children[1]).stored };
  }
  if (meaning !== "LIST" || !inner.isRepeated) return { kind: "struct", fields: node.children.map(fieldOf) };
  // Older writers repeat the element itself, where the standard has a group around it.
  const isElement = inner.children.length !== 1 || inner.name === "array" || inner.name === `${node.name}_tuple`;
  return { kind: "array", element: isElement ? storedOf(inner) : fieldOf(inner.children[0]).stored };
}

function annotationOf({ 6: converted, 10: logical = [] }: Thrift[]): string | undefined {
  const id = (logical as Thrift[]).length - 1;
  const { 1: first, 2: second } = (logical as Thrift[][])[id] ?? [];
  if (LOGICAL[id] === "INT") return `${second ? "" : "U"}INT${first as number}`;
  if (LOGICAL[id] !== "TIMESTAMP") return LOGICAL[id] ?? CONVERTED[converted as number];
  return (first ? "TIMESTAMP" : "TIMESTAMP_NTZ") + ((second as Thrift[])[3] ? "_NANOS" : "");
}

function leafOf(
  { 1: number, 6: converted, 7: scale = 0, 8: precision, 10: logical }: Thrift[],
  annotation: string | undefined,
): Leaf {
  const isInMillis =
    converted === TIMESTAMP_MILLIS ||
    (logical as Thrift[][][] | undefined)?.[LOGICAL.indexOf("TIMESTAMP")]?.[2][1] !== undefined;
  const physical = PHYSICAL[number as number];
  const meaning = annotation ?? physical ?? "an empty group";
  const isDecimal = meaning === "DECIMAL" && (precision as number) <= MAX_PRECISION;
  return {
    kind: "leaf",
    physical,
    meaning,
    unit: isInMillis ? 1000 : 1,
    type: isDecimal ? decimalType(precision as number, scale as number) : TYPES[meaning],
  };
}
