/** Makes Thrift structs from nothing, for `writeThrift`. */
import { writeThrift } from "./thrift-writer.js";
import type { Thrift, Wire, Wiring } from "./thrift.js";

/** A value, and how it is to be stored. */
export type Wired =
  | { readonly wire: "int" | "long" | "binary"; readonly value: number | Buffer }
  | { readonly wire: "list"; readonly items: readonly Wired[] }
  | { readonly wire: "struct"; readonly fields: Readonly<Record<number, Wired | undefined>> };

export const int = (value: number): Wired => ({ wire: "int", value });
export const long = (value: number): Wired => ({ wire: "long", value });
export const text = (value: string): Wired => ({ wire: "binary", value: Buffer.from(value) });
export const list = (items: readonly Wired[]): Wired => ({ wire: "list", items });
/** @param fields By id. */
export const struct = (fields: Readonly<Record<number, Wired | undefined>>): Wired => ({ wire: "struct", fields });

export function bytesOf(root: Wired): Buffer {
  const wiring: Wiring = new Map();
  function plain(wired: Wired): Thrift {
    if (wired.wire === "list") return wired.items.map(plain);
    if (wired.wire !== "struct") return wired.value;
    const fields: Thrift[] = [];
    const wires = Object.entries(wired.fields).flatMap(([id, field]) => {
      if (!field) return [];
      fields[Number(id)] = plain(field);
      const itemWire: Wire | undefined = field.wire === "list" ? (field.items[0]?.wire ?? "struct") : undefined;
      return [{ id: Number(id), wire: field.wire, itemWire }];
    });
    wiring.set(fields, wires);
    return fields;
  }
  return writeThrift(plain(root) as Thrift[], wiring);
}
