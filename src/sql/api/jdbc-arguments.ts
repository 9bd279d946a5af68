import { types } from "node:util";
import { FiresteelError } from "../../config/errors.js";
import type { Options } from "./options.js";

export type JdbcBound = number | bigint | string | Date;

/** The arguments of `read.jdbc` or `write.jdbc` as options. An error shows none of them, as any may hold a password. */
export function jdbcOptions(url: string, table: string, rest: readonly unknown[]): Options {
  const [first, lower, upper, numPartitions] = rest;
  const bound = (value: unknown): string => (types.isDate(value) ? value.toISOString() : String(value));
  let [division, properties]: [object, unknown] = [{}, first];
  if (Array.isArray(first)) [division, properties] = [{ predicates: JSON.stringify(first) }, rest[1]];
  if (typeof first === "string" && rest.length >= 4) {
    division = { partitionColumn: first, lowerBound: bound(lower), upperBound: bound(upper), numPartitions };
    properties = rest[4];
  }
  if (typeof url !== "string" || typeof table !== "string" || typeof (properties ?? {}) !== "object") {
    throw new FiresteelError(
      "INVALID_PARAMETER_VALUE",
      "jdbc takes a URL, a table and an object of properties. To read in parts, put before the properties either " +
        "an array of conditions, or a column, two bounds and a number of partitions.",
    );
  }
  const given = (properties instanceof Map ? Object.fromEntries(properties) : properties) as Options | undefined;
  return { ...given, ...division, url, dbtable: table };
}
