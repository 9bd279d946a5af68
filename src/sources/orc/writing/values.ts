/** How the values of a column that are not null become streams. */
import type { Value } from "../../../sql/types/value.js";
import type { StreamKind } from "../layout.js";
import type { Encoder, Mark } from "./byte-output.js";
import type { Tally } from "./statistics.js";

export interface Stream {
  readonly kind: StreamKind;
  readonly bytes: Buffer;
  /** One for each row group, or none for a dictionary's streams. */
  readonly marks: readonly Mark[];
}

export interface Encoded {
  readonly encoding: number;
  readonly dictionarySize?: number;
  /** In the order in which a row index lists them. */
  readonly streams: readonly Stream[];
}

/** Lasts for one stripe. */
export interface ValueWriter {
  /** The memory that it holds, roughly. */
  readonly size: number;
  startGroup(): void;
  /** Notes their bounds and sum in `tally`. */
  write(values: readonly Value[], tally: Tally): void;
  finish(): Encoded;
}

/** Writes each value to its streams at once. */
export class DirectWriter implements ValueWriter {
  private readonly streams: { kind: StreamKind; encoder: Encoder; marks: Mark[] }[];

  constructor(
    private readonly encoding: number,
    encoders: Partial<Record<StreamKind, Encoder>>,
    readonly write: ValueWriter["write"],
  ) {
    this.streams = Object.entries(encoders).map(([kind, encoder]) => ({
      kind: kind as StreamKind,
      encoder,
      marks: [],
    }));
  }

  get size(): number {
    return this.streams.reduce((sum, { encoder }) => sum + encoder.size, 0);
  }

  startGroup(): void {
    for (const { encoder, marks } of this.streams) marks.push(encoder.mark());
  }

  finish(): Encoded {
    const streams = this.streams.map(({ kind, encoder, marks }) => ({ kind, marks, bytes: encoder.finish() }));
    return { encoding: this.encoding, streams };
  }
}
