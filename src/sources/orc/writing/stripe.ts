import type { StructType } from "../../../sql/types/data-type.js";
import type { Value } from "../../../sql/types/value.js";
import type { Pack } from "../compression.js";
import { STREAM_KINDS, type StreamKind } from "../layout.js";
import { message, varints } from "../protobuf.js";
import { ColumnWriter, type ColumnSettings } from "./column.js";
import { Tally } from "./statistics.js";

export interface WrittenStripe {
  readonly index: readonly Buffer[];
  readonly data: readonly Buffer[];
  readonly footer: Buffer;
  readonly rows: number;
  /** By column. */
  readonly tallies: readonly Tally[];
}

interface PackedStream {
  readonly id: number;
  readonly kind: StreamKind;
  readonly bytes: Buffer;
}

export class StripeWriter {
  private readonly columns: readonly ColumnWriter[];
  private rows: number = 0;

  constructor(
    schema: StructType,
    readonly settings: ColumnSettings & { readonly groupRows: number },
  ) {
    this.columns = new ColumnWriter(schema, settings).all();
  }

  get size(): number {
    return this.columns.reduce((sum, { size }) => sum + size, 0);
  }

  write(rows: readonly Value[][]): void {
    const { groupRows } = this.settings;
    for (let done = 0; done < rows.length;) {
      if (this.rows % groupRows === 0) for (const column of this.columns) column.startGroup();
      const part = rows.slice(done, done + groupRows - (this.rows % groupRows));
      this.columns[0].write(part);
      this.rows += part.length;
      done += part.length;
    }
  }

  finish(pack: Pack): WrittenStripe {
    const [index, data]: PackedStream[][] = [[], []];
    const encodings: Buffer[] = [];
    const tallies = this.columns.map((column, id) => {
      const { encoding, dictionarySize, streams } = column.finish();
      const packed = streams.map((stream) => ({ ...stream, ...pack(stream.bytes), id }));
      const entries = column.tallies.map((tally, group) => {
        const positions = packed.flatMap(({ marks, positionOf }) =>
          marks.length === 0 ? [] : [...positionOf(marks[group][0]), ...marks[group].slice(1)],
        );
        return message({ 1: varints(positions), 2: tally.encoded(column.type) });
      });
      index.push({ id, kind: "index", bytes: pack(message({ 1: entries })).bytes });
      data.push(...packed);
      encodings.push(message({ 1: encoding, 2: dictionarySize }));
      const whole = column.tallies.reduce((sum, tally) => sum.add(tally), new Tally());
      whole.bytesOnDisk = packed.reduce((sum, { bytes }) => sum + bytes.length, 0);
      return whole;
    });
    const streams = [...index, ...data].map(({ id, kind, bytes }) =>
      message({ 1: STREAM_KINDS.indexOf(kind), 2: id, 3: bytes.length }),
    );
    return {
      index: index.map(({ bytes }) => bytes),
      data: data.map(({ bytes }) => bytes),
      footer: pack(message({ 1: streams, 2: encodings, 3: this.settings.zones.stripe.id })).bytes,
      rows: this.rows,
      tallies,
    };
  }
}
