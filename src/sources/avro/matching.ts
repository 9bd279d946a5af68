import { SqlError } from "../../sql/errors.js";

/** How the fields of a struct find those of a record. */
export interface Matching {
  readonly byPosition: boolean;
  readonly caseSensitive: boolean;
}

/** Makes a function from the name and place of a struct's field to its place among `fields`, or -1. */
export function fieldFinder(
  fields: readonly { readonly name: string }[],
  { byPosition, caseSensitive }: Matching,
): (name: string, place: number) => number {
  if (byPosition) return (_, place) => (place < fields.length ? place : -1);
  const keyOf = (name: string): string => (caseSensitive ? name : name.toLowerCase());
  const keys = fields.map(({ name }) => keyOf(name));
  return (name) => {
    const place = keys.indexOf(keyOf(name));
    if (place === keys.lastIndexOf(keyOf(name))) return place;
    throw new SqlError(
      "COLUMN_ALREADY_EXISTS",
      `An Avro record has several fields that could be \`${name}\`. Set spark.sql.caseSensitive to true to tell them apart.`,
    );
  };
}

export function pathTo(outer: string, name: string): string {
  return outer === "" ? name : `${outer}.${name}`;
}
