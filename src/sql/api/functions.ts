/** `F`: every SQL function under Spark's name and in camelCase, and those that only the DataFrame API has. */
import { builtInFunctions, type FunctionName } from "../functions/registry.js";
import { refusalOf, refusedFunctions } from "../functions/unsupported.js";
import { parseExpression } from "../parser/parse.js";
import type { Decimal } from "../rows/decimal.js";
import { callOf } from "../syntax/build.js";
import { ORDERINGS } from "./column-operators.js";
import { Column } from "./column.js";
import type { DataFrame } from "./data-frame.js";
import type { DataType } from "./data-types.js";
import { argumentSyntax, registeredCall } from "./function-calls.js";
import { columnList, columnSyntax, nameSyntax, valueSyntax } from "./operands.js";
import type { ColumnOrName, HasSyntax, Listed } from "./operands.js";
import type { PickedFrom, ValueOfColumn } from "./row-types.js";
import { udaf } from "./user-functions/udaf.js";
import { udf } from "./user-functions/udf.js";

/** A string is a column's name wherever it is in Spark. Use `F.lit` to make it text. */
export type Argument =
  | HasSyntax
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | Date
  | Decimal
  | Uint8Array
  | DataType
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>
  | Readonly<Record<string, unknown>>
  | ((x: Column, y: Column, z: Column) => HasSyntax);

type Camel<Name> = Name extends `${infer Head}_${infer Tail}` ? `${Head}${Capitalize<Camel<Tail>>}` : Name;
type BothSpellings<Table> = Table & { readonly [Name in keyof Table as Camel<Name>]: Table[Name] };

type Counting = "count" | "count_if" | "approx_count_distinct" | "row_number" | "rank" | "dense_rank" | "ntile";
type Measuring =
  "length" | "size" | "year" | "month" | "dayofmonth" | "hour" | "datediff" | "stddev" | "variance" | "corr";
type Wording =
  "lower" | "upper" | "initcap" | "concat_ws" | "date_format" | "regexp_extract" | "regexp_replace" | "to_json";
type Result<Name> = Name extends Counting
  ? number
  : Name extends Measuring
    ? number | null
    : Name extends Wording
      ? string | null
      : unknown;

type Registered = {
  readonly [Name in Exclude<FunctionName, `.${string}` | keyof typeof own | keyof typeof SYNONYMS | Picking>]: (
    ...args: Argument[]
  ) => Column<Result<Name>>;
};

/** These give one of their column's values. */
type Picking = "min" | "max" | "first" | "last" | "any_value";
type Picker = <Item extends ColumnOrName>(column: Item, ignoreNulls?: boolean) => Column<PickedFrom<Item> | null>;

type Orderings = Record<keyof typeof ORDERINGS, (column: ColumnOrName) => Column>;

/** Other names of SQL's functions. */
const SYNONYMS = {
  create_map: "map",
  mean: "avg",
  pow: "power",
  negate: "negative",
  bitwise_not: "~",
  bitwiseNOT: "~",
  shiftLeft: "shiftleft",
  shiftRight: "shiftright",
  shiftRightUnsigned: "shiftrightunsigned",
  toDegrees: "degrees",
  toRadians: "radians",
} as const;

function col<Name extends string>(name: Name): Column<ValueOfColumn<Name>, Name> {
  return new Column(nameSyntax(name));
}

type Widened<Value> = Value extends Column<infer Inner> ? Inner : Value extends bigint ? number : Value;

function lit<Value>(value: Value): Column<Widened<Value>> {
  return new Column(valueSyntax(value));
}

function distinctly<Value>(name: string): (...columns: Listed<ColumnOrName>) => Column<Value> {
  return (...columns) => new Column({ ...callOf(name, columnList(columns)), distinct: true });
}

/** SQL has the characters first. */
function trimming(name: string): (column: ColumnOrName, characters?: ColumnOrName) => Column<string | null> {
  return (column, characters) =>
    new Column(callOf(name, [...(characters === undefined ? [] : [valueSyntax(characters)]), columnSyntax(column)]));
}

