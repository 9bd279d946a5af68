/** JavaScript drops arguments that a method does not name, so `distinct("city")` would quietly mean `distinct()`. */
import { FiresteelError } from "../../config/errors.js";

/** By the methods' names: the most arguments that they take, and what someone who gives more should do. */
type Limits = Readonly<Record<string, readonly [most: 0 | 1, remedy: string]>>;

export const DATA_FRAME_ARGUMENTS: Limits = {
  "filter where": [1, "Combine conditions with and(). For values in SQL, use spark.sql with parameters."],
  distinct: [0, "Use dropDuplicates(names), or select the columns first."],
  count: [0, "Use agg(F.count(name)), or filter first."],
  "collect first": [0, "Use take(n), or select the columns first."],
  limit: [1, "Use offset(n).limit(n)."],
  "union unionAll intersect intersectAll except exceptAll subtract crossJoin": [1, "Call it for each DataFrame."],
  "withColumns withColumnsRenamed": [1, "Give an object, with a property for each column."],
  coalesce: [1, "It sets the number of partitions. For the first value that is not null, use F.coalesce."],
};

export const GROUPED_DATA_ARGUMENTS: Limits = {
  count: [0, "Use agg(F.count(name))."],
};

type Method = (this: unknown, ...given: unknown[]) => unknown;

export function refuseSurplusArguments(prototype: object, limits: Limits): void {
  for (const [names, [most, remedy]] of Object.entries(limits)) {
    for (const name of names.split(" ")) {
      const method = (prototype as Record<string, Method>)[name];
      const value: Method = function (...given) {
        if (given.slice(most).every((extra) => extra === undefined)) return method.apply(this, given);
        const message = `${name}() takes ${most === 0 ? "no" : "one"} argument, but got ${given.length}. ${remedy}`;
        throw new FiresteelError("INVALID_PARAMETER_VALUE", message);
      };
      Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
    }
  }
}
