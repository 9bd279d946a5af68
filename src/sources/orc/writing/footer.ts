/** The end of a file. The numbers are those of fields in orc_proto.proto. */
import { innerTypes, typeName, type DataType, type StructType } from "../../../sql/types/data-type.js";
import type { Compression, Pack } from "../compression.js";
import { CALENDAR, CODECS, MAGIC, SPARK_TYPE, TYPE_KINDS, type TypeKind } from "../layout.js";
import { message, varints } from "../protobuf.js";
import { Tally } from "./statistics.js";
import type { WrittenStripe } from "./stripe.js";

const FORMAT_VERSION = [0, 12];
/** Tells readers that it has none of the faults that were mended in Java's writer. */
const WRITER_VERSION = 9;

const DISGUISES: Partial<Record<DataType["kind"], TypeKind>> = {
  timestamp_ntz: "bigint",
  dayTime: "bigint",
  yearMonth: "int",
};

export class FooterWriter {
  private readonly types: readonly DataType[];
  private readonly tallies: readonly Tally[];
  private readonly stripes: Buffer[] = [];
  private readonly stripeStatistics: Buffer[] = [];
  private end: number = MAGIC.length;

  constructor(schema: StructType) {
    this.types = flattened(schema);
    this.tallies = this.types.map(() => new Tally());
  }

  add({ index, data, footer, rows, tallies }: WrittenStripe): void {
    const [indexBytes, dataBytes] = [index, data].map((parts) => parts.reduce((sum, { length }) => sum + length, 0));
    this.stripes.push(message({ 1: this.end, 2: indexBytes, 3: dataBytes, 4: footer.length, 5: rows }));
    this.stripeStatistics.push(message({ 1: this.encoded(tallies) }));
    tallies.forEach((tally, id) => this.tallies[id].add(tally));
    this.end += indexBytes + dataBytes + footer.length;
  }

  finish({ codec, blockBytes }: Compression, pack: Pack, groupRows: number): Buffer {
    const statistics = pack(message({ 1: this.stripeStatistics })).bytes;
    const footer = pack(
      message({
        1: MAGIC.length,
        2: this.end,
        3: this.stripes,
        4: this.types.map(described),
        6: this.tallies[0].count,
        7: this.encoded(this.tallies),
        8: groupRows,
        11: CALENDAR.proleptic,
        12: "Firesteel",
      }),
    ).bytes;
    const postscript = message({
      1: footer.length,
      2: CODECS.indexOf(codec),
      3: blockBytes,
      4: varints(FORMAT_VERSION),
      5: statistics.length,
      6: WRITER_VERSION,
      8000: MAGIC,
    });
    return Buffer.concat([statistics, footer, postscript, Buffer.of(postscript.length)]);
  }

  private encoded(tallies: readonly Tally[]): Buffer[] {
    return tallies.map((tally, id) => tally.encoded(this.types[id]));
  }
}

function flattened(type: DataType): DataType[] {
  return [type, ...innerTypes(type).flatMap(flattened)];
}

function described(type: DataType, id: number): Buffer {
  let next = id + 1;
  const children = innerTypes(type).map((inner) => {
    const own = next;
    next += flattened(inner).length;
    return own;
  });
  const disguise = DISGUISES[type.kind];
  return message({
    1: TYPE_KINDS.indexOf(disguise ?? (type.kind as TypeKind)),
    2: children.length > 0 ? varints(children) : undefined,
    3: type.kind === "struct" ? type.fields.map(({ name }) => name) : [],
    ...(type.kind === "decimal" && { 5: type.precision, 6: type.scale }),
    7: disguise && message({ 1: SPARK_TYPE, 2: typeName(type) }),
  });
}
