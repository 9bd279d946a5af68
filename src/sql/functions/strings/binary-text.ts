/** Bytes written as digits of base 16, 32 or 64. */
import { SqlError } from "../../errors.js";
import { sql } from "../../plan/call.js";
import { literal } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BINARY, STRING } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { mismatch, requireConstant } from "../mistakes.js";
import { bufferOf, textFunction } from "./text-function.js";

const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

/** MIME's lines have 76 digits. */
const BASE64_LINE_BYTES = 57;

function malformed(value: string, format: string, remedy: string): SqlError {
  return new SqlError("CONVERSION_INVALID_INPUT", `'${value}' is not valid ${format}. ${remedy}`);
}

function wellFormedBase64(digits: string): Buffer | undefined {
  const [, body, padding] = /^([A-Za-z\d+/]*)(={0,2})$/.exec(digits) ?? [];
  const last = body === undefined ? 1 : body.length % 4;
  return last !== 1 && (!padding || last + padding.length === 4) ? Buffer.from(body, "base64") : undefined;
}

/** As MIME asks, it skips whatever is no digit. */
function fromBase64(value: string): Buffer {
  const bytes = wellFormedBase64(value.replace(/[^A-Za-z\d+/=]/g, "").replace(/(?<===)=+$/, ""));
  if (bytes) return bytes;
  throw malformed(value, "base 64", "`try_to_binary(value, 'base64')` gives null for such values.");
}

function toBase32(bytes: Uint8Array): string {
  const bits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join("");
  const digits = bits.replace(/.{1,5}/g, (group) => BASE32[parseInt(group.padEnd(5, "0"), 2)]);
  return digits.padEnd(8 * Math.ceil(digits.length / 8), "=");
}

function fromBase32(value: string): Uint8Array {
  const digits = value.split("=")[0].replace(/[^a-z2-7]/gi, "");
  const bits = digits.replace(/./g, (digit) => BASE32.indexOf(digit.toUpperCase()).toString(2).padStart(5, "0"));
  return Uint8Array.from(bits.match(/.{8}/g) ?? [], (byte) => parseInt(byte, 2));
}

const FORMATS: Readonly<Record<string, (value: string) => Buffer | undefined>> = {
  hex: (value) => (/^[\da-f]*$/i.test(value) ? Buffer.from(value.length % 2 ? `0${value}` : value, "hex") : undefined),
  base64: (value) => wellFormedBase64(value.replace(/[ \t-\r]/g, "")),
  "utf-8": (value) => Buffer.from(value),
  utf8: (value) => Buffer.from(value),
};

const parsedBinary = jsFunction<{ format: string; isTry: boolean }>(
  "to_binary",
  ({ format, isTry }) =>
    (value: string) => {
      const bytes = FORMATS[format](value);
      if (bytes || isTry) return bytes ?? null;
      throw malformed(value, format, "`try_to_binary` gives null for such values.");
    },
);

function toBinary(isTry: boolean): BoundFunction {
  return {
    summary: `The bytes that a text stands for in hex (the default), base64 or utf-8${isTry ? "; null if it is malformed" : ""}.`,
    usage: "str[, fmt]",
    args: [STRING, STRING],
    optional: 1,
    bind([value, given], { name }) {
      const written = given ? (requireConstant(given, name, "fmt") as string | null) : "hex";
      const format = written?.toLowerCase();
      if (format !== undefined && Object.hasOwn(FORMATS, format))
        return parsedBinary(BINARY, [value], { format, isTry });
      if (format === undefined || isTry) return literal(null, BINARY);
      throw mismatch("INVALID_ARG_VALUE", `\`${name}\` has no format '${written}'. Use 'hex', 'base64' or 'utf-8'.`);
    },
  };
}

export const binaryTextFunctions = defineFunctions({
  base64: textFunction("base64", {
    summary: "The bytes in base 64, with CR LF after each 76 digits.",
    usage: "bin",
    args: [BINARY],
    returns: STRING,
    compute: (bytes: Uint8Array) =>
      bufferOf(bytes)
        .toString("base64")
        .replace(/.{76}(?!$)/g, "$&\r\n"),
    duckdb: (bytes) => ({ body: sql`base64(${bytes})`, when: sql`octet_length(${bytes}) <= ${BASE64_LINE_BYTES}` }),
  }),
  unbase64: textFunction("unbase64", {
    summary: "The bytes that a text in base 64 stands for.",
    usage: "str",
    args: [STRING],
    returns: BINARY,
    compute: fromBase64,
  }),
  to_base32: textFunction("to_base32", {
    summary: "The bytes in base 32.",
    usage: "bin",
    args: [BINARY],
    returns: STRING,
    compute: toBase32,
  }),
  from_base32: textFunction("from_base32", {
    summary: "The bytes that a text in base 32 stands for.",
    usage: "str",
    args: [STRING],
    returns: BINARY,
    compute: fromBase32,
  }),
  to_binary: toBinary(false),
  try_to_binary: toBinary(true),
});
