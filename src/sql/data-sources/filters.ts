/** From the engine's conditions to a source's filters. Negations are moved to the leaves, so nulls need no care. */
import type { ColumnRef, Expr } from "../plan/expr.js";
import { isCall } from "../plan/logic.js";
import { valueReader, type RowMapping } from "../rows/reading.js";
import { valueWriter } from "../rows/writing.js";
import { isIntegral, isNested, type DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { DataSourceFilter } from "./contract.js";

const OPPOSITE = { "=": "!=", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;
const MIRRORED = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;
const MATCHES = { startswith: "startsWith", endswith: "endsWith", contains: "contains" } as const;
const WHOLE_DIGITS = { tinyint: 3, smallint: 5, int: 10, bigint: 19 } as const;

export interface FilterContext {
  /** The schema's name for each attribute's id. */
  readonly names: ReadonlyMap<number, string>;
  readonly mapping: RowMapping;
}

/** Undefined unless a filter says exactly the same. */
export function filterOf(term: Expr, context: FilterContext, isNegated: boolean = false): DataSourceFilter | undefined {
  if (term.kind === "column") {
    const column = context.names.get(term.id);
    return column === undefined ? undefined : { op: "=", column, value: !isNegated };
  }
  if (term.kind !== "call") return undefined;
  const { name, args } = term;
  if (name === "not") return filterOf(args[0], context, !isNegated);
  if (name === "and" || name === "or") {
    const filters = args.flatMap((arg) => filterOf(arg, context, isNegated) ?? []);
    return filters.length < args.length ? undefined : { op: (name === "and") !== isNegated ? "and" : "or", filters };
  }
  const isMirrored = Object.hasOwn(MIRRORED, name) && args[0].kind === "literal";
  const [subject, ...operands] = isMirrored ? args.toReversed() : args;
  const reference = subject && columnUnder(subject);
  const column = reference && context.names.get(reference.id);
  if (column === undefined) return undefined;
  if (name === "isnull" || name === "isnotnull")
    return { op: (name === "isnull") !== isNegated ? "isNull" : "isNotNull", column };

  const values = operands.map((operand) => programValue(operand, (reference as ColumnRef).type, context.mapping));
  const [value] = values;
  if (values.length === 0 || values.includes(undefined)) return undefined;
  if (name === "in") return { op: isNegated ? "notIn" : "in", column, values };
  if (Object.hasOwn(MIRRORED, name)) {
    const op = isMirrored ? MIRRORED[name as "="] : (name as "=");
    return { op: isNegated ? OPPOSITE[op] : op, column, value };
  }
  if (isNegated) return undefined;
  if (name === "<=>") return { op: "=", column, value };
  if (typeof value !== "string" || values.length > 1) return undefined;
  if (Object.hasOwn(MATCHES, name)) return { op: MATCHES[name as "contains"], column, value };
  return name === "like" ? likeFilter(column, value) : undefined;
}

function likeFilter(column: string, pattern: string): DataSourceFilter | undefined {
  const [, before, value, after] = /^(%?)([^%_\\]+)(%?)$/.exec(pattern) ?? [];
  if (value === undefined) return undefined;
  if (!before && !after) return { op: "=", column, value };
  return { op: before ? (after ? "contains" : "endsWith") : "startsWith", column, value };
}

/** Looks through a cast that changes no value. */
function columnUnder(expr: Expr): ColumnRef | undefined {
  if (expr.kind === "column") return expr;
  if (!isCall(expr, "cast") || expr.args[0]?.kind !== "column") return undefined;
  const [from, to] = [expr.args[0].type, expr.type].map(digitsOf);
  const isWidening = from && to && from.whole <= to.whole && from.scale <= to.scale;
  const mayOverflow = isIntegral(expr.type) && !isIntegral(expr.args[0].type);
  return isWidening && !mayOverflow ? expr.args[0] : undefined;
}

function digitsOf(type: DataType): { whole: number; scale: number } | undefined {
  if (type.kind === "decimal") return { whole: type.precision - type.scale, scale: type.scale };
  return isIntegral(type) ? { whole: WHOLE_DIGITS[type.kind], scale: 0 } : undefined;
}

/** A literal as a program would see it in a column of that type, if that loses nothing. */
function programValue(expr: Expr, type: DataType, mapping: RowMapping): unknown {
  if (expr.kind !== "literal" || expr.value === null || isNested(type)) return undefined;
  let value: Value = expr.value;
  const [own, wanted] = [digitsOf(expr.type), digitsOf(type)];
  if (own && wanted) {
    const [scaled, divisor] = [BigInt(value as number) * 10n ** BigInt(wanted.scale), 10n ** BigInt(own.scale)];
    if (scaled % divisor !== 0n) return undefined;
    value = type.kind === "bigint" || type.kind === "decimal" ? scaled / divisor : Number(scaled / divisor);
  }
  try {
    const given = valueReader(type, mapping, "")(value);
    return type.kind === "binary" || Object.is(valueWriter(type, false, "")(given), value) ? given : undefined;
  } catch {
    // It is beyond the column's range, or beyond JavaScript's.
    return undefined;
  }
}
