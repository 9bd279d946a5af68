/** The names and numbers that ORC's specification fixes. Each list is in the order of its codes. */

export const MAGIC = "ORC";

export const TYPE_KINDS = [
  ...["boolean", "tinyint", "smallint", "int", "bigint", "float", "double", "string", "binary", "timestamp"],
  ...["array", "map", "struct", "union", "decimal", "date", "varchar", "char", "instant"],
] as const;
export type TypeKind = (typeof TYPE_KINDS)[number];

export const STREAM_KINDS = ["present", "data", "length", "dictionary", "count", "secondary", "index"] as const;
export type StreamKind = (typeof STREAM_KINDS)[number];

export const CODECS = ["none", "zlib", "snappy", "lzo", "lz4", "zstd", "brotli"] as const;
export type CodecName = (typeof CODECS)[number];

export const ENCODING = { direct: 0, dictionary: 1, directV2: 2, dictionaryV2: 3 } as const;
export const CALENDAR = { hybrid: 1, proleptic: 2 } as const;

/** The kinds of run in the second version of the encoding of integers. */
export const RUN = { repeat: 0, direct: 1, patched: 2, delta: 3 } as const;
export const LONGEST_RUN = 512;
/** The bits of a packed value. */
export const WIDTHS: readonly number[] = [...Array(24).keys()]
  .map((code) => code + 1)
  .concat(26, 28, 30, 32, 40, 48, 56, 64);

/** Under this attribute, Spark names a type that ORC lacks. */
export const SPARK_TYPE = "spark.sql.catalyst.type";

/** The least width that holds so many bits. */
export function widthFor(bits: number): number {
  return WIDTHS.find((width) => width >= bits) ?? 64;
}
