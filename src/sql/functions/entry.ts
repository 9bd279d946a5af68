/** A SQL function is one entry. The analyzer, the compiler, `F`, DESCRIBE FUNCTION and the reference all follow from it. */
import type { Sql } from "../plan/call.js";
import type { Call, Expr, Variable } from "../plan/expr.js";
import type { SqlSettings } from "../settings.js";
import type { DataType, Field } from "../types/data-type.js";

/** What a function may ask while it is bound to its arguments. */
export interface Context {
  readonly settings: SqlSettings;
  /** The name that it was called by, in lower case. */
  readonly name: string;
  /** Another function or operator, with all its checks and coercions. */
  call(name: string, ...args: Expr[]): Expr;
  /** As CAST does in this session. With `try`, as try_cast does. */
  cast(value: Expr, type: DataType, mode?: "try"): Expr;
}

/** A set of types that an argument may have. */
export interface TypeClass {
  /** For errors, as in `NUMERIC` or `(STRING or BINARY)`. */
  readonly description: string;
  /** The type to cast an argument to, which may be its own. Undefined refuses it. */
  accept(type: DataType, settings: SqlSettings): DataType | undefined;
}

/** An argument of a type is cast to it wherever Spark would do so unasked. */
export type Parameter = DataType | TypeClass;

/** A user's lambda, not yet analyzed: only the function knows its parameters' types. */
export interface OpenLambda {
  readonly arity: number;
  /** Takes `arity` variables, and gives the body. */
  bind(params: readonly Variable[]): Expr;
}

/** What stands in a call besides its arguments. */
export interface CallExtras {
  readonly distinct: boolean;
  /** Undefined unless IGNORE NULLS or RESPECT NULLS was given. */
  readonly ignoreNulls?: boolean;
  /** WITHIN GROUP (ORDER BY ...). */
  readonly withinGroup?: readonly { expr: Expr; descending: boolean; nullsFirst: boolean }[];
  /** Whether it has OVER. */
  readonly isWindow: boolean;
  /** Whether it has FILTER. */
  readonly isFiltered?: boolean;
  /** Only if the frame is the whole partition. Gives a column for aggregates, which others may then take as input. */
  readonly ofPartition?: (aggregates: Expr) => Expr;
  /** The lambda arguments, in order. They are left out of `args`. */
  readonly lambdas: readonly OpenLambda[];
  /** For each of `args` that is a column, a field or has an alias: that name. */
  readonly names: readonly (string | undefined)[];
}

export interface Common {
  /** One sentence. */
  readonly summary: string;
  /**
   * Spark's parameters, as in `str, len[, 'pad']` or `expr, ...`. In `F`, a JavaScript string given for a quoted parameter
   * is text, and for any other a column's name.
   */
  readonly usage: string;
  readonly args: readonly Parameter[];
  /** How many of the last `args` may be left out. */
  readonly optional?: number;
  /** Any number of further arguments. */
  readonly rest?: Parameter;
  /** The extras that it takes. Any other is refused. An aggregate always takes FILTER, and DISTINCT unless it is a window. */
  readonly takes?: readonly ("ignoreNulls" | "withinGroup" | "lambdas")[];
  /** Its column's name, given its arguments' names (lambdas last). By default `name(a, b)`. */
  readonly label?: (labels: readonly string[], name: string, args: readonly Expr[]) => string;
}

/** The usual entry: one DuckDB expression. It is null if an argument is, or else says `nullable`. */
export interface PlainFunction extends Common, Pick<Call, "fold" | "volatile"> {
  readonly kind?: undefined;
  readonly returns: DataType | ((...args: Expr[]) => DataType);
  readonly nullable?: boolean;
  duckdb(...args: Expr[]): Sql | Expr;
}

/**
 * An entry that decides for itself. That of an aggregate or a window function gives an expression over `Aggregate`s,
 * and puts `extras.distinct` where it belongs; the analyzer adds FILTER and OVER to each of them.
 */
export interface BoundFunction extends Common {
  readonly kind?: "aggregate" | "window";
  bind(args: Expr[], context: Context, extras: CallExtras): Expr;
}

export interface Generated {
  readonly array: Expr;
  /** Whether the array's elements are structs whose fields are the columns. */
  readonly unpack: boolean;
  readonly outer: boolean;
  readonly columns: readonly Field[];
}

export interface GeneratorFunction extends Common {
  readonly kind: "generator";
  generate(args: Expr[], context: Context): Generated;
}

export type FunctionEntry = PlainFunction | BoundFunction | GeneratorFunction;

/** Keeps the names in the type, so that `F` has them. Another name for a function is a second key with the same entry. */
export function defineFunctions<Name extends string>(
  entries: Record<Name, FunctionEntry>,
): Record<Name, FunctionEntry> {
  return entries;
}
