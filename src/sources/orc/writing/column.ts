import { innerTypes, type DataType } from "../../../sql/types/data-type.js";
import type { Value } from "../../../sql/types/value.js";
import { ENCODING } from "../layout.js";
import type { Mark } from "./byte-output.js";
import { BitRunEncoder } from "./byte-runs.js";
import { IntegerRunEncoder } from "./integer-runs.js";
import { numberWriter } from "./numbers.js";
import { Tally } from "./statistics.js";
import { bytesWriter, StringWriter } from "./strings.js";
import { timestampWriter, type Zones } from "./timestamps.js";
import { DirectWriter, type Encoded, type ValueWriter } from "./values.js";

export interface ColumnSettings {
  readonly zones: Zones;
  readonly dictionaryThreshold: number;
}

/** What a row group's marks and statistics cost in memory. */
const GROUP_BYTES = 256;

/** One column of one stripe. */
export class ColumnWriter {
  /** One for each row group. */
  readonly tallies: Tally[] = [];
  private readonly children: readonly ColumnWriter[];
  private readonly values: ValueWriter;
  private readonly present: BitRunEncoder = new BitRunEncoder();
  private readonly presentMarks: Mark[] = [];

  constructor(
    readonly type: DataType,
    settings: ColumnSettings,
  ) {
    this.children = innerTypes(type).map((inner) => new ColumnWriter(inner, settings));
    this.values = valueWriter(type, this.children, settings);
  }

  /** This one and all below it, in the order of their numbers. */
  all(): ColumnWriter[] {
    return [this, ...this.children.flatMap((child) => child.all())];
  }

  get size(): number {
    return this.values.size + this.present.size + GROUP_BYTES * this.tallies.length;
  }

  startGroup(): void {
    this.tallies.push(new Tally());
    this.presentMarks.push(this.present.mark());
    this.values.startGroup();
  }

  write(values: readonly Value[]): void {
    const tally = this.tallies[this.tallies.length - 1];
    for (const value of values) this.present.add(value !== null);
    const given = values.includes(null) ? values.filter((value) => value !== null) : values;
    tally.count += given.length;
    tally.hasNull ||= given.length < values.length;
    this.values.write(given, tally);
  }

  finish(): Encoded {
    const encoded = this.values.finish();
    if (!this.tallies.some(({ hasNull }) => hasNull)) return encoded;
    const present = { kind: "present", bytes: this.present.finish(), marks: this.presentMarks } as const;
    return { ...encoded, streams: [present, ...encoded.streams] };
  }
}

function valueWriter(type: DataType, children: readonly ColumnWriter[], settings: ColumnSettings): ValueWriter {
  const writeParts = (values: readonly Value[]): void =>
    children.forEach((child, at) => child.write(values.map((parts) => (parts as Value[])[at])));
  switch (type.kind) {
    case "struct":
      return new DirectWriter(ENCODING.direct, {}, writeParts);
    case "array":
    case "map": {
      const length = new IntegerRunEncoder("unsigned");
      return new DirectWriter(ENCODING.directV2, { length }, (lists) => {
        const elements: Value[] = [];
        for (const list of lists as readonly Value[][]) {
          length.add(list.length);
          for (const element of list) elements.push(element);
        }
        if (type.kind === "map") writeParts(elements);
        else children[0].write(elements);
      });
    }
    case "string":
      return new StringWriter(settings.dictionaryThreshold);
    case "binary":
      return bytesWriter();
    case "timestamp":
      return timestampWriter(settings.zones);
    default:
      return numberWriter(type);
  }
}
