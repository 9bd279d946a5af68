import type { DataType, Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";

/** A column of a plan. Its id alone identifies it; the name is for people. */
export interface Attribute extends Field {
  readonly id: number;
}

interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
}

export interface ColumnRef extends Typed {
  readonly kind: "column";
  readonly id: number;
  readonly name: string;
}

export interface Literal extends Typed {
  readonly kind: "literal";
  readonly value: Value;
  /** The result of a cast. Spark types a few expressions by the digits of numbers that were written out. */
  readonly isComputed?: boolean;
  /** A JavaScript `Date`, which may also stand for a DATE or a TIMESTAMP_NTZ. */
  readonly isProgramDate?: boolean;
}

/** DuckDB's SQL with expressions in it. */
export type Template = readonly (string | Expr)[];

/** Any operator, cast or function. Its body is closed: all that it needs from outside is in `args`. */
export interface Call extends Typed {
  readonly kind: "call";
  /** Spark's name. The optimizer knows the meaning of some: see plan/logic.ts. */
  readonly name: string;
  readonly args: readonly Expr[];
  readonly body: Template;
  /** True if two evaluations may differ, so that it may be neither repeated nor moved past a filter. */
  readonly volatile?: boolean;
  /** Computes it on the driver, for arguments that have to be constants. */
  readonly fold?: (...values: Value[]) => Value;
}

/** In a call's body, stands for one of its arguments. */
export interface Argument extends Typed {
  readonly kind: "argument";
  readonly index: number;
}

/** A lambda's parameter. */
export interface Variable extends Typed {
  readonly kind: "variable";
  readonly id: number;
}

/** Its type is its body's. */
export interface Lambda extends Typed {
  readonly kind: "lambda";
  readonly params: readonly Variable[];
  readonly body: Expr;
}

/** Names JavaScript that DuckDB calls for each row. */
export type JsCode = { readonly kind: "builtIn"; readonly name: string; readonly setup: unknown } | UserCode;

/** `create(setup)` runs in each task. `create` is an export, and `setup`, which holds the user's code, is captured once. */
export interface UserCode {
  readonly kind: "user";
  readonly id: number;
  readonly create: (setup: never) => JsBody;
  readonly setup: object;
}

export type JsBody = (...values: never[]) => Value;

export interface JsCall extends Typed {
  readonly kind: "js";
  readonly name: string;
  readonly code: JsCode;
  readonly args: readonly Expr[];
  /** Otherwise a null argument gives null, and the code is not called. */
  readonly seesNulls: boolean;
  readonly volatile?: boolean;
}

/** Known only as the query runs: the task's partition (int), the row's place in it (bigint), the query's start. */
export interface Ambient extends Typed {
  readonly kind: "ambient";
  readonly what: "partition" | "row" | "now";
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** One of DuckDB's aggregate or window functions. Spark's are expressions over these, such as a sum over a count. */
export interface Aggregate extends Typed {
  readonly kind: "aggregate";
  /** DuckDB's name. Its result is cast to `type`. */
  readonly name: string;
  readonly args: readonly Expr[];
  readonly distinct?: boolean;
  readonly filter?: Expr;
  readonly orderBy?: readonly SortKey[];
  /** Only for window functions. */
  readonly ignoreNulls?: boolean;
  /**
   * The same result in two steps: an expression over aggregates whose arguments hold aggregates. The inner ones run
   * before an exchange, as in `sum(count(x))`. The planner passes on the filter. Without it, or with `distinct` or
   * `orderBy`, whole rows are exchanged.
   */
  readonly split?: (self: Aggregate) => Expr;
  readonly condenser?: Condenser;
}

/** Lets JavaScript put fewer items in the place of a `list`'s, as a task groups its rows. */
export interface Condenser {
  readonly id: number;
  /** Gives an item for the list, or null. `group` is text that is equal only within a group. */
  absorb(group: Expr, item: Expr): Expr;
  /** Gives the final list for those items. */
  seal(items: Expr): Expr;
}

/** A query inside an expression. Its plan may refer to the columns around it. The optimizer turns each into a join. */
export interface Subquery<Plan = unknown> extends Typed {
  readonly kind: "subquery";
  readonly mode: "scalar" | "exists" | "in";
  /** Read it with `planOf`. */
  readonly plan: Plan;
  /** For `in`: one for each of the plan's columns, of the same type. */
  readonly args: readonly Expr[];
}

/** An expression whose names and types are settled. */
export type Expr = ColumnRef | Literal | Call | Argument | Variable | Lambda | JsCall | Ambient | Aggregate | Subquery;

/** Defines a column. */
export interface Named<E extends Expr = Expr> {
  readonly attribute: Attribute;
  readonly expr: E;
}

let nextId = 0;

/** For attributes and variables. */
export function newId(): number {
  return nextId++;
}

export function newAttribute({ name, type, nullable, metadata }: Field): Attribute {
  return { id: newId(), name, type, nullable, metadata };
}

export function ref({ id, name, type, nullable }: Attribute | ColumnRef): ColumnRef {
  return { kind: "column", id, name, type, nullable };
}

/** A new column. */
export function named<E extends Expr>(name: string, expr: E): Named<E> {
  return { attribute: newAttribute({ name, type: expr.type, nullable: expr.nullable }), expr };
}

/** A column that passes through as it is, under the same id. */
export function kept(attribute: Attribute): Named {
  return { attribute, expr: ref(attribute) };
}

export function literal(value: Value, type: DataType): Literal {
  return { kind: "literal", value, type, nullable: value === null };
}
