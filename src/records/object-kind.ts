import { Stream } from "node:stream";

export type Base =
  "Object" | "Array" | "Map" | "Set" | "Date" | "RegExp" | "URL" | "Error" | "Boxed" | "Binary" | "Opaque";

/** What a prototype says about its objects. */
export interface ObjectKind {
  /** The built-in type beneath any classes. An opaque one keeps its state where JavaScript cannot read it. */
  readonly base: Base;
  /** That built-in's own name, such as `TypeError` or `Float64Array`. */
  readonly builtIn: string;
  /** Whether a class stands between the object and its built-in type. */
  readonly isInstance: boolean;
  readonly hasPrivateFields: boolean;
}

/** Stored records hold positions in these two lists: only add at the end. */
export const ERROR_TYPES: readonly ErrorConstructor[] = [
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  AggregateError as unknown as ErrorConstructor,
];
export const BINARY_TYPES: readonly string[] = [
  "Buffer",
  "ArrayBuffer",
  "SharedArrayBuffer",
  "DataView",
  "Uint8Array",
  "Uint8ClampedArray",
  "Int8Array",
  "Uint16Array",
  "Int16Array",
  "Uint32Array",
  "Int32Array",
  "Float32Array",
  "Float64Array",
  "BigUint64Array",
  "BigInt64Array",
  "Float16Array",
];

const BASES = new Map<string, Base>([
  ...(["Object", "Array", "Map", "Set", "Date", "RegExp", "URL"] as const).map((name) => [name, name] as const),
  ...["Number", "String", "Boolean", "BigInt"].map((name) => [name, "Boxed"] as const),
  ...ERROR_TYPES.map(({ name }) => [name, "Error"] as const),
  ...BINARY_TYPES.map((name) => [name, "Binary"] as const),
]);

const PLAIN: ObjectKind = { base: "Object", builtIn: "Object", isInstance: false, hasPrivateFields: false };
const PRIVATE_FIELD = /\bthis\.#[\w$]/;
const kinds = new WeakMap<object, ObjectKind>();
const staysOnDriver = Symbol.for("firesteel.staysOnDriver");

export function kindOf(value: object): ObjectKind {
  return kindOfPrototype(Object.getPrototypeOf(value));
}

export function isDriverOnly(value: object): boolean {
  return (value as Record<symbol, unknown>)[staysOnDriver] !== undefined;
}

/** The bytes of a value whose base is Binary. */
export function bytesOf(value: object): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value as ArrayBuffer);
}

/** A value's type as an error message names it, such as "a function" or "a Socket". */
export function describeType(value: unknown): string {
  const name = typeof value === "object" ? value?.constructor?.name || kindOf(value ?? {}).builtIn : typeof value;
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}

function kindOfPrototype(prototype: object | null): ObjectKind {
  if (prototype === Object.prototype || prototype === null) return PLAIN;
  let kind = kinds.get(prototype);
  if (!kind) kinds.set(prototype, (kind = classify(prototype)));
  return kind;
}

function classify(prototype: object): ObjectKind {
  const type = Object.hasOwn(prototype, "constructor") ? prototype.constructor : undefined;
  const source = typeof type === "function" ? Function.prototype.toString.call(type) : "";
  if (typeof type === "function" && isBuiltIn(type, source)) {
    return { ...PLAIN, base: BASES.get(type.name) ?? "Opaque", builtIn: type.name };
  }
  // Generators and iterators have no constructor of their own.
  if (typeof type !== "function" && Object.hasOwn(prototype, Symbol.toStringTag)) {
    return { ...PLAIN, base: "Opaque", builtIn: String(Reflect.get(prototype, Symbol.toStringTag)) };
  }
  const parent = kindOfPrototype(Object.getPrototypeOf(prototype));
  return { ...parent, isInstance: true, hasPrivateFields: parent.hasPrivateFields || PRIVATE_FIELD.test(source) };
}

/** Goes by name and source rather than identity, so that objects from another realm are recognised. */
function isBuiltIn(type: { name: string }, source: string): boolean {
  if (type === Stream || /\{\s*\[native code\]\s*\}$/.test(source)) return true;
  // Node writes some globals, such as URL and Headers, in JavaScript. Unlike a script's globals, they are not enumerable.
  return Reflect.get(globalThis, type.name) === type && !Object.keys(globalThis).includes(type.name);
}
