/** `window(time, duration[, slide[, offset]])`, which gives each row once for each span of time that holds it. */
import { SqlError, unsupported } from "../../errors.js";
import { mismatch, wrongArgumentCount, wrongType } from "../../functions/mistakes.js";
import { intervalLiteral } from "../../functions/temporal/literals.js";
import { call, sql } from "../../plan/call.js";
import { constantOf } from "../../plan/constant.js";
import { named, newAttribute, ref, type Attribute, type Expr, type Named } from "../../plan/expr.js";
import { compare, isNotNull } from "../../plan/logic.js";
import { outputOf, type Plan } from "../../plan/plan.js";
import { fieldAt, makeStruct } from "../../plan/structs.js";
import type { CallSyntax } from "../../syntax/tree.js";
import { field, isIntegral, structOf, TIMESTAMP, type DataType } from "../../types/data-type.js";
import { boundColumn, type Bound } from "../bound.js";
import { withColumns } from "../scope.js";
import type { Site } from "../site.js";
import { filtered } from "./conditions.js";

const MOST_OVERLAPS = 10_000n;

/** In microseconds. */
interface Spans {
  readonly length: bigint;
  readonly slide: bigint;
  readonly offset: bigint;
}

export function bindTimeWindow(syntax: CallSyntax, site: Site): Bound {
  const { args } = syntax;
  if (args.length < 2 || args.length > 4)
    throw wrongArgumentCount("window", "time, duration[, slide[, offset]]", args.length);
  const [given, ...durations] = args.map((arg) => site.analysis.bind(arg, { ...site, inAggregate: true }));
  const [length, slide = length, offset = 0n] = durations.map((duration) => microsOf(duration, site));
  const spans = checked({ length, slide, offset });
  const time = timeOf("window", given.expr, site);
  const signature = `window(${[given.signature, length, slide, offset].join()})`;
  return windowColumn(syntax, signature, time.type, site, (input, window) => withWindows(input, time, window, spans));
}

/** The column of spans that `plan` adds to the site's input. It has the function's name. */
export function windowColumn(
  { name: written, position }: CallSyntax,
  signature: string,
  type: DataType,
  site: Site,
  plan: (input: Plan, window: Attribute, keys: readonly Named[]) => Plan,
): Bound {
  const name = written.toLowerCase();
  const attribute = newAttribute(field(name, structOf([field("start", type), field("end", type)]), false));
  const columnOf = (known: Attribute): Bound => ({
    ...boundColumn({ attribute: known, qualifier: [] }, name, position),
    signature,
  });
  if (site.groups?.placeOf(columnOf(attribute)) !== undefined && !site.inAggregate) return columnOf(attribute);
  const window = (site.needs.timeWindow ??= {
    signature,
    attribute,
    plan: (input, keys = []) => plan(input, attribute, keys),
  });
  if (window.signature === signature) return columnOf(window.attribute);
  throw new SqlError("MULTIPLE_TIME_WINDOWS", "One step can have only one `window`. Compute the other in a subquery.");
}

export function timeOf(name: string, value: Expr, { analysis }: Site): Expr {
  const { type } = value;
  if (type.kind === "timestamp" || type.kind === "timestamp_ntz") return value;
  if (type.kind === "date" || type.kind === "string" || type.kind === "void")
    return analysis.context.cast(value, TIMESTAMP);
  if (type.kind === "struct" && type.fields.map(({ name }) => name).join() === "start,end")
    return moved(fieldAt(value, 1), -1n);
  throw wrongType(name, 0, TIMESTAMP, type);
}

function microsOf(duration: Bound, { analysis }: Site): bigint {
  const value = constantOf(duration.expr);
  const { type } = duration.expr;
  if (value !== undefined && value !== null && (isIntegral(type) || type.kind === "dayTime"))
    return BigInt(value as number | bigint);
  const problem = `\`window\` takes durations of weeks or less, as in '10 minutes', but is given \`${duration.label()}\`.`;
  if (typeof value !== "string") throw new SqlError("_LEGACY_ERROR_TEMP_1100", problem);
  try {
    const interval = intervalLiteral({ form: "text", text: value }, analysis.settings);
    if (interval.type.kind === "dayTime") return constantOf(interval) as bigint;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
  }
  throw new SqlError("CANNOT_PARSE_INTERVAL", problem);
}

function checked(spans: Spans): Spans {
  const { length, slide, offset } = spans;
  if (length <= 0n || slide <= 0n)
    throw mismatch("VALUE_OUT_OF_RANGE", "The duration and the slide of `window` must be above zero.");
  if (slide > length || offset >= slide || -offset >= slide) {
    throw mismatch(
      "PARAMETER_CONSTRAINT_VIOLATION",
      "The slide of `window` may be at most its duration, and its offset must be less than the slide.",
    );
  }
  if (length / slide > MOST_OVERLAPS)
    throw unsupported(`a \`window\` that puts a row in over ${MOST_OVERLAPS} spans`, "Make the slide longer.");
  return spans;
}

function moved(time: Expr, micros: bigint): Expr {
  return call("moved", [time], time.type, sql`make_timestamp(epoch_us(${time}) + ${micros})`);
}

function withWindows(source: Plan, given: Expr, window: Attribute, { length, slide, offset }: Spans): Plan {
  const timeColumn = named("time", given);
  const time = ref(timeColumn.attribute);
  const input = filtered(withColumns(source, [timeColumn]), isNotNull(time));
  const sinceStart = sql`((epoch_us(${time}) - ${offset}) % ${slide} + ${slide}) % ${slide}`;
  const lastStart = call("window", [time], time.type, sql`make_timestamp(epoch_us(${time}) - ${sinceStart})`);
  const spans = Array.from({ length: Number((length + slide - 1n) / slide) }, (_, index) => {
    const back = BigInt(index) * slide;
    return {
      ...makeStruct([
        ["start", moved(lastStart, -back)],
        ["end", moved(lastStart, length - back)],
      ]),
      type: window.type,
    };
  });
  if (spans.length === 1) return withColumns(input, [{ attribute: window, expr: spans[0] }]);
  const passed = outputOf(input);
  const expanded: Plan = {
    kind: "expand",
    input,
    output: [...passed, window],
    projections: spans.map((span) => [...passed.map(ref), span]),
  };
  return length % slide === 0n ? expanded : filtered(expanded, compare("<", time, fieldAt(ref(window), 1)));
}
