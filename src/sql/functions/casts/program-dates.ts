import { literal, type Expr } from "../../plan/expr.js";
import { DATE, TIMESTAMP_NTZ } from "../../types/data-type.js";

const DAY_MICROS = 86_400_000_000n;

/**
 * A row gives a DATE and a TIMESTAMP_NTZ as a `Date` on UTC's clock. Beside such a value, a program's `Date` is read the
 * same way, so that it equals the value that it came from in any session's time zone.
 */
export function withDatesMatched(values: readonly Expr[]): readonly Expr[] {
  const kinds = new Set(values.filter((value) => microsOf(value) === undefined).map(({ type }) => type.kind));
  if (kinds.has("timestamp") || !(kinds.has("date") || kinds.has("timestamp_ntz"))) return values;
  return values.map((value) => {
    const micros = microsOf(value);
    if (micros === undefined) return value;
    if (kinds.has("timestamp_ntz")) return literal(micros, TIMESTAMP_NTZ);
    return micros % DAY_MICROS === 0n ? literal(Number(micros / DAY_MICROS), DATE) : value;
  });
}

function microsOf(value: Expr): bigint | undefined {
  return value.kind === "literal" && value.isProgramDate ? (value.value as bigint) : undefined;
}
