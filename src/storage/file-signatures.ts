/** As in PNG, the high byte and the line end expose a copy that was made in text mode. */
export const OBJECT_FILE_SIGNATURE: Buffer = Buffer.from("\x89FSOBJ\r\n", "latin1");

/** How much of a file's start tells its format. */
export const SIGNATURE_BYTES = 10;

/** First bytes, in hexadecimal, of files that would only give garbage to another format's reader. */
const FORMATS: [signature: RegExp, explanation: string][] = [
  [new RegExp(`^${OBJECT_FILE_SIGNATURE.toString("hex")}`), "it is an object file. Read it with objectFile."],
  [/^1f8b08/, "it is compressed with gzip. Unpack it, or, if there is text inside, end its name with .gz."],
  [
    /^425a683.314159265359/,
    "it is compressed with bzip2. Unpack it, or, if there is text inside, end its name with .bz2.",
  ],
  [/^28b52ffd/, "it is compressed with Zstandard. Unpack it, or, if there is text inside, end its name with .zst."],
  [/^04224d18/, "it is compressed with LZ4. Unpack it, or, if there is text inside, end its name with .lz4."],
  [/^ff060000734e/, "it is compressed with Snappy. Unpack it, or, if there is text inside, end its name with .snappy."],
  [/^4f626a01/, 'it is an Avro file. Read it with spark.read.format("avro").'],
  [/^fd377a585a00/, "it is compressed with xz, which is not supported. Unpack it first."],
  [/^504b0304/, "it is a ZIP archive or an Office document. Unpack it, or save it as text."],
  [
    /^5345510[4-6]/,
    "it is a Hadoop SequenceFile, as Spark's object files are. Read it with sequenceFile, unless it holds Java objects.",
  ],
  [/^5041523115/, "it is a Parquet file. Read it with spark.read.parquet, or use a glob that leaves it out."],
  [/^4f5243(..)*0[0-8]/, "it is an ORC file. Read it with spark.read.orc, or use a glob that leaves it out."],
  [/^(fffe0000|0000feff)/, "it is text in UTF-32, which is not supported. Save it as UTF-8."],
];

/** What a file is and what to do about it, if its first bytes are those of a well-known format. */
export function describeFormat(head: Buffer): string | undefined {
  const hex = head.toString("hex", 0, SIGNATURE_BYTES);
  return FORMATS.find(([signature]) => signature.test(hex))?.[1];
}
