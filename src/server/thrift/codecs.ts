/** Thrift's types. A message is described by putting these together. */
import { ProtocolError } from "./byte-source.js";
import { WIRE, type Input, type Output } from "./wire.js";

export interface Codec<T> {
  readonly wire: number;
  read(input: Input): Promise<T>;
  write(output: Output, value: T): void;
}

export type Decoded<C> = C extends Codec<infer T> ? T : never;

function integer(wire: number, width: number): Codec<number> {
  return { wire, read: (input) => input.integer(width), write: (output, value) => output.integer(width, value) };
}

export const byte = integer(WIRE.byte, 1);
export const i16 = integer(WIRE.i16, 2);
export const i32 = integer(WIRE.i32, 4);

export const bool: Codec<boolean> = {
  wire: WIRE.bool,
  read: async (input) => (await input.integer(1)) !== 0,
  write: (output, value) => output.integer(1, Number(value)),
};

export const i64: Codec<bigint> = {
  wire: WIRE.i64,
  read: async (input) => (await input.bytes(8)).readBigInt64BE(),
  write: (output, value) => output.put(8, (buffer, offset) => buffer.writeBigInt64BE(value, offset)),
};

export const double: Codec<number> = {
  wire: WIRE.double,
  read: async (input) => (await input.bytes(8)).readDoubleBE(),
  write: (output, value) => output.put(8, (buffer, offset) => buffer.writeDoubleBE(value, offset)),
};

export const binary: Codec<Uint8Array> = {
  wire: WIRE.string,
  read: async (input) => input.bytes(await input.integer(4)),
  write(output, value) {
    output.integer(4, value.length);
    output.put(value.length, (buffer, offset) => {
      buffer.set(value, offset);
      return offset + value.length;
    });
  },
};

export const string: Codec<string> = {
  wire: WIRE.string,
  read: async (input) => (await input.bytes(await input.integer(4))).toString(),
  write(output, value) {
    const length = Buffer.byteLength(value);
    output.integer(4, length);
    output.put(length, (buffer, offset) => offset + buffer.write(value, offset));
  },
};

async function readLength(input: Input, parts: readonly Codec<unknown>[]): Promise<number> {
  const wires = await input.bytes(parts.length);
  const length = await input.count();
  if (length === 0 || parts.every(({ wire }, place) => wire === wires[place])) return length;
  throw new ProtocolError("A list or a map holds values of the wrong type.");
}

export function list<T>(element: Codec<T>): Codec<readonly T[]> {
  return {
    wire: WIRE.list,
    async read(input) {
      const items: T[] = [];
      for (let left = await readLength(input, [element]); left > 0; left--) items.push(await element.read(input));
      return items;
    },
    write(output, items) {
      output.integer(1, element.wire);
      output.integer(4, items.length);
      for (const item of items) element.write(output, item);
    },
  };
}

/** Its keys are text. */
export function map<T>(value: Codec<T>): Codec<ReadonlyMap<string, T>> {
  return {
    wire: WIRE.map,
    async read(input) {
      const entries = new Map<string, T>();
      for (let left = await readLength(input, [string, value]); left > 0; left--) {
        entries.set(await string.read(input), await value.read(input));
      }
      return entries;
    },
    write(output, entries) {
      output.integer(1, string.wire);
      output.integer(1, value.wire);
      output.integer(4, entries.size);
      for (const [key, item] of entries) {
        string.write(output, key);
        value.write(output, item);
      }
    },
  };
}

export type Fields = Readonly<Record<string, readonly [id: number, codec: Codec<unknown>]>>;
export type Struct<F extends Fields> = { -readonly [Name in keyof F]?: Decoded<F[Name][1]> };

/** Any field may be absent. One that is unknown, or of another type, is passed over. */
export function struct<const F extends Fields>(fields: F): Codec<Struct<F>> {
  const byId = new Map(Object.entries(fields).map(([name, [id, codec]]) => [id, { name, codec }]));
  return {
    wire: WIRE.struct,
    async read(input) {
      const values: Record<string, unknown> = {};
      for (let field; (field = await input.field());) {
        const known = byId.get(field.id);
        if (known?.codec.wire === field.wire) values[known.name] = await known.codec.read(input);
        else await input.skip(field.wire);
      }
      return values as Struct<F>;
    },
    write(output, values) {
      for (const [id, { name, codec }] of byId) {
        if (values[name] === undefined) continue;
        output.integer(1, codec.wire);
        output.integer(2, id);
        codec.write(output, values[name]);
      }
      output.integer(1, WIRE.stop);
    },
  };
}