function listing(name: string): (...columns: Argument[]) => Column {
  return (...columns) =>
    new Column(
      callOf(
        name,
        columns.flat().map((column) => argumentSyntax(column, false)),
      ),
    );
}

/** The last argument may say whether to skip nulls. */
function skipping(name: string, count: number): (column: ColumnOrName, ...rest: Argument[]) => Column {
  return (column, ...rest) => {
    const values = rest.slice(0, count).map((value) => valueSyntax(value ?? null));
    return new Column({
      ...callOf(name, [columnSyntax(column), ...values]),
      ignoreNulls: rest[count] === true || undefined,
    });
  };
}

const own = {
  col,
  column: col,
  lit,
  typedLit: lit,
  udf,
  udaf,
  /** Takes SQL, such as `"a + 1"`. */
  expr: <Value = unknown>(text: string): Column<Value> => new Column(parseExpression(text)),
  when: (condition: HasSyntax, value: unknown): Column =>
    new Column(callOf("case", [valueSyntax(condition), valueSyntax(value)])),
  /** Asks that a join send this side whole to every task. */
  broadcast: <T>(frame: DataFrame<T>): DataFrame<T> => frame.hint("broadcast"),
  /** Calls any function by its name, also one of your own. */
  call_function: (name: string, ...args: Argument[]): Column => listing(name.toLowerCase())(...args),
  /** A struct of `start` and `end` to group by. Durations are text, such as `"10 minutes"`. */
  window: (time: ColumnOrName, ...durations: [size: string, slide?: string, startTime?: string]): Column =>
    new Column(callOf("window", [columnSyntax(time), ...durations.filter(Boolean).map(valueSyntax)])),
  /** A struct of `start` and `end` to group by. Rows no further apart than `gap` are one session. */
  session_window: (time: ColumnOrName, gap: string | HasSyntax): Column =>
    new Column(callOf("session_window", [columnSyntax(time), valueSyntax(gap)])),
  count_distinct: distinctly<number>("count"),
  sum_distinct: distinctly("sum"),
  listagg_distinct: (column: ColumnOrName, delimiter: unknown = ""): Column =>
    distinctly("listagg")(column, lit(delimiter)),
  /** With two arguments, the first is the base. */
  log: (...args: Argument[]): Column<number | null> =>
    new Column(registeredCall(args.length === 1 ? "ln" : "log", args)),
  grouping: listing("grouping"),
  grouping_id: listing("grouping_id"),
  input_file_name: (): Column<string> => new Column(callOf("input_file_name", [])),
  input_file_block_start: (): Column<number> => new Column(callOf("input_file_block_start", [])),
  input_file_block_length: (): Column<number> => new Column(callOf("input_file_block_length", [])),
  array: listing("array"),
  struct: listing("struct"),
  trim: trimming("trim"),
  ltrim: trimming("ltrim"),
  rtrim: trimming("rtrim"),
  lag: skipping("lag", 2),
  lead: skipping("lead", 2),
  nth_value: skipping("nth_value", 1),
};

export type Functions = BothSpellings<
  Registered & Record<Picking, Picker> & typeof own & Record<keyof typeof SYNONYMS, (...args: Argument[]) => Column>
> &
  Orderings;

function buildFunctions(): Functions {
  const table: Record<string, unknown> = {};
  const add = (name: string, value: unknown): void => {
    table[name] = table[name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())] = value;
  };
  const caller =
    (name: string) =>
    (...args: Argument[]): Column =>
      new Column(registeredCall(name, args));
  for (const name of builtInFunctions.keys()) if (/^[a-z]/.test(name)) add(name, caller(name));
  for (const name of refusedFunctions.keys()) {
    add(name, () => {
      throw refusalOf(name) as Error;
    });
  }
  for (const [name, target] of Object.entries(SYNONYMS)) add(name, caller(target));
  for (const [name, ordering] of Object.entries(ORDERINGS)) {
    add(name, (column: ColumnOrName) => new Column({ kind: "sort", expr: columnSyntax(column), ...ordering }));
  }
  for (const [name, value] of Object.entries(own)) add(name, value);
  return Object.freeze(table) as Functions;
}

export const functions: Functions = buildFunctions();
