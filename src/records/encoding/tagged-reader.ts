import { classOf, type ClassTable } from "../class-table.js";
import { CorruptDataError } from "../corrupt-data-error.js";
import { KeyMap } from "../key-map.js";
import { BINARY_TYPES, ERROR_TYPES } from "../object-kind.js";
import { ByteReader } from "./byte-reader.js";
import { PropertyFlag, Prototype, Tag } from "./format.js";
import { defineOwn } from "./object-builder.js";
import { readStrings } from "./string-column.js";

const OWN_CLASS = Symbol("own class");

export function readTagged(input: ByteReader, count: number, classes: ClassTable): unknown[] {
  const body = new ByteReader(input.take(input.view.getUint32(input.advance(4), true)));
  const reader = new TaggedReader(body, readStrings(input, input.varint()), classes);
  const values = new Array<unknown>(count);
  for (let i = 0; i < count; i++) values[i] = reader.record();
  return values;
}

class TaggedReader {
  private nextString: number = 0;
  private readonly names: string[] = [];
  private readonly seen: object[] = [];
  private seenCount: number = 0;

  constructor(
    private readonly input: ByteReader,
    private readonly strings: string[],
    private readonly classes: ClassTable,
  ) {}

  record(): unknown {
    this.seenCount = 0;
    return this.value();
  }

  private value(): unknown {
    const input = this.input;
    const tag = input.byte();
    switch (tag) {
      case Tag.undefined:
        return undefined;
      case Tag.null:
        return null;
      case Tag.false:
        return false;
      case Tag.true:
        return true;
      case Tag.natural:
        return input.varint();
      case Tag.float64:
        return input.float64();
      case Tag.string:
        return this.text();
      case Tag.bigint:
        return BigInt(this.text());
      case Tag.reference:
        return this.reference();
      case Tag.object:
        return this.object();
      case Tag.array:
        return this.array();
      case Tag.sparseArray:
        return this.note(new Array(input.varint()));
      case Tag.map:
        return this.map(new Map());
      case Tag.keyMap:
        return this.map(new KeyMap());
      case Tag.set:
        return this.set();
      case Tag.date:
        return this.note(new Date(input.float64()));
      case Tag.regExp:
        return this.note(Object.assign(new RegExp(this.text(), this.name()), { lastIndex: input.float64() }));
      case Tag.url:
        return this.note(new URL(this.text()));
      case Tag.error:
        return this.note(blankError(ERROR_TYPES[input.varint()]));
      case Tag.boxed:
        return this.note(Object(this.value()));
      case Tag.binary:
        return this.note(binaryValue(BINARY_TYPES[input.varint()], input.take(input.varint())));
      case Tag.extended:
        return this.extended();
      case Tag.withPrivates:
        return this.withPrivates();
      case Tag.ownClass:
        return OWN_CLASS;
      default:
        throw new CorruptDataError(`tag ${tag} is unknown`);
    }
  }

  /** Called before an object's parts are read, since they may refer to it. */
  private note<T extends object>(value: T): T {
    this.seen[this.seenCount++] = value;
    return value;
  }

  private reference(): object {
    const position = this.input.varint();
    if (position >= this.seenCount) throw new CorruptDataError("a record refers to an object that it lacks");
    return this.seen[position];
  }

  private object(): object {
    const object = this.note<Record<string, unknown>>({});
    for (let left = this.input.varint(); left > 0; left--) {
      const name = this.name();
      if (name === "__proto__") defineOwn(object, name, this.value());
      else object[name] = this.value();
    }
    return object;
  }

  private array(): unknown[] {
    const array = this.note(new Array<unknown>(this.input.expect(this.input.varint())));
    for (let i = 0; i < array.length; i++) array[i] = this.value();
    return array;
  }

  private map(map: Map<unknown, unknown>): object {
    this.note(map);
    for (let left = this.input.varint(); left > 0; left--) map.set(this.value(), this.value());
    return map;
  }

  private set(): object {
    const set = this.note(new Set());
    for (let left = this.input.varint(); left > 0; left--) set.add(this.value());
    return set;
  }

  private extended(): object {
    const choice = this.input.byte();
    const prototype = choice === Prototype.named ? this.classes.prototypeOf(this.name()) : null;
    const value = this.value() as object;
    if (choice !== Prototype.builtIn) Object.setPrototypeOf(value, prototype);
    return this.properties(value);
  }

  private withPrivates(): object {
    const count = this.input.expect(this.input.varint());
    const state = this.classes.privateStateOf?.(this.classes.prototypeOf(this.name()));
    if (!state) throw new CorruptDataError("a record has private fields that its class lacks");
    const hints = Array.from({ length: count }, () => (this.input.byte() ? [] : this.value()));
    const instance = this.note(state.create(hints));
    state.write(
      instance,
      hints.map((hint) => (Array.isArray(hint) ? this.value() : hint)),
    );
    return this.properties(instance);
  }

  private properties(value: object): object {
    for (let left = this.input.varint(); left > 0; left--) {
      const flags = this.input.byte();
      const key = flags & PropertyFlag.symbol ? Symbol.for(this.name()) : this.name();
      const held = this.value();
      defineOwn(value, key, held === OWN_CLASS ? classOf(value, this.classes) : held, !(flags & PropertyFlag.hidden));
    }
    return value;
  }

  private name(): string {
    const known = this.input.varint();
    if (known > this.names.length) throw new CorruptDataError("a record refers to a name that it lacks");
    return this.names[(known || this.names.push(this.text())) - 1];
  }

  private text(): string {
    if (this.nextString === this.strings.length) throw new CorruptDataError("a record lacks a string");
    return this.strings[this.nextString++];
  }
}

function blankError(type: ErrorConstructor): Error {
  const error = new Error();
  delete error.stack;
  return Object.setPrototypeOf(error, type.prototype);
}

function binaryValue(type: string, bytes: Uint8Array): object {
  const buffer = type === "SharedArrayBuffer" ? new SharedArrayBuffer(bytes.length) : new ArrayBuffer(bytes.length);
  new Uint8Array(buffer).set(bytes);
  if (type === "ArrayBuffer" || type === "SharedArrayBuffer") return buffer;
  return type === "Buffer" ? Buffer.from(buffer) : Reflect.construct(Reflect.get(globalThis, type), [buffer]);
}
