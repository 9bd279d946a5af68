/** Time zones by Java's names and rules. Offsets are seconds east of UTC. */
import { SqlError } from "../../errors.js";
import { DAYS_PER_400_YEARS, floorDiv, MICROS, padded, SECONDS_PER_DAY } from "./calendar.js";

export interface Zone {
  readonly id: string;
  /** Set if the offset never changes. */
  readonly fixedOffset?: number;
  offsetAt(epochSecond: number): number;
}

export const UTC: Zone = fixedZone("UTC", 0);

const SHORT_IDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ACT: "Australia/Darwin",
    AET: "Australia/Sydney",
    AGT: "America/Argentina/Buenos_Aires",
    ART: "Africa/Cairo",
    AST: "America/Anchorage",
    BET: "America/Sao_Paulo",
    BST: "Asia/Dhaka",
    CAT: "Africa/Harare",
    CNT: "America/St_Johns",
    CST: "America/Chicago",
    CTT: "Asia/Shanghai",
    EAT: "Africa/Addis_Ababa",
    ECT: "Europe/Paris",
    EST: "-05:00",
    HST: "-10:00",
    IET: "America/Indiana/Indianapolis",
    IST: "Asia/Kolkata",
    JST: "Asia/Tokyo",
    MIT: "Pacific/Apia",
    MST: "-07:00",
    NET: "Asia/Yerevan",
    NST: "Pacific/Auckland",
    PLT: "Asia/Karachi",
    PNT: "America/Phoenix",
    PRT: "America/Puerto_Rico",
    PST: "America/Los_Angeles",
    SST: "Pacific/Guadalcanal",
    VST: "Asia/Ho_Chi_Minh",
  }),
);

const OFFSET = /^(UTC|GMT|UT|)([+-])(?:(\d\d?)(?::(\d\d?)|:(\d\d):(\d\d))?|(\d\d)(\d\d)(\d\d)?)$/;
export const MAX_OFFSET = 18 * 3600;
const MAX_REMEMBERED = 5000;
const known = new Map<string, Zone | undefined>();

export function findZone(name: string): Zone | undefined {
  if (!known.has(name)) {
    if (known.size >= MAX_REMEMBERED) known.clear();
    known.set(name, readZone(SHORT_IDS.get(name) ?? name));
  }
  return known.get(name);
}

export function zoneOf(name: string): Zone {
  const zone = findZone(name);
  if (zone) return zone;
  throw new SqlError(
    "INVALID_TIMEZONE",
    `'${name}' is no time zone. Give a region such as 'Europe/Paris', or an offset from '-18:00' to '+18:00'.`,
  );
}

function readZone(id: string): Zone | undefined {
  if (/^(Z|UT|(Etc\/)?(UTC|GMT))$/.test(id)) return fixedZone(id, 0);
  const match = OFFSET.exec(id);
  if (!match) return /^[A-Z][\w+-]*(\/[A-Z][\w+-]*)*$/.test(id) ? regionZone(id) : undefined;
  const [, prefix, sign, ...digits] = match;
  const [hours, minutes = 0, seconds = 0] = digits.filter((part) => part !== undefined).map(Number);
  const size = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || size > MAX_OFFSET) return undefined;
  if (size === 0) return fixedZone(prefix || "Z", 0);
  const offset = sign === "-" ? -size : size;
  return fixedZone(prefix + offsetText(offset), offset);
}

/** `+05:30`, with seconds only if there are any. */
export function offsetText(offset: number): string {
  const size = Math.abs(offset);
  const seconds = size % 60 === 0 ? "" : `:${padded(size % 60)}`;
  return `${offset < 0 ? "-" : "+"}${padded(Math.floor(size / 3600))}:${padded(Math.floor(size / 60) % 60)}${seconds}`;
}

export function fixedZone(id: string, offset: number): Zone {
  return { id, fixedOffset: offset, offsetAt: () => offset };
}

/** About six days, in which no zone changes twice. */
const SPAN = 2 ** 19;
const CYCLE = DAYS_PER_400_YEARS * SECONDS_PER_DAY;

interface Span {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

/** Asking Intl takes microseconds, so its answers are kept for a span of time each. */
function regionZone(id: string): Zone | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone: id, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  const { timeZone } = format.resolvedOptions();
  if (timeZone !== id && timeZone.toLowerCase() === id.toLowerCase()) return undefined;
  const ask = (second: number): number => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /([+−-])(\d\d):(\d\d)(?::(\d\d))?$/.exec(format.format(second * 1000)) ?? [];
    return (sign === "+" || !sign ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  };
  const spans = new Map<number, Span>();
  return {
    id,
    offsetAt(epochSecond) {
      // No zone changed before 1800, and the rules of the far future repeat with the calendar.
      const second = epochSecond > 2 * CYCLE ? CYCLE + (epochSecond % CYCLE) : Math.max(epochSecond, -CYCLE);
      const index = Math.floor(second / SPAN);
      let span = spans.get(index);
      if (!span) spans.set(index, (span = spanFrom(index * SPAN, ask)));
      return second < span.change ? span.before : span.after;
    },
  };
}

function spanFrom(start: number, ask: (second: number) => number): Span {
  const before = ask(start);
  const after = ask(start + SPAN);
  let last = start;
  for (let step = SPAN / 2; step >= 1 && before !== after; step /= 2) {
    if (ask(last + step) === before) last += step;
  }
  return { before, change: last + 1, after };
}

export function offsetOf(instant: bigint, zone: Zone): number {
  return zone.fixedOffset ?? zone.offsetAt(Number(floorDiv(instant, MICROS.second)));
}

/** What the zone's clocks show at an instant. */
export function toLocal(instant: bigint, zone: Zone): bigint {
  return instant + BigInt(offsetOf(instant, zone) * 1e6);
}

/** A time that the clocks skip moves on by the gap. One that they repeat is the first, unless `preferred` says the second. */
export function toInstant(local: bigint, zone: Zone, preferred?: number): bigint {
  return (
    local - BigInt((zone.fixedOffset ?? localOffset(Number(floorDiv(local, MICROS.second)), zone, preferred)) * 1e6)
  );
}

function localOffset(second: number, zone: Zone, preferred: number | undefined): number {
  const before = zone.offsetAt(second - SECONDS_PER_DAY);
  const after = zone.offsetAt(second + SECONDS_PER_DAY);
  if (before === after || zone.offsetAt(second - after) !== after) return before;
  return preferred === after || zone.offsetAt(second - before) !== before ? after : before;
}
