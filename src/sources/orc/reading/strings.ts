import { isUtf8 } from "node:buffer";
import type { StripeStreams } from "./stripe.js";

export interface Strings {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
}

const MOST_BYTES = 2 ** 31 - 1;

/** @param isText Then what is not UTF-8 is replaced by U+FFFD. */
export function stringReader(streams: StripeStreams, id: number, isText: boolean): (count: number) => Strings {
  const size = streams.dictionarySize(id);
  const lengthRuns = streams.integers(id, "length", "unsigned");
  const data = streams.bytes(id, size === undefined ? "data" : "dictionary");
  const read = (count: number): Strings => {
    const lengths = lengthRuns.ints(count);
    const { starts, total } = startsOf(lengths);
    const strings = { bytes: data.take(total), starts, lengths };
    return isText ? asText(strings) : strings;
  };
  if (size === undefined) return read;

  // Its entries differ, so all but one have a byte.
  data.have(size - 1);
  if (data.bytes.length < size - 1) throw new RangeError("a dictionary is shorter than it says");
  const dictionary = read(size);
  const codes = streams.integers(id, "data", "unsigned");
  return (count) => lookUp(codes.ints(count), dictionary);
}

function startsOf(lengths: Int32Array): { starts: Int32Array; total: number } {
  const starts = new Int32Array(lengths.length);
  let total = 0;
  for (let row = 0; row < lengths.length; row++) {
    starts[row] = total;
    total += lengths[row];
  }
  if (total > MOST_BYTES) throw new RangeError("a batch of its strings takes more than 2 GiB");
  return { starts, total };
}

function lookUp(codes: Int32Array, dictionary: Strings): Strings {
  const [starts, lengths] = [new Int32Array(codes.length), new Int32Array(codes.length)];
  let total = 0;
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] >= dictionary.starts.length) throw new RangeError("a value is not in its dictionary");
    starts[row] = dictionary.starts[codes[row]];
    total += lengths[row] = dictionary.lengths[codes[row]];
  }
  if (dictionary.bytes.length <= total) return { bytes: dictionary.bytes, starts, lengths };

  // Whatever is handed on gets copied, so a large dictionary stays behind.
  const [source, bytes] = [dictionary.bytes, new Uint8Array(total)];
  for (let row = 0, at = 0; row < codes.length; row++) {
    let from = starts[row];
    starts[row] = at;
    for (const end = at + lengths[row]; at < end;) bytes[at++] = source[from++];
  }
  return { bytes, starts, lengths };
}

function asText(strings: Strings): Strings {
  const { bytes, starts, lengths } = strings;
  let isSound = isUtf8(bytes);
  // No value may start inside a character.
  for (let row = 0; row < starts.length; row++) if (lengths[row] > 0 && bytes[starts[row]] >> 6 === 2) isSound = false;
  if (isSound) return strings;
  const mended = Array.from(starts, (start, row) =>
    Buffer.from(Buffer.from(bytes.subarray(start, start + lengths[row])).toString()),
  );
  const sizes = Int32Array.from(mended, ({ length }) => length);
  return { bytes: Buffer.concat(mended), starts: startsOf(sizes).starts, lengths: sizes };
}
