/** Where a file can be read in two ways, the options decide, and a warning names the one that gives the other way. */
import type { Field } from "../../sql/types/data-type.js";
import type { CsvFile } from "./csv-file.js";
import type { Spoiler } from "./inference.js";
import { layoutAdvice, splitAll } from "./layout-advice.js";
import { valueAdvice } from "./value-advice.js";

const SAMPLED_RECORDS = 300;

export function adviceOnLayout(csv: CsvFile): string | undefined {
  const advice = layoutAdvice(csv.sample(SAMPLED_RECORDS), csv.options);
  return advice && `${csv.path} ${advice}`;
}

/** @param spoilers From inference. Without them, a STRING is what the user asked for. */
export function adviceOnValues(csv: CsvFile, schema: readonly Field[], spoilers?: readonly Spoiler[]): string[] {
  const { path, options } = csv;
  const rows = splitAll(csv.sample(SAMPLED_RECORDS), options);
  const data = rows.slice(options.header ? 1 : 0);
  // One option often settles many columns.
  const byRemedy = new Map<string, string>();
  for (const [place, column] of schema.filter(({ name }) => name !== options.corruptColumn).entries()) {
    if (column.type.kind === "string" && !spoilers) continue;
    const early = data.flatMap((row) => row[place] || []).filter((text) => text !== options.nullValue);
    const late = spoilers?.filter((spoiler) => spoiler.place === place) ?? [];
    const advice = valueAdvice(column.type, [...early, ...late.map(({ text }) => text)], options);
    if (!advice || byRemedy.has(advice.remedy)) continue;
    const { what, example, remedy } = advice;
    const file = early.includes(example) ? path : late.find(({ text }) => text === example)?.path;
    byRemedy.set(remedy, `${file} has ${what} '${example}' in the column ${column.name}. ${remedy}.`);
  }
  const padding = options.header ? paddingAdvice(rows[0]) : undefined;
  return [...(padding ? [`${path} ${padding}`] : []), ...byRemedy.values()];
}

function paddingAdvice(names: readonly (string | null)[]): string | undefined {
  const remedy = (side: string): string => `To drop such spaces, set the option ignore${side}WhiteSpace.`;
  if (names.length < 2) return undefined;
  if (names.slice(1).every((name) => name?.startsWith(" ")))
    return `has a space after each separator. ${remedy("Leading")}`;
  return names.every((name) => name?.endsWith(" ")) ? `has a space after each name. ${remedy("Trailing")}` : undefined;
}
