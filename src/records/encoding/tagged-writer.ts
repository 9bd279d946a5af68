import { messageOf } from "../../config/errors.js";
import type { ByteWriter } from "../byte-writer.js";
import { classOf, type ClassTable } from "../class-table.js";
import { KeyMap } from "../key-map.js";
import { BINARY_TYPES, bytesOf, describeType, ERROR_TYPES, isDriverOnly, kindOf } from "../object-kind.js";
import type { ObjectKind } from "../object-kind.js";
import { Layout, MAX_DEPTH, PropertyFlag, Prototype, Tag } from "./format.js";
import { writeStrings } from "./string-column.js";
import { type Step, unencodable } from "./unencodable.js";

const KEEP_DATA = "Keep only data in records: map this one to the fields that you need.";
const IN_KEYS: Step = { code: ".keys()" };
const IN_VALUES: Step = { code: ".values()" };
const IN_PRIVATE: Step = { code: ".#private" };
/** Listing an array's properties makes a string of every index. */
const MAX_LISTED_ARRAY = 256;

/** The layout that holds anything: the size of the tagged values, those values, then the strings that they use. */
export function writeTagged(out: ByteWriter, values: readonly unknown[], classes: ClassTable): void {
  out.byte(Layout.tagged);
  const sizeOffset = out.advance(4);
  const writer = new TaggedWriter(out, classes);
  for (let i = 0; i < values.length; i++) writer.record(values[i]);
  out.view.setUint32(sizeOffset, out.length - sizeOffset - 4, true);
  out.varint(writer.strings.length);
  writeStrings(out, writer.strings);
}

/** False for an array with holes, and for a short one with named properties. */
export function hasOnlyElements(array: readonly unknown[]): boolean {
  for (let i = 0; i < array.length; i++) if (array[i] === undefined && !(i in array)) return false;
  return array.length > MAX_LISTED_ARRAY || Object.keys(array).length === array.length;
}

class TaggedWriter {
  readonly strings: string[] = [];
  private readonly names: Map<string, number> = new Map();
  private readonly seen: Map<object, number> = new Map();
  private readonly path: Step[] = [];

  constructor(
    private readonly out: ByteWriter,
    private readonly classes: ClassTable,
  ) {}

  record(value: unknown): void {
    if (this.seen.size > 0) this.seen.clear();
    this.value(value);
  }

  private value(value: unknown): void {
    const out = this.out;
    if (typeof value === "string") return this.text(Tag.string, value);
    if (typeof value === "number") {
      if (value >>> 0 === value && !Object.is(value, -0)) return this.sized(Tag.natural, value);
      out.byte(Tag.float64);
      return out.float64(value);
    }
    if (typeof value === "object") return value === null ? out.byte(Tag.null) : this.object(value);
    if (typeof value === "boolean") return out.byte(value ? Tag.true : Tag.false);
    if (typeof value === "bigint") return this.text(Tag.bigint, value.toString());
    if (value === undefined) return out.byte(Tag.undefined);
    throw unencodable(this.path, `is ${describeType(value)}`, KEEP_DATA);
  }

  private part(step: Step, value: unknown): void {
    if (this.path.push(step) > MAX_DEPTH) {
      const remedy = "Flatten it: hold a long chain of objects as an array.";
      throw unencodable(this.path, `is nested more than ${MAX_DEPTH} levels deep`, remedy);
    }
    this.value(value);
    this.path.pop();
  }

  private object(value: object): void {
    const earlier = this.seen.get(value);
    if (earlier !== undefined) return this.sized(Tag.reference, earlier);
    this.seen.set(value, this.seen.size);
    if (isDriverOnly(value)) {
      throw unencodable(this.path, `is ${describeType(value)}, which exists only on the driver`, KEEP_DATA);
    }
    const kind = kindOf(value);
    if (kind.base === "Opaque") {
      const remedy =
        kind.builtIn === "Promise" ? "Await it: use mapAsync, or an async function in mapPartitions." : KEEP_DATA;
      throw unencodable(this.path, `is ${describeType(value)}`, remedy);
    }
    if (kind.hasPrivateFields && kind.base !== "Error" && !(value instanceof KeyMap))
      return this.withPrivates(value, kind);
    if (kind.isInstance || kind.base === "Error") return this.extended(value, kind);
    if (kind.base === "Array" && !hasOnlyElements(value as unknown[])) return this.extended(value, kind);
    if (kind.base !== "Object") return this.builtIn(value, kind);
    if (Object.getPrototypeOf(value) === null) return this.extended(value, kind);
    const names = Object.keys(value);
    this.sized(Tag.object, names.length);
    for (const name of names) {
      this.name(name);
      this.part(name, (value as Record<string, unknown>)[name]);
    }
  }

