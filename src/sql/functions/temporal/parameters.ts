/** What the temporal functions share in taking their arguments and naming their columns. */
import { constantOf } from "../../plan/constant.js";
import type { Expr } from "../../plan/expr.js";
import { TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import type { Common, TypeClass } from "../entry.js";
import { oneOf, typeClass } from "../type-classes.js";
import { isTimestamp } from "./clock.js";
import { orElse } from "./computation.js";

export const ANY_TIMESTAMP: TypeClass = oneOf(TIMESTAMP, TIMESTAMP_NTZ);
/** Takes no date and no text. */
export const ONLY_TIMESTAMPS: TypeClass = typeClass(ANY_TIMESTAMP.description, isTimestamp, TIMESTAMP);

/** Undefined if it is null, differs between rows, or fails. */
export function constantText(arg: Expr): string | undefined {
  const value = orElse(undefined, () => constantOf(arg));
  return typeof value === "string" ? value : undefined;
}

/** Spark's column names show the arguments that were left out. */
export function labelWithDefaults(...defaults: string[]): Common["label"] {
  return (labels, name) => `${name}(${[...labels, ...defaults.slice(labels.length)].join(", ")})`;
}
