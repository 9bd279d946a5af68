import { Deserializer, Serializer } from "node:v8";
import { PermanentError } from "../config/errors.js";
import type { Builder } from "./builders.js";
import type { ExportPath } from "./modules.js";

const GRAPH_VERSION = 1;

/** The one name that shipped code gains. It leads to a `Runtime`. */
export const RUNTIME = "__firesteel";

/** A place that holds a value: a primitive, a tree of plain data, or the position of a node. */
export type Slot = string | number | bigint | boolean | null | undefined | { data: object } | { node: number };

export interface Property {
  key: Slot;
  enumerable: boolean;
  configurable: boolean;
  writable?: boolean;
  value?: Slot;
  accessors?: [get: Slot, set: Slot];
}

/** The private fields that one class gives an object. */
export interface PrivateFields {
  owner: Slot;
  values: [name: string, value: Slot][];
}

export interface ObjectNode {
  kind: "object";
  builder: Builder;
  args: Slot[];
  /** Absent when the builder's own is right. */
  prototype?: Slot;
  properties: Property[];
  /** Ordinary properties, whose places the builder has made: keys and values in turn. */
  links?: Slot[];
  /** A Set's members, or a Map's keys and values in turn. */
  entries?: Slot[];
  /** From the base class down. */
  privates?: PrivateFields[];
  closed?: boolean;
}

export interface FunctionNode {
  kind: "function";
  code: string;
  name: string;
  /** Each captured name, and the position of its variable. Functions that share a variable give the same position. */
  variables: [name: string, variable: number][];
  properties: Property[];
  /** What `this` is to an arrow function. */
  self?: Slot;
  class?: ClassParts;
}

export interface ClassParts {
  /** A thread builds one class for each id. */
  id: string;
  parent: Slot;
  parentPrototype: Slot;
  computedKeys: Slot[];
  prototypeProperties: Property[];
  privateStatics: [name: string, value: Slot][];
}

export type Node =
  | ObjectNode
  | FunctionNode
  | { kind: "export"; path: ExportPath }
  | { kind: "symbol"; id: string | undefined; description: string | undefined }
  | { kind: "same"; as: Slot }
  | { kind: "prototype"; owner: Slot }
  | { kind: "member"; owner: Slot; isStatic: boolean; key: Slot; part: "value" | "get" | "set" }
  | { kind: "arrowField"; owner: Slot; position: number; self: Slot }
  | { kind: "standIn"; revive: Slot; state: Slot };

export interface Graph {
  root: Slot;
  nodes: Node[];
  variables: Slot[];
  /** What the program added to `globalThis`, as far as the functions use it. */
  globals: [name: string, value: Slot][];
  /** What the program added to built-in objects, such as `Array.prototype`. */
  patches: [holder: ExportPath, property: Property][];
  /** Functions to call once all is built. */
  setUps: Slot[];
  /** The environment variables that the functions name, and that the driver has. */
  environment: string[];
  /** Set if a function reads `process.argv`. */
  argv?: string[];
}

/** A function's text, made to stand alone. */
export interface Code {
  id: string;
  /** An expression. */
  text: string;
  strict: boolean;
  reads: string[];
  assigns: string[];
  /** The module that held it, from which its `import()` calls resolve. */
  module: string;
  /** The file that its author wrote. */
  file: string;
  /** Four numbers for each token, all from 0: its line and column in `text`, then in `file`. */
  positions: Uint32Array;
}

/** What a worker prepares once. The graph stays as bytes, since each task reads its own copy. */
export interface Parcel {
  modules: string[];
  codes: Code[];
  graph: Uint8Array;
}

export function packParcel(parcel: Parcel): Uint8Array {
  const head = serialize({ version: GRAPH_VERSION, modules: parcel.modules, codes: parcel.codes });
  const bytes = new Uint8Array(4 + head.length + parcel.graph.length);
  new DataView(bytes.buffer).setUint32(0, head.length);
  bytes.set(head, 4);
  bytes.set(parcel.graph, 4 + head.length);
  return bytes;
}

export function unpackParcel(bytes: Uint8Array): Parcel {
  const end = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
  const { version, modules, codes } = deserialize<Parcel & { version: number }>(bytes.subarray(4, end));
  if (version !== GRAPH_VERSION) {
    throw new PermanentError(
      "UNSUPPORTED_CLOSURE_FORMAT",
      `This function came in format ${version}, and this executor reads format ${GRAPH_VERSION}. ` +
        "Run the driver and the executors from one release of Firesteel.",
    );
  }
  return { modules, codes, graph: bytes.subarray(end) };
}

/** Not `v8.serialize`: the typed arrays that `v8.deserialize` returns share memory with its input. */
export function serialize(value: unknown): Uint8Array {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

export function deserialize<T>(bytes: Uint8Array): T {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue() as T;
}
