/** The type that holds some JSON values. It is VOID while only nulls have been seen. */
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  DOUBLE,
  field,
  STRING,
  structOf,
  TIMESTAMP,
  VOID,
  type DataType,
  type Field,
  type StructType,
} from "../../../types/data-type.js";
import { decimalTypeOf, widerNumber } from "../inferred-types.js";
import { longInteger } from "../numbers.js";
import { timeParser } from "../times.js";
import type { JsonCursor } from "./cursor.js";
import { quotedDecimalText, type JsonOptions } from "./options.js";

export const NO_FIELDS: StructType = structOf([]);

export function mergedType(a: DataType, b: DataType): DataType {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (a.kind === "struct" && b.kind === "struct") return withFields(a, b.fields);
  if (a.kind === "array" && b.kind === "array") return arrayOf(mergedType(a.element, b.element));
  return a.kind === b.kind && a.kind !== "decimal" ? a : (widerNumber(a, b) ?? STRING);
}

function withFields(struct: StructType, fields: readonly Field[]): StructType {
  const types = new Map(typesByName(struct));
  for (const { name, type } of fields) types.set(name, mergedType(types.get(name) ?? VOID, type));
  return { kind: "struct", fields: Array.from(types, ([name, type]) => field(name, type)) };
}

const indexes = new WeakMap<StructType, ReadonlyMap<string, DataType>>();

function typesByName(struct: StructType): ReadonlyMap<string, DataType> {
  let index = indexes.get(struct);
  if (!index) indexes.set(struct, (index = new Map(struct.fields.map(({ name, type }) => [name, type]))));
  return index;
}

/** Reads the next value and widens a type to hold it. It makes no new type for a value that fits already. */
export function typeWidener(cursor: JsonCursor, options: JsonOptions): (known: DataType) => DataType {
  const { primitivesAsString, prefersDecimal, inferTimestamp } = options;
  const respelt = quotedDecimalText(options);
  const timestampOf = timeParser({ kind: "timestamp" }, options);

  function ofString(text: string): DataType {
    if (text === "") return VOID;
    const decimal = prefersDecimal ? decimalTypeOf(respelt(text) ?? "") : undefined;
    return decimal ?? (inferTimestamp && timestampOf(text) !== undefined ? TIMESTAMP : STRING);
  }

  function ofNumber(text: string): DataType {
    if (primitivesAsString) return STRING;
    if (cursor.isInteger && (text.length < 19 || longInteger(text) !== undefined)) return BIGINT;
    return (cursor.isInteger || prefersDecimal ? decimalTypeOf(text) : undefined) ?? DOUBLE;
  }

  function widenStruct(known: StructType): DataType {
    const types = typesByName(known);
    const changed: Field[] = [];
    for (let more = cursor.open(); more; more = cursor.moreFields()) {
      const name = cursor.name();
      const before = types.get(name);
      const after = widen(before ?? VOID);
      if (after !== before) changed.push(field(name, after));
    }
    return changed.length > 0 ? withFields(known, changed) : known;
  }

  function widen(known: DataType): DataType {
    switch (cursor.peek()) {
      case "object":
        return known.kind === "struct" ? widenStruct(known) : mergedType(known, widenStruct(NO_FIELDS));
      case "array": {
        let element = known.kind === "array" ? known.element : VOID;
        for (let more = cursor.open(); more; more = cursor.moreElements()) element = widen(element);
        if (known.kind !== "array") return mergedType(known, arrayOf(element));
        return element === known.element ? known : arrayOf(element);
      }
      case "string":
        return mergedType(known, ofString(cursor.string()));
      case "number":
        return mergedType(known, ofNumber(cursor.number()));
      case "end":
        return known;
      default:
        return cursor.word() === null ? known : mergedType(known, primitivesAsString ? STRING : BOOLEAN);
    }
  }
  return widen;
}

/**
 * With fields in the order of their names. Undefined if nothing is left once empty structs are dropped.
 * @param keepsUnnamed Whether a field named "" stays. Spark drops it.
 */
export function finalType(type: DataType, options: JsonOptions, keepsUnnamed: boolean = false): DataType | undefined {
  if (type.kind === "void") return options.dropFieldIfAllNull ? undefined : STRING;
  if (type.kind === "array") {
    const element = finalType(type.element, options, keepsUnnamed);
    return element && arrayOf(element);
  }
  if (type.kind !== "struct") return type;
  const fields = type.fields.flatMap(({ name, type: found }) => {
    const kept = name === "" && !keepsUnnamed ? undefined : finalType(found, options, keepsUnnamed);
    return kept ? [field(name, kept)] : [];
  });
  return fields.length > 0 ? structOf(fields.sort((a, b) => (a.name < b.name ? -1 : 1))) : undefined;
}
