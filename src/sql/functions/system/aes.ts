/** A ciphertext is its initialization vector, then the encrypted bytes, then with GCM the tag. */
import { createCipheriv, createDecipheriv, randomBytes, type CipherGCMTypes } from "node:crypto";
import { SqlError } from "../../errors.js";
import { text } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BINARY } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";

interface Mode {
  readonly padding: string;
  readonly ivBytes: number;
  readonly tagBytes: number;
}

const MODES = new Map<string, Mode>([
  ["GCM", { padding: "NONE", ivBytes: 12, tagBytes: 16 }],
  ["CBC", { padding: "PKCS", ivBytes: 16, tagBytes: 0 }],
  ["ECB", { padding: "PKCS", ivBytes: 0, tagBytes: 0 }],
]);
const KEY_BYTES = [16, 24, 32];
const NO_BYTES = literal(new Uint8Array(), BINARY);

function cipherOf(key: Uint8Array, name: string, padding: string, aad: Uint8Array): Mode & { cipher: CipherGCMTypes } {
  const mode = MODES.get(name.toUpperCase());
  if (!mode || !["DEFAULT", mode.padding].includes(padding.toUpperCase())) {
    const message = `AES has no mode ${name} with padding ${padding}. Use GCM with NONE, or CBC or ECB with PKCS.`;
    throw new SqlError("UNSUPPORTED_FEATURE.AES_MODE", message);
  }
  if (!KEY_BYTES.includes(key.length)) {
    const message = `The AES key has ${key.length} bytes. Give one of 16, 24 or 32.`;
    throw new SqlError("INVALID_PARAMETER_VALUE.AES_KEY_LENGTH", message);
  }
  if (aad.length > 0 && mode.tagBytes === 0) {
    throw new SqlError("UNSUPPORTED_FEATURE.AES_MODE_AAD", `${name} authenticates no additional data. Use GCM.`);
  }
  return { ...mode, cipher: `aes-${key.length * 8}-${name.toLowerCase()}` as CipherGCMTypes };
}

function encrypt(
  input: Uint8Array,
  key: Uint8Array,
  mode: string,
  padding: string,
  givenIv: Uint8Array,
  aad: Uint8Array,
): Uint8Array {
  const { cipher, ivBytes, tagBytes } = cipherOf(key, mode, padding, aad);
  if (givenIv.length > 0 && givenIv.length !== ivBytes) {
    throw new SqlError(
      ivBytes === 0 ? "UNSUPPORTED_FEATURE.AES_MODE_IV" : "INVALID_PARAMETER_VALUE.AES_IV_LENGTH",
      `${mode} takes an initialization vector of ${ivBytes} bytes, not ${givenIv.length}. Correct it, or leave it out.`,
    );
  }
  const iv = givenIv.length > 0 ? givenIv : randomBytes(ivBytes);
  const stream = createCipheriv(cipher, key, iv);
  if (tagBytes > 0) stream.setAAD(aad);
  return Buffer.concat([iv, stream.update(input), stream.final(), ...(tagBytes > 0 ? [stream.getAuthTag()] : [])]);
}

function decrypt(input: Uint8Array, key: Uint8Array, mode: string, padding: string, aad: Uint8Array): Uint8Array {
  const { cipher, ivBytes, tagBytes } = cipherOf(key, mode, padding, aad);
  const end = input.length - tagBytes;
  try {
    const stream = createDecipheriv(cipher, key, input.subarray(0, ivBytes), { authTagLength: tagBytes || undefined });
    if (tagBytes > 0) stream.setAAD(aad).setAuthTag(input.subarray(end));
    return Buffer.concat([stream.update(input.subarray(ivBytes, end)), stream.final()]);
  } catch {
    throw new SqlError(
      "INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR",
      "The bytes cannot be decrypted. Check the key and the mode, or use try_aes_decrypt to get NULL.",
    );
  }
}

const encryptInJs = jsFunction("aes_encrypt", () => encrypt);

const decryptInJs = jsFunction("aes_decrypt", (isTry: boolean) => (...args: Parameters<typeof decrypt>) => {
  try {
    return decrypt(...args);
  } catch (error) {
    if (isTry) return null;
    throw error;
  }
});

/** @param byteParameters How many follow the mode and the padding. */
function aes(summary: string, usage: string, byteParameters: number, bind: (args: Expr[]) => Expr): BoundFunction {
  const defaults = [text("GCM"), text("DEFAULT"), ...Array<Expr>(byteParameters).fill(NO_BYTES)];
  const defaultLabels = ["GCM", "DEFAULT", ...Array<string>(byteParameters).fill("")];
  return {
    summary,
    usage,
    args: [BINARY, BINARY, ...defaults.map(({ type }) => type)],
    optional: defaults.length,
    label: (labels, name) => `${name}(${[...labels, ...defaultLabels.slice(labels.length - 2)].join(", ")})`,
    bind: (args) => bind([...args, ...defaults.slice(args.length - 2)]),
  };
}

const DECRYPT_USAGE = "expr, key[, mode[, padding[, aad]]]";

export const aesFunctions = defineFunctions({
  aes_encrypt: aes(
    "The bytes encrypted with AES, in mode GCM (the default), CBC or ECB.",
    "expr, key[, mode[, padding[, iv[, aad]]]]",
    2,
    (args) => encryptInJs(BINARY, args),
  ),
  aes_decrypt: aes("The bytes that aes_encrypt was given.", DECRYPT_USAGE, 1, (args) =>
    decryptInJs(BINARY, args, false),
  ),
  try_aes_decrypt: aes("As aes_decrypt, but null where that fails.", DECRYPT_USAGE, 1, (args) =>
    decryptInJs(BINARY, args, true),
  ),
});
