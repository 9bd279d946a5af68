/** Where a file can be read in two ways, the options decide, and a warning names the one that gives the other way. */
import type { Field } from "../../sql/types/data-type.js";
import type { CsvFile } from "./csv-file.js";
import { layoutAdvice, splitAll } from "./layout-advice.js";
import { valueAdvice } from "./value-advice.js";

const SAMPLED_RECORDS = 300;

/** @param isInferred Otherwise a STRING is what the user asked for. */
export function adviceOn(csv: CsvFile, schema: readonly Field[], isInferred: boolean): string[] {
  const { path, options } = csv;
  const records = csv.sample(SAMPLED_RECORDS);
  const misplaced = layoutAdvice(records, options);
  if (misplaced) return [`${path} ${misplaced}`];

  const rows = splitAll(records, options);
  const data = rows.slice(options.header ? 1 : 0);
  const ofColumns = schema
    .filter(({ name }) => name !== options.corruptColumn)
    .flatMap((column, place) => {
      if (column.type.kind === "string" && !isInferred) return [];
      const fields = data.flatMap((row) => row[place] || []).filter((text) => text !== options.nullValue);
      return valueAdvice(column, fields, options) ?? [];
    });
  // One option often settles many columns.
  const byRemedy = new Map(ofColumns.reverse().map((advice) => [advice.slice(advice.lastIndexOf("set the")), advice]));
  return [...(options.header ? paddingAdvice(rows[0]) : []), ...byRemedy.values()].map((advice) => `${path} ${advice}`);
}

function paddingAdvice(names: readonly (string | null)[]): string[] {
  const remedy = (side: string): string => `To drop such spaces, set the option ignore${side}WhiteSpace.`;
  if (names.length < 2) return [];
  if (names.slice(1).every((name) => name?.startsWith(" ")))
    return [`has a space after each separator. ${remedy("Leading")}`];
  return names.every((name) => name?.endsWith(" ")) ? [`has a space after each name. ${remedy("Trailing")}`] : [];
}
