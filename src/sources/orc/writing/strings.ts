import type { Value } from "../../../sql/types/value.js";
import { ENCODING } from "../layout.js";
import { ByteOutput } from "./byte-output.js";
import { IntegerRunEncoder } from "./integer-runs.js";
import { Tally } from "./statistics.js";
import { DirectWriter, type Encoded, type ValueWriter } from "./values.js";

/** So many values show whether a dictionary pays. */
const TRIAL_VALUES = 10_000;
/** What a dictionary's entry and a value's code cost in memory, besides the text. */
const [ENTRY_BYTES, CODE_BYTES] = [64, 8];

export function bytesWriter(): ValueWriter {
  const [data, length] = [new ByteOutput(), new IntegerRunEncoder("unsigned")];
  return new DirectWriter(ENCODING.directV2, { data, length }, (values, tally) => {
    const before = data.size;
    for (const value of values as readonly (string | Uint8Array)[]) {
      if (typeof value !== "string") data.append(value);
      length.add(typeof value === "string" ? data.text(value) : value.length);
    }
    tally.sum += data.size - before;
  });
}

/** Starts with a dictionary, and gives it up if too many of the stripe's first values differ. */
export class StringWriter implements ValueWriter {
  private codeOf: Map<string, number> = new Map();
  private lengths: number[] = [];
  private groups: number[][] = [];
  private count: number = 0;
  private textBytes: number = 0;
  private direct: ValueWriter | undefined;

  /** @param threshold The greatest share of distinct values for which a dictionary is kept. */
  constructor(private readonly threshold: number) {}

  get size(): number {
    return this.direct?.size ?? this.textBytes + ENTRY_BYTES * this.codeOf.size + CODE_BYTES * this.count;
  }

  startGroup(): void {
    if (this.direct) this.direct.startGroup();
    else this.groups.push([]);
  }

  write(values: readonly Value[], tally: Tally): void {
    tally.bound(values);
    if (this.direct) return this.direct.write(values, tally);
    const codes = this.groups[this.groups.length - 1];
    for (const value of values as readonly string[]) {
      let code = this.codeOf.get(value);
      if (code === undefined) {
        this.codeOf.set(value, (code = this.lengths.push(Buffer.byteLength(value)) - 1));
        this.textBytes += this.lengths[code];
      }
      codes.push(code);
      tally.sum += this.lengths[code];
    }
    const wasOnTrial = this.count < TRIAL_VALUES;
    this.count += values.length;
    if (wasOnTrial && this.count >= TRIAL_VALUES) this.judge();
  }

  finish(): Encoded {
    if (!this.direct) this.judge();
    if (this.direct) return this.direct.finish();
    const entries = Array.from(this.codeOf, ([text, code]) => ({ bytes: Buffer.from(text), code }));
    entries.sort((a, b) => Buffer.compare(a.bytes, b.bytes));
    const [data, lengths] = [new IntegerRunEncoder("unsigned"), new IntegerRunEncoder("unsigned")];
    const ranks = new Int32Array(entries.length);
    entries.forEach(({ bytes, code }, rank) => {
      ranks[code] = rank;
      lengths.add(bytes.length);
    });
    const marks = this.groups.map((codes) => {
      const mark = data.mark();
      for (const code of codes) data.add(ranks[code]);
      return mark;
    });
    return {
      encoding: ENCODING.dictionaryV2,
      dictionarySize: entries.length,
      streams: [
        { kind: "data", bytes: data.finish(), marks },
        { kind: "length", bytes: lengths.finish(), marks: [] },
        { kind: "dictionary", bytes: Buffer.concat(entries.map(({ bytes }) => bytes)), marks: [] },
      ],
    };
  }

  private judge(): void {
    if (this.count > 0 && this.codeOf.size <= this.threshold * this.count) return;
    const texts = [...this.codeOf.keys()];
    this.direct = bytesWriter();
    for (const codes of this.groups) {
      const values = codes.map((code) => texts[code]);
      this.direct.startGroup();
      this.direct.write(values, new Tally());
    }
    [this.codeOf, this.lengths, this.groups] = [new Map<string, number>(), [], []];
  }
}
