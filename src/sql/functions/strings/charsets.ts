/** Text as bytes in a character set. */
import { isUtf8 } from "node:buffer";
import { SqlError } from "../../errors.js";
import { sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { BINARY, BOOLEAN, STRING, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { ANY } from "../type-classes.js";
import { bufferOf, constantText, textFunction } from "./text-function.js";

/** Each gives undefined for what the character set cannot hold. */
interface Charset {
  encode(text: string): Buffer | undefined;
  decode(bytes: Buffer): string | undefined;
}

function singleBytes(outside: RegExp): Charset {
  const fitting = (text: string): string | undefined => (outside.test(text) ? undefined : text);
  return {
    encode: (text) => (outside.test(text) ? undefined : Buffer.from(text, "latin1")),
    decode: (bytes) => fitting(bytes.toString("latin1")),
  };
}

function utf16(bigEndian: boolean): Charset {
  const ordered = (bytes: Buffer): Buffer => (bigEndian ? Buffer.from(bytes).swap16() : bytes);
  return {
    encode: (text) => ordered(Buffer.from(text, "utf16le")),
    decode(bytes) {
      const text = bytes.length % 2 === 0 ? ordered(bytes).toString("utf16le") : undefined;
      return text?.isWellFormed() ? text : undefined;
    },
  };
}

const withoutMark = (text: string | undefined): string | undefined => text?.replace(/^\ufeff/, "");
const startsLittleEndian = (bytes: Buffer): boolean => bytes[0] === 0xff && bytes[1] === 0xfe;

const CHARSETS: Readonly<Record<string, Charset>> = {
  "utf-8": { encode: (text) => Buffer.from(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) },
  "us-ascii": singleBytes(/[\x80-\uffff]/),
  "iso-8859-1": singleBytes(/[\u0100-\uffff]/),
  "utf-16be": utf16(true),
  "utf-16le": utf16(false),
  "utf-16": {
    encode: (text) => utf16(true).encode(text && `\ufeff${text}`),
    decode: (bytes) => withoutMark(utf16(!startsLittleEndian(bytes)).decode(bytes)),
  },
  "utf-32": {
    encode: (text) => Buffer.from(Uint32Array.from(text, (it) => it.codePointAt(0) as number).buffer).swap32(),
    decode(bytes) {
      if (bytes.length % 4 !== 0) return undefined;
      const read = (at: number): number =>
        startsLittleEndian(bytes) ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      const codes = Array.from({ length: bytes.length / 4 }, (_, index) => read(4 * index));
      if (codes.some((code) => code > 0x10ffff)) return undefined;
      return withoutMark(codes.map((code) => String.fromCodePoint(code)).join(""));
    },
  },
};

function converted(name: string, verb: string, convert: (charset: Charset) => Value | undefined): Value {
  if (!Object.hasOwn(CHARSETS, name.toLowerCase())) {
    throw new SqlError(
      "INVALID_PARAMETER_VALUE.CHARSET",
      `\`${verb}\` does not know the character set ${name}. Use one of ${Object.keys(CHARSETS).join(", ")}.`,
    );
  }
  const result = convert(CHARSETS[name.toLowerCase()]);
  if (result !== undefined) return result;
  throw new SqlError(
    "MALFORMED_CHARACTER_CODING",
    `Cannot ${verb} a value as ${name}. Name a character set that fits it.`,
  );
}

const decodeBytes = textFunction("decode", {
  summary:
    "Bytes as text in a character set. With more arguments, the result after the first search that equals `expr`.",
  usage: "expr, 'charset'",
  args: [BINARY, STRING],
  returns: STRING,
  compute: (bytes: Uint8Array, name: string) => converted(name, "decode", (charset) => charset.decode(bufferOf(bytes))),
});

function decodeByCases([value, ...given]: Expr[], context: Context): Expr {
  // The missing default is text, which bears on the result's type.
  const rest = given.length % 2 === 0 ? [...given, literal(null, STRING)] : given;
  const isSearch = (index: number): boolean => index % 2 === 0 && index < rest.length - 1;
  return context.call("case", ...rest.map((arg, index) => (isSearch(index) ? context.call("<=>", value, arg) : arg)));
}

/** Text is always valid here, so only bytes can fail. */
function utf8Check(name: string, summary: string, returns: DataType, compute: (bytes: Buffer) => Value): BoundFunction {
  const entry = textFunction(name, {
    summary,
    usage: "str",
    args: [BINARY],
    returns,
    nullable: true,
    compute: (bytes: Uint8Array) => compute(bufferOf(bytes)),
  });
  return {
    ...entry,
    args: [{ description: "STRING", accept: (type) => (type.kind === "binary" ? type : STRING) }],
    bind: ([value], context, extras) => entry.bind([context.cast(value, BINARY)], context, extras),
  };
}

function validated(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const start = bytes.toString("hex", 0, 32).toUpperCase();
  throw new SqlError(
    "INVALID_UTF8_STRING",
    `The bytes that start with ${start} are not UTF-8. \`make_valid_utf8\` mends them.`,
  );
}

export const charsetFunctions = defineFunctions({
  encode: textFunction("encode", {
    summary: "Text as bytes in a character set.",
    usage: "str, 'charset'",
    args: [STRING, STRING],
    returns: BINARY,
    compute: (value: string, name: string) => converted(name, "encode", (charset) => charset.encode(value)),
    duckdb: (value, name) => (constantText(name)?.toLowerCase() === "utf-8" ? sql`encode(${value})` : undefined),
  }),
  decode: {
    ...decodeBytes,
    usage: "expr, 'charset', ...",
    args: [ANY, ANY],
    rest: ANY,
    label: undefined,
    bind: (args, context, extras) =>
      args.length > 2
        ? decodeByCases(args, context)
        : decodeBytes.bind([context.cast(args[0], BINARY), context.cast(args[1], STRING)], context, extras),
  },
  is_valid_utf8: utf8Check("is_valid_utf8", "Whether it is valid UTF-8.", BOOLEAN, isUtf8),
  make_valid_utf8: utf8Check("make_valid_utf8", "The text with U+FFFD for whatever is not UTF-8.", STRING, String),
  validate_utf8: utf8Check("validate_utf8", "The text; an error if it is not UTF-8.", STRING, validated),
  try_validate_utf8: utf8Check("try_validate_utf8", "The text; null if it is not UTF-8.", STRING, (bytes) =>
    isUtf8(bytes) ? bytes.toString() : null,
  ),
});
