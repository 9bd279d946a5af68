import { invalidArgument } from "../../rdd/arguments.js";
import { rowMapping, type RowMapping } from "../rows/reading.js";
import type { SqlSettings } from "../settings.js";
import type { DataSource } from "./contract.js";

/** What tasks need of a reader or writer. Its other methods stay behind where they can, as they may hold a connection. */
export function partForTasks<Owner extends object, Method extends keyof Owner & string>(
  owner: Owner,
  method: Method,
  subject: string,
): Pick<Owner, Method> {
  const code = owner?.[method];
  if (typeof code !== "function") throw invalidArgument(subject, `an object with a method ${method}`, owner);
  const standsAlone = Object.getPrototypeOf(owner) === Object.prototype && !/\bthis\b/.test(String(code));
  return standsAlone ? ({ [method]: code } as Pick<Owner, Method>) : owner;
}

export function mappingOf({ exactValues }: DataSource, { conf }: SqlSettings): RowMapping {
  return exactValues ? { bigint: "bigint", timestamp: "micros" } : rowMapping(conf);
}
