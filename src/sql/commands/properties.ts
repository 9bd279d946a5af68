import type { Described } from "../catalog/records.js";
import { SqlError } from "../errors.js";
import type { Alteration, Properties } from "../syntax/table-statement.js";

const RESERVED = new Map([
  ["location", "Use the LOCATION clause."],
  ["provider", "Use the USING clause."],
  ["external", "Give the table a LOCATION."],
  ["owner", "It is the user who creates it."],
]);

/** The property `comment` is the comment. */
export function withProperties<Record extends Described>(record: Record, { comment, ...others }: Properties): Record {
  for (const key of Object.keys(others)) {
    const remedy = RESERVED.get(key);
    if (remedy)
      throw new SqlError("UNSUPPORTED_FEATURE.SET_TABLE_PROPERTY", `${key} cannot be set as a property. ${remedy}`);
  }
  return { ...record, comment: comment ?? record.comment, properties: { ...record.properties, ...others } };
}

/** Nothing if the change is of another kind. */
export function withPropertiesChanged<Record extends Described>(
  record: Record,
  change: Alteration,
): Record | undefined {
  if (change.kind === "setProperties") return withProperties(record, change.properties);
  if (change.kind !== "unsetProperties") return undefined;
  const properties = Object.fromEntries(
    Object.entries(record.properties).filter(([key]) => !change.keys.includes(key)),
  );
  return { ...record, properties, comment: change.keys.includes("comment") ? undefined : record.comment };
}
