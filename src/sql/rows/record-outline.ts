/** Finds the form and type of a Dataset's records from the records themselves. */
import { arrayOf, field, structOf, VOID, type DataType } from "../types/data-type.js";
import { mergedType, typeOf } from "./inference.js";
import { AS_ROWS, AS_VALUES, type RecordClass, type RecordForm } from "./record-form.js";
import { OrderedRow } from "./row.js";

/** As in Scala. A longer array is one value. */
const LONGEST_TUPLE = 22;

/** Arrays stay in their parts for as long as all have one length. */
export type Outline =
  | { readonly parts: readonly Outline[] }
  /** `specimen` is an empty instance of the records' class, since a class cannot be a record itself. */
  | { readonly type: DataType; readonly specimen?: object };

export const NO_RECORDS: Outline = { type: VOID };

function outlineOf(record: unknown, place: string, depth: number): Outline {
  if (Array.isArray(record) && record.length > 0 && record.length <= LONGEST_TUPLE && depth < LONGEST_TUPLE)
    return { parts: record.map((part, at) => outlineOf(part, `_${at + 1}`, depth + 1)) };
  const type = typeOf(record, place);
  const prototype = type.kind === "struct" ? (Object.getPrototypeOf(record) as object | null) : null;
  const isPlain = prototype === null || prototype === Object.prototype || record instanceof OrderedRow;
  return isPlain ? { type } : { type, specimen: Object.create(prototype) as object };
}

function asOneValue(outline: Outline): DataType {
  if ("type" in outline) return outline.type;
  return arrayOf(outline.parts.map(asOneValue).reduce((a, b) => mergedType(a, b, "value")));
}

export function mergedOutline(a: Outline, b: Outline, place: string = "value"): Outline {
  if ("type" in a && a.type.kind === "void") return b;
  if ("type" in b && b.type.kind === "void") return a;
  if ("parts" in a && "parts" in b && a.parts.length === b.parts.length)
    return { parts: a.parts.map((part, at) => mergedOutline(part, b.parts[at], `_${at + 1}`)) };
  const [first, second] = [a, b].map((outline) => ("type" in outline ? outline.specimen : undefined));
  const type = mergedType(asOneValue(a), asOneValue(b), place);
  return { type, specimen: first?.constructor === second?.constructor ? first : undefined };
}

export function outlineOfRecords(records: Iterable<unknown>): [Outline] {
  let known = NO_RECORDS;
  for (const record of records) known = mergedOutline(known, outlineOf(record, "value", 0));
  return [known];
}

/** Within a tuple, an array whose parts are alike is an ARRAY. */
export function layoutOf(outline: Outline, isInner: boolean = false): { form: RecordForm; type: DataType } {
  if ("type" in outline) {
    const { type, specimen } = outline;
    if (specimen) return { form: { kind: "row", type: specimen.constructor as RecordClass }, type };
    return { form: type.kind === "struct" ? AS_ROWS : AS_VALUES, type };
  }
  const parts = outline.parts.map((part) => layoutOf(part, true));
  const isUniform = parts.every(({ form, type }) => form.kind === "value" && type.kind === parts[0].type.kind);
  if (isInner && isUniform && parts[0].type.kind !== "array") return { form: AS_VALUES, type: asOneValue(outline) };
  return {
    form: { kind: "tuple", parts: parts.map(({ form }) => form) },
    type: structOf(parts.map(({ type }, at) => field(`_${at + 1}`, type))),
  };
}
