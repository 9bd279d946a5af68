/** Zones in words, for the pattern letters `z` and `v`. */
import { findZone, type Zone } from "./zones.js";

/** Where the usual short name is not made of the long one's capitals. */
const SHORT_NAMES: Readonly<Record<string, string>> = {
  "Central European Standard Time": "CET",
  "Eastern European Standard Time": "EET",
  "Western European Standard Time": "WET",
  "Moscow Standard Time": "MSK",
  "Singapore Standard Time": "SGT",
  "Hong Kong Standard Time": "HKT",
  "Brasilia Standard Time": "BRT",
  "Brasilia Summer Time": "BRST",
  "Argentina Standard Time": "ART",
  "Pakistan Standard Time": "PKT",
  "Nepal Time": "NPT",
  "Indochina Time": "ICT",
  "Western Indonesia Time": "WIB",
  "West Africa Standard Time": "WAT",
  "Coordinated Universal Time": "UTC",
};

export function zoneNamer(zone: Zone, isLong: boolean, isGeneric: boolean): (instant: bigint) => string {
  if (zone.fixedOffset !== undefined && !/UTC$|GMT$/.test(zone.id)) return () => zone.id;
  if (zone.id.endsWith("GMT")) return () => (isLong ? "Greenwich Mean Time" : "GMT");
  const namer = (style: "long" | "short"): ((instant: bigint) => string) => {
    const timeZoneName = isGeneric && zone.fixedOffset === undefined ? (`${style}Generic` as const) : style;
    const format = new Intl.DateTimeFormat("en-US", { timeZone: zone.id, timeZoneName });
    return (instant) => {
      const millis = Math.max(0, Math.min(8e15, Number(instant / 1000n)));
      return format.formatToParts(millis).find(({ type }) => type === "timeZoneName")?.value ?? zone.id;
    };
  };
  const [long, short] = [namer("long"), namer("short")];
  if (isLong) return long;
  return (instant) => {
    const name = short(instant);
    if (/^[A-Z]+$/.test(name)) return name;
    const words = long(instant);
    return words.startsWith("GMT") ? words : (SHORT_NAMES[words] ?? words.replace(/[^A-Z]/g, ""));
  };
}

/** A name for summer or winter time stands for its whole zone. */
const NAMED_ZONES: Readonly<Record<string, string>> = {
  "America/Los_Angeles": "PST|PDT|Pacific Standard Time|Pacific Daylight Time",
  "America/Denver": "MST|MDT|Mountain Standard Time|Mountain Daylight Time",
  "America/Chicago": "CST|CDT|Central Standard Time|Central Daylight Time",
  "America/New_York": "EST|EDT|Eastern Standard Time|Eastern Daylight Time",
  "America/Anchorage": "AKST|AKDT|Alaska Standard Time|Alaska Daylight Time",
  "America/Halifax": "AST|ADT|Atlantic Standard Time|Atlantic Daylight Time",
  "Europe/London": "British Summer Time",
  // Java reads these two as Bougainville's and Iceland's.
  "Pacific/Bougainville": "BST",
  "Atlantic/Reykjavik": "IST",
  "Europe/Paris": "CET|CEST|Central European Standard Time|Central European Summer Time",
  "Europe/Bucharest": "EET|EEST|Eastern European Standard Time|Eastern European Summer Time",
  "Europe/Moscow": "MSK|Moscow Standard Time",
  "Asia/Tokyo": "JST|Japan Standard Time",
  "Asia/Seoul": "KST|Korean Standard Time",
  "Asia/Singapore": "SGT|Singapore Standard Time",
  "Asia/Hong_Kong": "HKT|Hong Kong Standard Time",
  "Australia/Sydney": "AEST|AEDT|Australian Eastern Standard Time|Australian Eastern Daylight Time",
  "Pacific/Auckland": "NZST|NZDT|New Zealand Standard Time|New Zealand Daylight Time",
  UTC: "Coordinated Universal Time|Greenwich Mean Time",
};

/** The zone whose id, or else whose name in words, begins `text`, and how long that is. */
export function leadingZone(text: string, takesNames: boolean): [zone: Zone, length: number] | undefined {
  const id = /^(?:UTC|GMT|UT)?[+-]\d\d:\d\d(?::\d\d)?|^[a-z]+(?:\/[\w+-]+)+/i.exec(text)?.[0];
  if (!id && takesNames) {
    for (const [region, names] of Object.entries(NAMED_ZONES)) {
      const name = names.split("|").find((known) => text.slice(0, known.length).toLowerCase() === known.toLowerCase());
      if (name) return [findZone(region) as Zone, name.length];
    }
  }
  const written = id ?? /^[a-z]*/i.exec(text)?.[0] ?? "";
  const zone = findZone(written) ?? findZone(written.toUpperCase());
  return zone && [zone, written.length];
}
