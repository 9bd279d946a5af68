/** What the parser and the DataFrame API both build: a query as it was written, with no name looked up yet. */
import type { Position } from "../errors.js";
import type { FunctionEntry } from "../functions/entry.js";
import type { Attribute } from "../plan/expr.js";
import type { Plan } from "../plan/plan.js";
import type { DataType, DayTimeType, YearMonthType } from "../types/data-type.js";
import type { Value } from "../types/value.js";

interface Placed {
  readonly position?: Position;
}

/**
 * A function or an operator. Operators have these names: `+ - * / % div & | ^ ~ << >> >>> = <=> < <= > >= and or not`,
 * `negative`, `positive`, `concat` (for `||`), `isnull`, `isnotnull`, `between` (value, low, high), `in` (the value, then
 * the list), `like` and `ilike` (value, pattern[, escape]), `rlike`, `case` (condition, result, ...[, else]) and `[]`.
 * `a != b` is `not(a = b)`, and `(a, b)` is `struct(a, b)`. `and` and `or` take any number of arguments.
 */
export interface CallSyntax extends Placed {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Syntax[];
  /** For each of `args` that was given as `name => value`. */
  readonly argNames?: readonly (string | undefined)[];
  /** Set for `(a, b)`, which only its column's name tells from `struct(a, b)`. */
  readonly isRow?: boolean;
  /** Set for `-a`, which only its column's name tells from `negative(a)`. */
  readonly isMinus?: boolean;
  readonly distinct?: boolean;
  readonly ignoreNulls?: boolean;
  readonly filter?: Syntax;
  readonly withinGroup?: readonly SortSyntax[];
  readonly over?: WindowSyntax;
  /** A user's function, which needs no looking up. */
  readonly entry?: FunctionEntry;
}

export interface SortSyntax extends Placed {
  readonly kind: "sort";
  readonly expr: Syntax;
  readonly descending: boolean;
  /** By default, nulls are least. */
  readonly nullsFirst?: boolean;
}

export type BoundSyntax =
  | { readonly kind: "unboundedPreceding" | "unboundedFollowing" | "current" }
  | { readonly kind: "preceding" | "following"; readonly offset: Syntax };

export interface WindowSyntax extends Placed {
  /** A window of the WINDOW clause. */
  readonly name?: string;
  readonly partitionBy: readonly Syntax[];
  readonly orderBy: readonly SortSyntax[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly start: BoundSyntax; readonly end: BoundSyntax };
}

export type IntervalSyntax =
  /** `INTERVAL '1-2' YEAR TO MONTH`; a sign before the text is folded into `negative`. */
  | {
      readonly form: "range";
      readonly text: string;
      readonly negative: boolean;
      readonly type: YearMonthType | DayTimeType;
    }
  /** `INTERVAL 1 DAY '-2' HOURS`, with units as written. */
  | { readonly form: "units"; readonly parts: readonly (readonly [amount: string, unit: string])[] }
  /** `INTERVAL '1 day 2 hours'`. */
  | { readonly form: "text"; readonly text: string };

export type Syntax =
  | CallSyntax
  | SortSyntax
  | (Placed &
      (
        | { readonly kind: "literal"; readonly value: Value; readonly type: DataType; readonly isProgramDate?: boolean }
        /** `DATE '2024-01-01'`. */
        | {
            readonly kind: "temporal";
            readonly type: "date" | "timestamp" | "timestamp_ntz" | "timestamp_ltz";
            readonly text: string;
          }
        | { readonly kind: "interval"; readonly interval: IntervalSyntax }
        /** `a.b.c`. Also `current_date` and the like without parentheses, which a column of that name hides. */
        | { readonly kind: "name"; readonly parts: readonly string[] }
        /** `|> AGGREGATE ... GROUP BY 2`: a column of the input, counted from 1. */
        | { readonly kind: "ordinal"; readonly place: number }
        /** `df.col("a")`: a column of the DataFrame whose plan is `origin`. */
        | { readonly kind: "attribute"; readonly attribute: Attribute; readonly origin: Plan }
        | {
            readonly kind: "star";
            readonly qualifier: readonly string[];
            readonly except?: readonly (readonly string[])[];
            /** `|> SET`: what stands in the place of one column. */
            readonly replace?: readonly [name: string, value: Syntax];
            /** `df.col("*")`: the columns of that DataFrame alone. */
            readonly of?: readonly Syntax[];
          }
        /** `.name` after anything but a name. */
        | { readonly kind: "field"; readonly expr: Syntax; readonly name: string }
        | { readonly kind: "cast"; readonly expr: Syntax; readonly type: DataType; readonly isTry: boolean }
        /** Only a generator takes several names. */
        | {
            readonly kind: "alias";
            readonly expr: Syntax;
            readonly names: readonly string[];
            readonly metadata?: Attribute["metadata"];
          }
        | { readonly kind: "lambda"; readonly params: readonly string[]; readonly body: Syntax }
        | {
            readonly kind: "subquery";
            readonly mode: "scalar" | "exists" | "in";
            readonly query: Query;
            readonly args: readonly Syntax[];
          }
      ));

