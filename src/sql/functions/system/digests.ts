import { createHash, createHmac } from "node:crypto";
import { crc32 } from "node:zlib";
import { SqlError } from "../../errors.js";
import { call, raw, sql, text } from "../../plan/call.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, BINARY, INT, STRING } from "../../types/data-type.js";
import { defineFunctions, type PlainFunction } from "../entry.js";

const SHA2_BITS = [224, 256, 384, 512];
const HMAC_ALGORITHMS = ["SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512", "MD5"];
const DEFAULT_HMAC = "SHA-256";

const checksum = jsFunction("crc32", () => (bytes: Uint8Array) => BigInt(crc32(bytes)));

const sha2 = jsFunction("sha2", () => (bytes: Uint8Array, given: number) => {
  const bits = given || 256;
  return SHA2_BITS.includes(bits) ? createHash(`sha${bits}`).update(bytes).digest("hex") : null;
});

const hmac = jsFunction("hmac", () => (key: Uint8Array, message: Uint8Array, algorithm: string) => {
  if (key.length === 0) {
    throw new SqlError(
      "INVALID_PARAMETER_VALUE.HMAC_CRYPTO_ERROR",
      "The key of `hmac` is empty. Give at least one byte.",
    );
  }
  const known = HMAC_ALGORITHMS.find((name) => [name, name.replace("-", "")].includes(algorithm.toUpperCase()));
  if (known) return createHmac(known.replace("-", ""), key).update(message).digest();
  const choices = HMAC_ALGORITHMS.join(", ");
  throw new SqlError(
    "INVALID_PARAMETER_VALUE.HMAC_ALGORITHM",
    `\`hmac\` has no '${algorithm}'. Use one of ${choices}.`,
  );
});

function digest(name: "md5" | "sha1", title: string): PlainFunction {
  return {
    summary: `The ${title} digest, in hexadecimal.`,
    usage: "expr",
    args: [BINARY],
    returns: STRING,
    duckdb: (bytes) => sql`${raw(name)}(${bytes})`,
  };
}

const sha1 = digest("sha1", "SHA-1");

export const digests = defineFunctions({
  md5: digest("md5", "MD5"),
  sha: sha1,
  sha1,
  sha2: {
    summary: "The SHA-2 digest of 224, 256 (also 0), 384 or 512 bits, in hexadecimal; null for any other length.",
    usage: "expr, bitLength",
    args: [BINARY, INT],
    bind: ([bytes, bits]) =>
      bits.kind === "literal" && bits.value === 256
        ? call("sha2", [bytes], STRING, sql`sha256(${bytes})`, { nullable: true })
        : sha2(STRING, [bytes, bits]),
  },
  crc32: {
    summary: "The CRC-32 checksum.",
    usage: "expr",
    args: [BINARY],
    returns: BIGINT,
    duckdb: (bytes) => checksum(BIGINT, [bytes]),
  },
  hmac: {
    summary: "The message's authentication code under the key, by default with SHA-256.",
    usage: "key, message[, algorithm]",
    args: [BINARY, BINARY, STRING],
    optional: 1,
    label: ([key, message, algorithm = DEFAULT_HMAC]) => `hmac(${key}, ${message}, ${algorithm})`,
    bind: ([key, message, algorithm = text(DEFAULT_HMAC)]) => hmac(BINARY, [key, message, algorithm]),
  },
});
