import { LONG_LIST, WIRES, type Thrift, type Wire, type Wiring } from "./thrift.js";

/** Writes a struct that was read with `wiring`, and perhaps changed since. It cannot have gained a field. */
export function writeThrift(root: Thrift[], wiring: Wiring): Buffer {
  const pieces: Uint8Array[] = [];
  let pending: number[] = [];
  const unsigned = (value: number): void => {
    for (; value >= 128; value = Math.floor(value / 128)) pending.push((value % 128) + 128);
    pending.push(value);
  };
  const signed = (value: number): void => unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  const raw = (bytes: Uint8Array): void => {
    pieces.push(Uint8Array.from(pending), bytes);
    pending = [];
  };

  function write(value: Thrift, wire: Wire, itemWire?: Wire): void {
    if (typeof value === "boolean") pending.push(value ? 1 : 2);
    else if (wire === "byte") pending.push(value as number);
    else if (wire === "double") raw(new Uint8Array(Float64Array.of(value as number).buffer));
    else if (typeof value === "number") signed(value);
    else if (wire === "struct") struct(value as Thrift[]);
    else if (wire === "binary") {
      unsigned((value as Buffer).length);
      raw(value as Buffer);
    } else {
      const items = value as Thrift[];
      pending.push((Math.min(items.length, LONG_LIST) << 4) | WIRES.indexOf(itemWire as Wire));
      if (items.length >= LONG_LIST) unsigned(items.length);
      for (const item of items) write(item, itemWire as Wire);
    }
  }

  function struct(fields: Thrift[]): void {
    for (const { id, wire, itemWire } of wiring.get(fields) ?? []) {
      if (fields[id] === undefined) continue;
      pending.push(WIRES.indexOf(wire));
      signed(id);
      if (wire !== "true" && wire !== "false") write(fields[id], wire, itemWire);
    }
    pending.push(0);
  }

  struct(root);
  return Buffer.concat([...pieces, Uint8Array.from(pending)]);
}
