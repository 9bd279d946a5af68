/**
 * A value inside the engine: in literals, in JavaScript functions, and in rows on their way in or out. Its type says how
 * to read it.
 *
 *     boolean                                boolean
 *     tinyint, smallint, int, float, double  number
 *     bigint                                 bigint
 *     decimal                                bigint, unscaled
 *     string; binary                         string; Uint8Array
 *     date                                   number of days since 1970
 *     timestamp, timestamp_ntz               bigint of microseconds since 1970
 *     yearMonth; dayTime                     number of months; bigint of microseconds
 *     interval                               [months, days, microseconds]
 *     array; struct                          its elements; its fields by position
 *     map                                    [key, value] pairs
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Value[];

/** Digits with exactly `scale` of them after the point. */
export function decimalText(unscaled: bigint, scale: number): string {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}
