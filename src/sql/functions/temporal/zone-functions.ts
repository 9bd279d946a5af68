/** Functions of time zones and of the present. */
import { text } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { DATE, STRING, TIMESTAMP, TIMESTAMP_NTZ, type DataType } from "../../types/data-type.js";
import { defineFunctions, type FunctionEntry } from "../entry.js";
import { ANY } from "../type-classes.js";
import { checkedTimestamp } from "./calendar.js";
import { converted, instantOf, localOf, NOW, retyped } from "./clock.js";
import { scripted } from "./computation.js";
import { constantText } from "./parameters.js";
import { findZone, toInstant, toLocal, zoneOf } from "./zones.js";

const byRow = scripted("in_zone", (direction: "local" | "instant") => {
  const convert = direction === "local" ? toLocal : toInstant;
  return (at: bigint, name: string) => checkedTimestamp(convert(at, zoneOf(name)));
});

/** For a zone that is an argument. */
export function acrossZone(direction: "local" | "instant", value: Expr, name: Expr, type: DataType): Expr {
  const zone = findZone(constantText(name) ?? "");
  if (!zone) return byRow(type, [value, name], direction);
  return retyped((direction === "local" ? localOf : instantOf)(value, zone), type);
}

function present(summary: string, type: DataType): FunctionEntry {
  return { summary, usage: "", args: [], bind: (_, { settings }) => converted(NOW, type, settings.timeZone) };
}

const today: FunctionEntry = { ...present("The date on which the query began.", DATE), label: () => "current_date()" };
const now = present("The time at which the query began.", TIMESTAMP);

export const zoneFunctions = defineFunctions({
  current_date: today,
  curdate: today,
  current_timestamp: now,
  now,
  localtimestamp: present("What the session's clock showed when the query began.", TIMESTAMP_NTZ),
  current_timezone: {
    summary: "The session's time zone.",
    usage: "",
    args: [],
    bind: (_, { settings }) => text(settings.timeZone),
  },
  from_utc_timestamp: {
    summary: "Moves a timestamp forward by a zone's offset from UTC.",
    usage: "timestamp, 'timezone'",
    args: [TIMESTAMP, STRING],
    bind: ([instant, zone]) => acrossZone("local", instant, zone, TIMESTAMP),
  },
  to_utc_timestamp: {
    summary: "Moves a timestamp back by a zone's offset from UTC.",
    usage: "timestamp, 'timezone'",
    args: [TIMESTAMP, STRING],
    bind: ([local, zone]) => acrossZone("instant", local, zone, TIMESTAMP),
  },
  convert_timezone: {
    summary: "What one zone's clocks show when those of another, by default the session's, show the given time.",
    usage: "[sourceTz, ]targetTz, sourceTs",
    args: [STRING, ANY, TIMESTAMP_NTZ],
    optional: 1,
    label: (labels, name) => `${name}(${labels.length === 2 ? "current_timezone(), " : ""}${labels.join(", ")})`,
    bind(args, context) {
      if (args.length === 2) return context.call(context.name, text(context.settings.timeZone), ...args);
      const [source, target, local] = args;
      return acrossZone(
        "local",
        acrossZone("instant", local, source, TIMESTAMP),
        context.cast(target, STRING),
        TIMESTAMP_NTZ,
      );
    },
  },
});
