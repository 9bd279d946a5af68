import { checkedTimestamp } from "../../../sql/functions/temporal/calendar.js";
import { findZone, toInstant, UTC, zoneOf, type Zone } from "../../../sql/functions/temporal/zones.js";
import { epochIn, javaOffset, secondFromHybrid, START_OF_1900 } from "../times.js";
import { numberAt, setNumber } from "../words.js";
import type { Dialect } from "./footer.js";
import type { Selected } from "./selection.js";
import type { StripeStreams } from "./stripe.js";

/** By the three low bits of a stored fraction, which count the zeros that were dropped from its end. */
const NANOS_PER_UNIT = [1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
const FARTHEST_SECOND = 2 ** 63 / 1e6;

/** Gives microseconds, in words. */
export function timestampReader(
  streams: StripeStreams,
  { id, kind, type }: Selected,
  dialect: Dialect,
  machineZone: string,
): (count: number) => Int32Array {
  const secondRuns = streams.integers(id, "data", "signed");
  const fractionRuns = streams.integers(id, "secondary", "unsigned");
  const writer = kind === "instant" ? UTC : findZone(streams.writerZone ?? machineZone);
  if (!writer) throw new RangeError(`it was written in the unknown time zone ${streams.writerZone}`);
  const epoch = epochIn(writer);
  const move = mover(writer, kind === "instant" || type.kind === "timestamp_ntz" ? UTC : zoneOf(machineZone), dialect);

  return (count) => {
    const words = secondRuns.longs(count);
    const fractions = fractionRuns.longs(count);
    const longs = new BigInt64Array(words.buffer);
    for (let row = 0; row < count; row++) {
      const nanos = Math.floor(numberAt(fractions, row) / 8) * NANOS_PER_UNIT[fractions[2 * row] & 7];
      const stored = numberAt(words, row) + epoch;
      if (Math.abs(nanos) >= 1e9 || Math.abs(stored) > FARTHEST_SECOND)
        throw new RangeError("a timestamp is impossible");
      // Writers cut milliseconds off towards zero, and yet count the fraction upwards.
      const second = move(stored < 0 && nanos >= 1e6 ? stored - 1 : stored);
      const micros = Math.floor(nanos / 1000);
      if (Math.abs(second) < 9e9) setNumber(words, row, second * 1e6 + micros);
      else longs[row] = checkedTimestamp(BigInt(second) * 1_000_000n + BigInt(micros));
    }
    return words;
  };
}

/** From a stored second to the one at which the reader's clock shows what the writer's did. */
function mover(writer: Zone, reader: Zone, { isFromJava, hasHybridCalendar }: Dialect): (second: number) => number {
  return (second) => {
    // This also keeps apart the two hours that look alike when summer time ends.
    if (second >= START_OF_1900 && writer.offsetAt(second) === reader.offsetAt(second)) return second;
    const shown = second + (isFromJava ? javaOffset(writer, second) : writer.offsetAt(second));
    const local = hasHybridCalendar ? secondFromHybrid(shown) : shown;
    if (reader.fixedOffset !== undefined) return local - reader.fixedOffset;
    return Number(toInstant(BigInt(local) * 1_000_000n, reader) / 1_000_000n);
  };
}
