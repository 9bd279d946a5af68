/** `session_window(time, gap)`. Each row lasts for its gap, and a group's rows whose spans touch are one session. */
import { SqlError } from "../../errors.js";
import { aggregate } from "../../functions/aggregates/parts.js";
import { wrongArgumentCount, wrongType } from "../../functions/mistakes.js";
import { call, sql } from "../../plan/call.js";
import { columnsIn } from "../../plan/expr-tree.js";
import { literal, named, ref, type Attribute, type Expr, type Named } from "../../plan/expr.js";
import { compare } from "../../plan/logic.js";
import type { Frame, Plan } from "../../plan/plan.js";
import { makeStruct } from "../../plan/structs.js";
import type { CallSyntax } from "../../syntax/tree.js";
import { BIGINT, INTERVAL } from "../../types/data-type.js";
import type { Bound } from "../bound.js";
import { withColumns } from "../scope.js";
import type { Site } from "../site.js";
import { WindowCalls } from "../window-calls.js";
import { filtered } from "./conditions.js";
import { timeOf, windowColumn } from "./time-window.js";

type Span = readonly [start: Expr, end: Expr];

const EARLIER_ROWS: Frame = {
  unit: "rows",
  start: { kind: "unbounded" },
  end: { kind: "preceding", offset: literal(1n, BIGINT) },
};

export function bindSessionWindow(syntax: CallSyntax, site: Site): Bound {
  if (syntax.args.length !== 2) throw wrongArgumentCount("session_window", "time, gap", syntax.args.length);
  const [time, gap] = syntax.args.map((arg) => site.analysis.bind(arg, { ...site, inAggregate: true }));
  const { context } = site.analysis;
  const start = timeOf("session_window", time.expr, site);
  const { type } = gap.expr;
  if (!["string", "interval", "dayTime", "yearMonth"].includes(type.kind)) {
    throw wrongType("session_window", 1, "an interval, or text such as '5 minutes'", type);
  }
  const end = context.call("+", start, type.kind === "string" ? context.cast(gap.expr, INTERVAL) : gap.expr);
  const signature = `session_window(${time.signature},${gap.signature})`;
  return windowColumn(syntax, signature, start.type, site, (input, window, keys) =>
    withSessions(input, [start, end], window, keys),
  );
}

function withSessions(source: Plan, given: Span, window: Attribute, keys: readonly Named[]): Plan {
  const bounds = given.map((bound) => named("bound", bound));
  const own: Span = [ref(bounds[0].attribute), ref(bounds[1].attribute)];
  const input = filtered(withColumns(source, bounds), compare("<", ...own));
  const others = keys.map(({ expr }) => expr).filter((key) => columnsIn(key).every(({ id }) => id !== window.id));
  const calls = new WindowCalls();
  const isKey = keys.some(({ expr }) => expr.kind === "column" && expr.id === window.id);
  if (!isKey && others.length < keys.length) {
    throw new SqlError(
      "UNSUPPORTED_FEATURE",
      "A `session_window` must be a whole key. Group by it, then take its parts.",
    );
  }
  const [start, end] = isKey ? merged(own, others, calls) : own;
  const span = makeStruct([
    ["start", start],
    ["end", end],
  ]);
  return withColumns(calls.plan(input), [{ attribute: window, expr: { ...span, type: window.type } }]);
}

function merged([start, end]: Span, partitionBy: readonly Expr[], calls: WindowCalls): Span {
  const { type } = start;
  const orderBy = [{ expr: start, descending: false, nullsFirst: true }];
  const reached = calls.lift(aggregate("max", [end], type), { partitionBy, orderBy, frame: EARLIER_ROWS });
  const body = sql`CASE WHEN ${reached} >= ${start} THEN NULL ELSE ${start} END`;
  const opening = call("session_start", [reached, start], type, body, { nullable: true });
  const first = calls.lift(aggregate("max", [opening], type), { partitionBy, orderBy });
  return [first, calls.lift(aggregate("max", [end], type), { partitionBy: [...partitionBy, first], orderBy: [] })];
}
