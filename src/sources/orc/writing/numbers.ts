import type { DataType } from "../../../sql/types/data-type.js";
import { ENCODING } from "../layout.js";
import { WORD } from "../words.js";
import { ByteOutput } from "./byte-output.js";
import { BitRunEncoder, ByteRunEncoder } from "./byte-runs.js";
import { IntegerRunEncoder } from "./integer-runs.js";
import { DirectWriter, type ValueWriter } from "./values.js";

/** For booleans too, and for whatever is stored as a whole number. */
export function numberWriter(type: DataType): ValueWriter {
  switch (type.kind) {
    case "boolean": {
      const data = new BitRunEncoder();
      return new DirectWriter(ENCODING.direct, { data }, (values, tally) => {
        for (const value of values) data.add(value === true);
        tally.sum += values.filter(Boolean).length;
      });
    }
    case "tinyint": {
      const data = new ByteRunEncoder();
      return new DirectWriter(ENCODING.direct, { data }, (values, tally) => {
        for (const value of values) data.add(value as number);
        tally.bound(values);
      });
    }
    case "float":
    case "double": {
      const data = new ByteOutput();
      return new DirectWriter(ENCODING.direct, { data }, (values, tally) => {
        const cells = new (type.kind === "float" ? Float32Array : Float64Array)(values as number[]);
        data.append(new Uint8Array(cells.buffer));
        for (const value of cells) tally.sum += value;
        tally.bound(values);
      });
    }
    case "decimal":
      return decimalWriter(type.scale);
    default: {
      const data = new IntegerRunEncoder("signed");
      return new DirectWriter(ENCODING.directV2, { data }, (values, tally) => {
        for (const value of values) {
          if (typeof value === "bigint") data.addLong(value);
          else data.add(value as number);
        }
        tally.bound(values);
      });
    }
  }
}

function decimalWriter(scale: number): ValueWriter {
  const [data, secondary] = [new ByteOutput(), new IntegerRunEncoder("signed")];
  return new DirectWriter(ENCODING.directV2, { data, secondary }, (values, tally) => {
    for (const value of values as readonly bigint[]) {
      let zigzag = value < 0 ? -2 * Number(value) - 1 : 2 * Number(value);
      if (zigzag >= 2 ** 52) {
        let rest = value < 0 ? -2n * value - 1n : 2n * value;
        for (; rest >= 2n ** 45n; rest >>= 7n) data.byte(Number(rest & 127n) | 128);
        zigzag = Number(rest);
      }
      data.varint(zigzag | 0, Math.floor(zigzag / WORD));
      secondary.add(scale);
    }
    tally.bound(values);
  });
}
