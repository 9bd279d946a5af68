/**
 * An ORC timestamp is what a clock showed: it counts from the start of 2015 in the writer's zone, and is meant to show the
 * same in the reader's. Java's writers also count days before October 1582 by the Julian calendar.
 */
import { SECONDS_PER_DAY } from "../../sql/functions/temporal/calendar.js";
import type { Zone } from "../../sql/functions/temporal/zones.js";

const START_OF_2015 = 1_420_070_400;
export const START_OF_1900 = -2_208_988_800;
const FIRST_GREGORIAN_DAY = -141_427;

/** The second, since 1970, from which a writer in this zone counts. */
export function epochIn(zone: Zone): number {
  return START_OF_2015 - zone.offsetAt(START_OF_2015 - zone.offsetAt(START_OF_2015));
}

/** Java's old time zones know nothing before 1900, and take today's winter time for all of it. */
export function javaOffset(zone: Zone, second: number): number {
  if (second >= START_OF_1900) return zone.offsetAt(second);
  const [january, july] = [1_893_456_000, 1_909_094_400];
  return Math.min(zone.offsetAt(january), zone.offsetAt(july));
}

/** The day that has the same year, month and day in our calendar. The two drift apart by three days in four centuries. */
export function dayFromHybrid(day: number): number {
  if (day >= FIRST_GREGORIAN_DAY) return day;
  const century = Math.floor((4 * (day + 719_470) + 3) / 146_100);
  return day - (century - Math.floor(century / 4) - 2);
}

export function secondFromHybrid(second: number): number {
  const day = Math.floor(second / SECONDS_PER_DAY);
  return second + (dayFromHybrid(day) - day) * SECONDS_PER_DAY;
}
