/** Divides a table by ranges of one column. The first and last are open, so every row is in exactly one. */
import { warn } from "../../config/log.js";
import { checkPartitionCount } from "../../rdd/arguments.js";
import { parseDate, parseTimestamp, parseTimestampNtz } from "../../sql/functions/temporal/datetime-text.js";
import type { Zone } from "../../sql/functions/temporal/zones.js";
import { DAY_MILLIS } from "../../sql/rows/reading.js";
import { isNumeric, typeSql } from "../../sql/types/data-type.js";
import type { Column, Dialect } from "./dialect.js";
import { encoder } from "./encoding.js";
import { invalidOptions } from "./options.js";

export interface Striding {
  readonly column: Column;
  readonly lowerBound: string;
  readonly upperBound: string;
  readonly count: number;
}

/** One condition for each partition. There are none if the table is read whole. */
export function strides({ column, lowerBound, upperBound, count }: Striding, dialect: Dialect, zone: Zone): string[] {
  const [lower, upper] = [
    boundOf("lowerBound", lowerBound, column, zone),
    boundOf("upperBound", upperBound, column, zone),
  ];
  if (lower > upper) throw invalidOptions(`lowerBound (${lowerBound}) is above upperBound (${upperBound}). Swap them.`);
  const span = upper - lower;
  const partitions = Math.max(1, Math.min(checkPartitionCount(count), Number(span)));
  if (partitions < count)
    warn(`The bounds of ${column.name} are too close for ${count} partitions, so there are ${partitions}.`);
  if (partitions === 1) return [];

  // As in Spark, what the strides leave over is shared between the two ends.
  const [stride, start] = [span / BigInt(partitions), lower + ((span % BigInt(partitions)) + 1n) / 2n];
  const encode = encoder(column.type, column, dialect, zone);
  const cut = (index: number): string => {
    const value = start + stride * BigInt(index);
    if (isNumeric(column.type)) return String(value);
    return `'${String(encode(column.type.kind === "date" ? new Date(Number(value) * DAY_MILLIS) : value))}'`;
  };
  const name = dialect.quote(column.name);
  const cuts = Array.from({ length: partitions - 1 }, (_, index) => cut(index + 1));
  // Where times are compared as a clock shows them, one that goes back would make ranges overlap.
  if (column.type.kind === "timestamp" && column.comparison !== "same") cuts.sort();
  return Array.from({ length: partitions }, (_, index) => {
    if (index === 0) return `${name} < ${cuts[0]} OR ${name} IS NULL`;
    return `${name} >= ${cuts[index - 1]}${index < cuts.length ? ` AND ${name} < ${cuts[index]}` : ""}`;
  });
}

function boundOf(option: string, text: string, { name, type }: Column, zone: Zone): bigint {
  let bound: number | bigint | null;
  if (isNumeric(type)) bound = /^\s*[+-]?\d+\s*$/.test(text) ? BigInt(text) : null;
  else if (type.kind === "date") bound = parseDate(text);
  else if (type.kind === "timestamp") bound = parseTimestamp(text, zone);
  else if (type.kind === "timestamp_ntz") bound = parseTimestampNtz(text);
  else
    throw invalidOptions(`partitionColumn must be a number, a date or a timestamp, but ${name} is ${typeSql(type)}.`);
  if (bound !== null) return BigInt(bound);
  throw invalidOptions(`${option} must be a ${isNumeric(type) ? "whole number" : type.kind}, but is "${text}".`);
}
