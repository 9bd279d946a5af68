import { PermanentError } from "../../config/errors.js";
import { describeType, isDriverOnly, kindOf } from "../object-kind.js";

/** The types of key, in their order. These numbers enter hashes: changing one changes KEY_VERSION. */
export const KeyType = {
  undefined: 1,
  null: 2,
  boolean: 3,
  number: 4,
  bigint: 5,
  string: 6,
  date: 7,
  bytes: 8,
  array: 9,
  object: 10,
  set: 11,
  map: 12,
  /** Any other built-in value, by its type's name and its contents. */
  builtIn: 13,
} as const;

export type KeyType = (typeof KeyType)[keyof typeof KeyType];

const MAX_KEY_DEPTH = 200;

/** Throws for what cannot be a key. `depth` is how far inside the whole key this part lies. */
export function keyTypeOf(key: unknown, depth: number): KeyType {
  if (typeof key === "string") return KeyType.string;
  if (typeof key === "number") return KeyType.number;
  if (typeof key === "object") return key === null ? KeyType.null : objectKeyType(key, depth);
  if (typeof key === "boolean") return KeyType.boolean;
  if (typeof key === "bigint") return KeyType.bigint;
  if (key === undefined) return KeyType.undefined;
  throw invalidKey(describeType(key));
}

function objectKeyType(key: object, depth: number): KeyType {
  if (depth > MAX_KEY_DEPTH) throw invalidKey(`a value that holds itself or is over ${MAX_KEY_DEPTH} levels deep`);
  if (Array.isArray(key)) return KeyType.array;
  const { base, builtIn, isInstance, hasPrivateFields } = kindOf(key);
  if (base === "Opaque" || base === "Error" || isDriverOnly(key)) throw invalidKey(describeType(key));
  switch (base) {
    case "Object":
      if (hasPrivateFields) throw invalidKey(`${describeType(key)}, whose #private fields cannot be compared,`);
      // The fields of a decimal.js value would not sort as its number does.
      if (isInstance && Object.hasOwn(key, "constructor")) throw invalidKey(describeType(key));
      // Its state is hidden or absent, so it would silently equal every other such key.
      if (isInstance && Object.keys(key).length === 0)
        throw invalidKey(`${describeType(key)}, which has no fields to compare,`);
      return KeyType.object;
    case "Date":
      return KeyType.date;
    case "Set":
      return KeyType.set;
    case "Map":
      return KeyType.map;
    default:
      return builtIn === "Buffer" || builtIn === "Uint8Array" ? KeyType.bytes : KeyType.builtIn;
  }
}

function invalidKey(what: string): PermanentError {
  return new PermanentError(
    "INVALID_KEY",
    `Cannot use ${what} as a key or as part of one.\n` +
      "  Key by data that identifies it: a string, a number, a Date, or an array or object of those.",
  );
}
