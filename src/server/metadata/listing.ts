import { parseType } from "../../sql/parser/parse.js";
import { field, STRING } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { resultOf, type Result } from "../results/cursor.js";

export type Entry = Readonly<Record<string, Value | undefined>>;

/** @param columns As `NAME` for text or `NAME:type`, with spaces between. What an entry leaves out is null. */
export function listing(columns: string, entries: readonly Entry[] = []): Result {
  const fields = columns
    .split(/\s+/)
    .map((column) => column.split(":"))
    .map(([name, type]) => field(name, type ? parseType(type) : STRING));
  return resultOf(
    fields,
    entries.map((entry) => fields.map(({ name }) => entry[name] ?? null)),
  );
}
