import { SqlError } from "../../errors.js";
import type { CallSyntax } from "../../syntax/tree.js";
import type { Bound } from "../bound.js";
import type { Site } from "../site.js";
import { bindAggregate, bindGrouping } from "./aggregates.js";
import { applyFunction } from "./application.js";
import { findFunction, findSqlFunction, unknownFunction } from "./arguments.js";
import { bindInputFile } from "./input-file.js";
import { bindSessionWindow } from "./session-window.js";
import { bindSqlFunction } from "./sql-functions.js";
import { bindTimeWindow } from "./time-window.js";
import { bindWindowCall } from "./windows.js";

/** Functions that change the plan, so that no entry can describe them. */
const PLAN_FUNCTIONS: ReadonlyMap<string, (call: CallSyntax, site: Site) => Bound> = new Map([
  ["grouping", bindGrouping],
  ["grouping_id", bindGrouping],
  ["input_file_name", bindInputFile],
  ["input_file_block_start", bindInputFile],
  ["input_file_block_length", bindInputFile],
  ["window", bindTimeWindow],
  ["session_window", bindSessionWindow],
]);

export function bindCall(call: CallSyntax, site: Site): Bound {
  const special = !call.entry && !call.over && PLAN_FUNCTIONS.get(call.name.toLowerCase());
  if (special) return special(call, site);
  const defined = findSqlFunction(call, site);
  if (defined) return bindSqlFunction(call, defined, site);
  const entry = findFunction(call, site);
  if (!entry) throw unknownFunction(call, site);
  if (call.over) return bindWindowCall(call, call.over, entry, site);
  switch (entry.kind) {
    case "aggregate":
      return bindAggregate(call, entry, site);
    case "window":
      throw new SqlError(
        "WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE",
        `\`${call.name}\` is a window function. Add OVER (ORDER BY ...).`,
      );
    case "generator":
      throw new SqlError(
        `UNSUPPORTED_GENERATOR.${site.clause === "SELECT" ? "NESTED_IN_EXPRESSIONS" : "OUTSIDE_SELECT"}`,
        `\`${call.name}\` gives rows, so it must stand alone in a select list, in FROM or in a LATERAL VIEW. Give its result a name there, and use that.`,
      );
    default:
      return applyFunction(call, entry, site);
  }
}
