/**
 * Readers take a second off a time before 1970 that has milliseconds, so none can be stored in the last second of 1969.
 * A stripe that needs that second names another zone, in which the same reading of the clock is another time.
 */
import { SqlError } from "../../../sql/errors.js";
import { floorDiv, SECONDS_PER_DAY } from "../../../sql/functions/temporal/calendar.js";
import { zoneOf, type Zone } from "../../../sql/functions/temporal/zones.js";
import { containsType, innerTypes, type DataType } from "../../../sql/types/data-type.js";
import type { Value } from "../../../sql/types/value.js";
import { ENCODING } from "../layout.js";
import { epochIn, javaOffset, START_OF_1900 } from "../times.js";
import { IntegerRunEncoder } from "./integer-runs.js";
import { DirectWriter, type ValueWriter } from "./values.js";

export interface Zones {
  /** Whose clock is stored. */
  readonly machine: Zone;
  /** The one that the stripe names. */
  readonly stripe: Zone;
}

const NEAR_1970 = BigInt(2 * SECONDS_PER_DAY * 1e6);
const SPARE_ZONES = Array.from({ length: 12 }, (_, at) => [`Etc/GMT-${at + 1}`, `Etc/GMT+${at + 1}`]).flat();

export function timestampWriter(zones: Zones): ValueWriter {
  const [data, secondary] = [new IntegerRunEncoder("signed"), new IntegerRunEncoder("unsigned")];
  const epoch = epochIn(zones.stripe);
  return new DirectWriter(ENCODING.directV2, { data, secondary }, (values, tally) => {
    const shownMillis = (values as readonly bigint[]).map((value) => {
      const [second, micros] = split(value);
      const stored = storedSecond(second, zones);
      data.add((stored < 0 && micros >= 1000 ? stored + 1 : stored) - epoch);
      secondary.add(fractionOf(micros));
      return (second + zones.machine.offsetAt(second)) * 1000 + Math.floor(micros / 1000);
    });
    tally.bound(shownMillis);
  });
}

function split(value: bigint): [second: number, micros: number] {
  const number = Number(value);
  const micros = ((number % 1e6) + 1e6) % 1e6;
  if (Math.abs(number) < 9e15) return [(number - micros) / 1e6, micros];
  const second = floorDiv(value, 1_000_000n);
  return [Number(second), Number(value - second * 1_000_000n)];
}

function storedSecond(second: number, { machine, stripe }: Zones): number {
  if (stripe === machine && second >= START_OF_1900) return second;
  return second + machine.offsetAt(second) - javaOffset(stripe, second);
}

/** Nanoseconds without their last zeros, of which the three low bits count all but one. */
function fractionOf(micros: number): number {
  if (micros === 0) return 0;
  let zeros = 3;
  for (; micros % 10 === 0; micros /= 10) zeros++;
  return 8 * micros + zeros - 1;
}

/** How many of the first rows a stripe in this zone can hold. */
export function storableRows(rows: readonly Value[][], type: DataType, zones: Zones): number {
  const test = unstorableTest(type, zones);
  const first = test ? rows.findIndex(test) : -1;
  return first < 0 ? rows.length : first;
}

/** The machine's zone, unless another can hold more of the first rows. */
export function zonesFor(rows: readonly Value[][], type: DataType, machine: Zone): Zones {
  let [best, most] = [machine, storableRows(rows, type, { machine, stripe: machine })];
  for (const name of SPARE_ZONES) {
    if (most === rows.length) break;
    const count = storableRows(rows, type, { machine, stripe: zoneOf(name) });
    if (count > most) [best, most] = [zoneOf(name), count];
  }
  if (most > 0) return { machine, stripe: best };
  throw new SqlError(
    "DATETIME_OVERFLOW",
    "ORC cannot hold a row with times in the last second of every hour around the start of 1970. Cast them to TIMESTAMP_NTZ.",
  );
}

function unstorableTest(type: DataType, zones: Zones): ((value: Value) => boolean) | undefined {
  if (!containsType(type, ({ kind }) => kind === "timestamp")) return undefined;
  if (type.kind === "timestamp") {
    return (value) => {
      if (typeof value !== "bigint" || value > NEAR_1970 || value < -NEAR_1970) return false;
      const [second, micros] = split(value);
      return micros >= 1000 && storedSecond(second, zones) === -1;
    };
  }
  const tests = innerTypes(type).map((inner) => unstorableTest(inner, zones));
  const inParts = (parts: Value): boolean => Array.isArray(parts) && tests.some((test, at) => test?.(parts[at]));
  if (type.kind === "struct") return inParts;
  return (value) => Array.isArray(value) && value.some(type.kind === "map" ? inParts : (item) => tests[0]?.(item));
}