  private builtIn(value: object, { base, builtIn }: ObjectKind): void {
    switch (base) {
      case "Array": {
        const array = value as unknown[];
        this.sized(Tag.array, array.length);
        for (let i = 0; i < array.length; i++) this.part(i, array[i]);
        return;
      }
      case "Map":
        this.sized(value instanceof KeyMap ? Tag.keyMap : Tag.map, Reflect.get(Map.prototype, "size", value));
        return Map.prototype.forEach.call(value, (entry, key) => {
          this.part(IN_KEYS, key);
          this.part(IN_VALUES, entry);
        });
      case "Set":
        this.sized(Tag.set, Reflect.get(Set.prototype, "size", value));
        return Set.prototype.forEach.call(value, (member) => this.part(IN_VALUES, member));
      case "Date":
        this.out.byte(Tag.date);
        return this.out.float64(Date.prototype.getTime.call(value));
      case "RegExp":
        this.text(Tag.regExp, (value as RegExp).source);
        this.name((value as RegExp).flags);
        return this.out.float64((value as RegExp).lastIndex);
      case "URL":
        return this.text(Tag.url, (value as URL).href);
      case "Error":
        return this.sized(
          Tag.error,
          ERROR_TYPES.findIndex(({ name }) => name === builtIn),
        );
      case "Boxed":
        this.out.byte(Tag.boxed);
        return this.value(Reflect.get(globalThis, builtIn).prototype.valueOf.call(value));
      case "Binary": {
        const bytes = bytesOf(value);
        this.sized(Tag.binary, BINARY_TYPES.indexOf(builtIn));
        this.out.varint(bytes.length);
        return this.out.append(bytes);
      }
      default:
        return this.sized(Tag.object, 0);
    }
  }

  /** A built-in value with a class, or with properties that its type does not account for. */
  private extended(value: object, kind: ObjectKind): void {
    this.out.byte(Tag.extended);
    this.prototype(value, kind);
    if (kind.base === "Array") this.sized(Tag.sparseArray, (value as unknown[]).length);
    else this.builtIn(value, kind);
    this.properties(value, kind);
  }

  /** The primitive fields come first, since a reader may need them to make the object that the others refer to. */
  private withPrivates(value: object, kind: ObjectKind): void {
    if (kind.base !== "Object" || !this.classes.privateStateOf) {
      const remedy = "Make them ordinary properties (TypeScript's `private` is one), or map the record to plain data.";
      throw unencodable(this.path, `is ${describeType(value)}, whose #private fields cannot be stored`, remedy);
    }
    const name = this.classNameOf(value);
    const fields = this.classes.privateStateOf(Object.getPrototypeOf(value))?.read(value);
    if (!fields) return this.extended(value, kind);
    this.sized(Tag.withPrivates, fields.length);
    this.name(name);
    const isObject = (field: unknown): boolean => typeof field === "object" && field !== null;
    for (const field of fields) {
      this.out.byte(Number(isObject(field)));
      if (!isObject(field)) this.part(IN_PRIVATE, field);
    }
    for (const field of fields) if (isObject(field)) this.part(IN_PRIVATE, field);
    this.properties(value, kind);
  }

  private properties(value: object, kind: ObjectKind): void {
    const keys = Reflect.ownKeys(value).filter((key) => isCarried(key, value, kind));
    this.out.varint(keys.length);
    for (const key of keys) {
      const name = typeof key === "string" ? key : Symbol.keyFor(key);
      if (name === undefined) {
        const remedy = `Name the property with a string or Symbol.for(). ${KEEP_DATA}`;
        throw unencodable(this.path, `is ${describeType(value)} that keeps state under ${String(key)}`, remedy);
      }
      const hidden = Object.prototype.propertyIsEnumerable.call(value, key) ? 0 : PropertyFlag.hidden;
      this.out.byte(hidden | (typeof key === "symbol" ? PropertyFlag.symbol : 0));
      this.name(name);
      if (key === "constructor" && value.constructor === classOf(value, this.classes)) this.out.byte(Tag.ownClass);
      else this.part(key, Reflect.get(value, key));
    }
  }

  private prototype(value: object, kind: ObjectKind): void {
    const prototype: object | null = Object.getPrototypeOf(value);
    if (prototype === null) return this.out.byte(Prototype.none);
    if (!kind.isInstance) return this.out.byte(Prototype.builtIn);
    this.out.byte(Prototype.named);
    this.name(this.classNameOf(value));
  }

  private classNameOf(value: object): string {
    try {
      return this.classes.nameOf(Object.getPrototypeOf(value));
    } catch (error) {
      throw unencodable(this.path, `is ${describeType(value)}, whose class cannot travel`, messageOf(error), error);
    }
  }

  /** A string that is likely to recur: 0 the first time, and from then on its number. */
  private name(name: string): void {
    const known = this.names.get(name);
    this.out.varint(known ?? 0);
    if (known !== undefined) return;
    this.names.set(name, this.names.size + 1);
    this.strings.push(name);
  }

  private text(tag: number, text: string): void {
    this.out.byte(tag);
    this.strings.push(text);
  }

  private sized(tag: number, size: number): void {
    this.out.byte(tag);
    this.out.varint(size);
  }
}

/** Leaves out the properties that the built-in value restores by itself, and Node's own marks on errors. */
function isCarried(key: string | symbol, value: object, { base, builtIn }: ObjectKind): boolean {
  if (typeof key === "symbol") return (base !== "Error" && base !== "URL") || Symbol.keyFor(key) !== undefined;
  if (key === "length") return base !== "Array" && builtIn !== "String";
  if (key === "lastIndex") return base !== "RegExp";
  if (base === "Binary" || builtIn === "String") return !/^\d+$/.test(key);
  // Node gives the errors that it throws their own toString.
  return base !== "Error" || key !== "toString" || typeof value.toString !== "function";
}
