/** What an ORC file says of itself at its end. The numbers are those of fields in orc_proto.proto. */
import { unsupported } from "../../../sql/errors.js";
import { readInput } from "../../../storage/input-bytes.js";
import type { InputFile } from "../../../storage/listing.js";
import { digestOf, readTail } from "../../files/file-tail.js";
import { LARGEST_CHUNK, unpacker, unpackWhole, type Compression, type Unpack } from "../compression.js";
import { CALENDAR, CODECS, MAGIC } from "../layout.js";
import { Message } from "../protobuf.js";
import { decoding } from "./faults.js";
import { fieldsOf, storedRoot, type StoredColumn } from "./stored-types.js";

/** Its index, its data and its own footer follow each other. */
export interface Stripe {
  readonly start: number;
  readonly footerStart: number;
  readonly end: number;
  readonly rows: number;
}

/** What is needed to decode any of a file's stripes. */
export interface Dialect {
  readonly compression: Compression;
  readonly isFromJava: boolean;
  readonly hasHybridCalendar: boolean;
}

export interface Footer {
  readonly dialect: Dialect;
  readonly root: StoredColumn;
  readonly stripes: readonly Stripe[];
  readonly rows: number;
  /** Counts the faults that were mended in Java's writer. Other writers start at 6. */
  readonly writerVersion: number;
  /** The numbers of the columns that are encrypted. */
  readonly encrypted: readonly number[];
  /** By column, still encoded. */
  readonly statistics: readonly Buffer[];
  /** By stripe, still encoded. There may be none. */
  readonly stripeStatistics: readonly Buffer[];
  /** Of the file's last bytes. */
  readonly digest: string;
}

const LARGEST_TAIL = 256 * 2 ** 20;
const ACID_COLUMNS = "operation,originaltransaction,bucket,rowid,currenttransaction,row";

export async function readFooter(file: InputFile): Promise<Footer> {
  const { path, size } = file;
  const tail = await readTail(file);
  const postscript = postscriptIn(tail);
  const { compression, writerVersion, ...places } = decoding(path, "footer", () => {
    if (!postscript) throw new RangeError("it does not end as one does");
    return settingsOf(postscript, file, size - 1 - tail[tail.length - 1]);
  });
  const { statisticsStart: start, footerStart, footerEnd } = places;
  const bytes = size - start <= tail.length ? tail.subarray(start - size) : await readInput(file, start, size);
  const unpack = await unpacker(compression);
  return decoding(path, "footer", () => {
    const footer = messageIn(bytes.subarray(footerStart - start, footerEnd - start), unpack);
    const stripes = stripesOf(footer, start);
    const isFromJava = !footer.number(9);
    const calendar = footer.number(11) || (isFromJava ? CALENDAR.hybrid : CALENDAR.proleptic);
    const stripeStatistics = messageIn(bytes.subarray(0, footerStart - start), unpack).buffers(1);
    return {
      dialect: { compression, isFromJava, hasHybridCalendar: calendar === CALENDAR.hybrid },
      root: unlessTransactional(storedRoot(footer.messages(4), path), path),
      stripes,
      rows: stripes.reduce((sum, { rows }) => sum + rows, 0),
      writerVersion,
      encrypted: (footer.message(10)?.messages(3) ?? []).map((variant) => variant.number(1) ?? 0),
      statistics: footer.buffers(7),
      stripeStatistics: stripeStatistics.length === stripes.length ? stripeStatistics : [],
      digest: digestOf(tail),
    };
  });
}

export function messageIn(bytes: Buffer, unpack: Unpack): Message {
  return new Message(unpackWhole(bytes, unpack));
}

/** The last byte gives its length. Hive 0.11 left the magic word out of it. */
function postscriptIn(tail: Buffer): Message | undefined {
  try {
    const postscript = new Message(tail.subarray(-1 - tail[tail.length - 1], -1));
    const isOne = postscript.text(8000) === MAGIC || String(postscript.numbers(4)) === "0,11";
    return isOne ? postscript : undefined;
  } catch {
    return undefined;
  }
}

interface Settings extends Pick<Footer, "writerVersion"> {
  readonly compression: Compression;
  readonly statisticsStart: number;
  readonly footerStart: number;
  readonly footerEnd: number;
}

function settingsOf(postscript: Message, { path, size }: InputFile, footerEnd: number): Settings {
  const version = postscript.numbers(4);
  if (version[0] > 0) throw unsupported(`ORC ${version.join(".")}, in which ${path} is written`, "Write it as 0.12.");
  const codec = CODECS.at(postscript.number(2) ?? 0);
  if (!codec) throw new RangeError("it names an unknown kind of compression");
  const footerStart = footerEnd - (postscript.number(1) ?? 0);
  const statisticsStart = footerStart - (postscript.number(5) ?? 0);
  if (statisticsStart < 0 || size - statisticsStart > LARGEST_TAIL)
    throw new RangeError("its footer does not fit in it");
  const blockBytes = Math.min(postscript.number(3) ?? LARGEST_CHUNK, LARGEST_CHUNK + 1);
  const writerVersion = postscript.number(6) ?? 0;
  return { compression: { codec, blockBytes }, writerVersion, statisticsStart, footerStart, footerEnd };
}

function stripesOf(footer: Message, limit: number): Stripe[] {
  let [last, total] = [0, 0];
  const stripes = footer.messages(3).map((stripe): Stripe => {
    const [start, indexBytes, dataBytes, footerBytes, rows] = [1, 2, 3, 4, 5].map((id) => stripe.number(id) ?? 0);
    const footerStart = start + indexBytes + dataBytes;
    if (start < last || footerStart + footerBytes > limit) throw new RangeError("a stripe lies outside its place");
    [last, total] = [footerStart + footerBytes, total + rows];
    return { start, footerStart, end: last, rows };
  });
  if (Number.isSafeInteger(total) && total === (footer.number(6) ?? total)) return stripes;
  throw new RangeError("its stripes do not hold as many rows as it says");
}

/** These hold events, of which some undo others and some were never committed. */
function unlessTransactional(root: StoredColumn, path: string): StoredColumn {
  if (String(fieldsOf(root).map(({ name }) => name.toLowerCase())) !== ACID_COLUMNS) return root;
  throw unsupported(`Hive's ACID tables, to which ${path} belongs`, "Have Hive copy the rows into an external table.");
}
