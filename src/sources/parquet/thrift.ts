/** Thrift's compact protocol, in which Parquet describes itself. */

/** A struct is an array of its fields by id. Whole numbers past 2^53 lose digits, which no size or offset has. */
export type Thrift = boolean | number | Buffer | Thrift[] | undefined;

export const WIRES = [
  "stop",
  "true",
  "false",
  "byte",
  "short",
  "int",
  "long",
  "double",
  "binary",
  "list",
  "set",
  "map",
  "struct",
] as const;
const DEEPEST = 32;
export const LONG_LIST = 15;

export type Wire = (typeof WIRES)[number];

/** How each struct's fields were stored, which it takes to write them again. */
export type Wiring = Map<Thrift[], { id: number; wire: Wire; itemWire?: Wire }[]>;

/** Throws a RangeError for bytes that are not Thrift. */
export class ThriftReader {
  at: number = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly wiring?: Wiring,
  ) {}

  struct(depth: number = 0): Thrift[] {
    const fields: Thrift[] = [];
    this.wiring?.set(fields, []);
    for (let id = 0, head = this.byte(); head !== 0; head = this.byte()) {
      id = head >> 4 === 0 ? this.signed() : id + (head >> 4);
      const wire = WIRES[head & 15];
      this.wiring?.get(fields)?.push({ id, wire, itemWire: WIRES[this.bytes[this.at] & 15] });
      fields[id] = wire === "true" || wire === "false" ? wire === "true" : this.value(wire, depth + 1);
    }
    return fields;
  }

  private value(wire: Wire, depth: number): Thrift {
    if (depth > DEEPEST) throw new RangeError("Its structures are nested too deeply.");
    switch (wire) {
      case "true":
      case "false":
        return this.byte() === 1;
      case "byte":
        return this.byte();
      case "short":
      case "int":
      case "long":
        return this.signed();
      case "double":
        return this.take(8).readDoubleLE();
      case "binary":
        return this.take(this.unsigned());
      case "list":
      case "set": {
        const head = this.byte();
        const items: Thrift[] = [];
        for (let left = head >> 4 === LONG_LIST ? this.unsigned() : head >> 4; left > 0; left--)
          items.push(this.value(WIRES[head & 15], depth + 1));
        return items;
      }
      case "struct":
        return this.struct(depth);
      default:
        throw new RangeError("It has a field of an unknown kind.");
    }
  }

  private byte(): number {
    if (this.at >= this.bytes.length) throw new RangeError("It ends early.");
    return this.bytes[this.at++];
  }

  take(length: number): Buffer {
    if (length < 0 || this.at + length > this.bytes.length) throw new RangeError("It ends early.");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  private unsigned(): number {
    for (let value = 0, weight = 1; ; weight *= 128) {
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  private signed(): number {
    const zigzag = this.unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
}
