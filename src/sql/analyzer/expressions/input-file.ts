/** `input_file_name()` and the two functions that tell of its block. */
import { SqlError } from "../../errors.js";
import { literal } from "../../plan/expr.js";
import type { CallSyntax } from "../../syntax/tree.js";
import { BIGINT, STRING } from "../../types/data-type.js";
import { derived, type Bound } from "../bound.js";
import { fileColumnsOf, readsFiles } from "../file-columns.js";
import { overKeys, type Site } from "../site.js";
import { findColumn } from "./columns.js";

export function bindInputFile(call: CallSyntax, site: Site): Bound {
  const name = call.name.toLowerCase();
  const label = (): string => `${name}()`;
  if (call.args.length > 0)
    throw new SqlError("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", `\`${name}\` takes no arguments.`, call.position);
  if (fileColumnsOf(site.scope).filter(({ attribute }) => attribute.name === label()).length > 1) {
    throw new SqlError(
      "MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION",
      `\`${label()}\` cannot tell which side of a join is meant. Add it as a column before the join.`,
    );
  }
  const found = (site.find ?? findColumn)({ kind: "name", parts: [label()], position: call.position }, site);
  if (found) return overKeys({ ...found, name: undefined, column: undefined, label }, site);
  if (readsFiles(site.scope.plan)) {
    throw new SqlError(
      "MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION",
      `After a union, an aggregation or DISTINCT, a row has no file for \`${label()}\`. Add it as a column before that.`,
    );
  }
  return derived(name === "input_file_name" ? literal("", STRING) : literal(-1n, BIGINT), name, [], label);
}