/** One item of GROUP BY. Several multiply. `GROUP BY a, b WITH ROLLUP` is one `rollup`. */
export type GroupSyntax =
  | { readonly kind: "key"; readonly expr: Syntax }
  | {
      readonly kind: "rollup" | "cube" | "sets";
      readonly sets: readonly (readonly Syntax[])[];
      /** Those before the sets in `GROUP BY a, b GROUPING SETS (...)`. */
      readonly keys?: readonly Syntax[];
    };

export interface HintSyntax extends Placed {
  readonly name: string;
  readonly args: readonly Syntax[];
}

export interface Select extends Placed {
  readonly kind: "select";
  readonly items: readonly Syntax[];
  readonly from?: Query;
  readonly distinct?: boolean;
  readonly where?: Syntax;
  /** An empty list is one group of all rows. */
  readonly groupBy?: readonly GroupSyntax[] | "all";
  readonly having?: Syntax;
  readonly qualify?: Syntax;
  readonly windows?: readonly (readonly [name: string, window: WindowSyntax])[];
  readonly hints?: readonly HintSyntax[];
  /** Set by the DataFrame API, where a number in GROUP BY is no ordinal. */
  readonly fromApi?: boolean;
}

export interface CommonTable extends Placed {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: Query;
  readonly maxRounds?: number;
}

export interface Analyzed {
  readonly plan: Plan;
  /** The analyzer's own record of what the names above may refer to. */
  readonly scope?: unknown;
}

export type Query =
  | Select
  | (Placed &
      /** A DataFrame. */
      (
        | { readonly kind: "analyzed"; readonly analyzed: Analyzed }
        | { readonly kind: "table"; readonly name: readonly string[] }
        /** `range(10)`, or a generator. */
        | { readonly kind: "tableFunction"; readonly call: CallSyntax }
        | { readonly kind: "values"; readonly rows: readonly (readonly Syntax[])[] }
        /** Without a name, it is a subquery in FROM, which only hides the qualifiers inside. */
        | {
            readonly kind: "aliased";
            readonly input: Query;
            readonly name?: string;
            readonly columns?: readonly string[];
          }
        | {
            readonly kind: "with";
            readonly tables: readonly CommonTable[];
            readonly recursive: boolean;
            readonly input: Query;
          }
        /** `Dataset.where`. Like `orderBy`, it may use columns that a select before it has dropped. */
        | { readonly kind: "filter"; readonly input: Query; readonly condition: Syntax }
        | {
            readonly kind: "join";
            readonly type: "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti";
            readonly left: Query;
            readonly right: Query;
            readonly on?: Syntax;
            readonly using?: readonly string[] | "natural";
            readonly lateral?: boolean;
          }
        | {
            readonly kind: "lateralView";
            readonly input: Query;
            readonly call: CallSyntax;
            readonly outer: boolean;
            readonly name: string;
            readonly columns: readonly string[];
          }
        /** A chain of one operator is one node, however long. */
        | {
            readonly kind: "setOperation";
            readonly operator: "union" | "intersect" | "except";
            readonly all: boolean;
            readonly inputs: readonly Query[];
          }
        /** ORDER BY, or SORT BY. `ORDER BY ALL` is the one name `all`. */
        | {
            readonly kind: "orderBy";
            readonly input: Query;
            readonly keys: readonly SortSyntax[];
            readonly global: boolean;
            readonly fromApi?: boolean;
          }
        | { readonly kind: "limit"; readonly input: Query; readonly count?: Syntax; readonly offset?: Syntax }
        /** Also DISTRIBUTE BY. CLUSTER BY is this and a SORT BY. */
        | {
            readonly kind: "repartition";
            readonly input: Query;
            readonly mode: "hash" | "range" | "roundRobin" | "coalesce";
            readonly keys: readonly Syntax[];
            readonly count?: number;
          }
        | { readonly kind: "hint"; readonly input: Query; readonly hint: HintSyntax }
        /** Keeps the rows whose seeded draw is in [from, to). With replacement, `to` is how often a row is expected. */
        | {
            readonly kind: "sample";
            readonly input: Query;
            readonly from: number;
            readonly to: number;
            readonly withReplacement: boolean;
            readonly seed?: number;
          }
        | {
            readonly kind: "pivot";
            readonly input: Query;
            /** Without it, every column that the rest does not use. */
            readonly groupBy?: readonly Syntax[];
            readonly aggregates: readonly Syntax[];
            readonly column: Syntax;
            readonly values: readonly Syntax[];
          }
        | {
            readonly kind: "unpivot";
            readonly input: Query;
            /** Without it, every column that is not unpivoted. */
            readonly ids?: readonly Syntax[];
            /** Without it, every column that is no id. */
            readonly groups?: readonly { readonly columns: readonly Syntax[]; readonly name?: string }[];
            readonly nameColumn: string;
            readonly valueColumns: readonly string[];
            readonly includeNulls: boolean;
          }
      ));
