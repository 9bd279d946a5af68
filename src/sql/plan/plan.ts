/**
 * A query whose names and types are settled. An attribute is defined in one place of a plan, and keeps its id as it
 * passes through the nodes above. So a subplan that is used twice has to be `renumbered`.
 */
import type { RddNode } from "../../rdd/node.js";
import type { Value } from "../types/value.js";
import type { Aggregate, Attribute, Expr, Named, SortKey, Subquery } from "./expr.js";
import type { Relation, Statistics } from "./relation.js";

/** Where a scan's rows come from, if they may change between one query and the next. */
export interface ScanSource {
  /** The same for all scans of the same data. */
  readonly key: object;
  /** The id of a table in the catalog. */
  readonly table?: string;
  /** The folders and files that a write could change it through. */
  readonly paths: readonly string[];
  /** As last listed. */
  files?: readonly string[];
  /** Gives the relation's columns as they are now, or nothing if the relation still stands. */
  current(): Promise<Plan | undefined>;
  /** Has the next query list its files again. */
  refresh?(): void;
}

export interface Scan {
  readonly kind: "scan";
  readonly relation: Relation;
  readonly source?: ScanSource;
  readonly output: readonly Attribute[];
  /** The place of each output in the relation's schema. */
  readonly columns: readonly number[];
  /** Passed to the source. A filter above still applies them. */
  readonly filters: readonly Expr[];
  /** Passed to the source. A limit above still applies it. */
  readonly limit?: number;
}

/** With one empty row, it is what a SELECT without FROM reads. */
export interface Values {
  readonly kind: "values";
  readonly output: readonly Attribute[];
  readonly rows: readonly (readonly Expr[])[];
}

/** Rows that the driver holds. */
export interface Local {
  readonly kind: "local";
  readonly output: readonly Attribute[];
  readonly rows: readonly Value[][];
}

export interface Range {
  readonly kind: "range";
  readonly output: readonly Attribute[];
  readonly start: bigint;
  readonly end: bigint;
  readonly step: bigint;
  readonly partitions?: number;
}

/** Rows that tasks compute outside DuckDB. */
export interface RddScan {
  readonly kind: "rdd";
  readonly output: readonly Attribute[];
  readonly node: RddNode;
  /** Each record is a row of `Value`s, or a piece of a cached table in the exchange's encoding. */
  readonly records: "rows" | "pieces";
  /** The place of each output in a row. */
  readonly columns: readonly number[];
  readonly statistics?: Statistics;
}

export interface Project {
  readonly kind: "project";
  readonly input: Plan;
  readonly columns: readonly Named[];
}

export interface Filter {
  readonly kind: "filter";
  readonly input: Plan;
  readonly condition: Expr;
}

/** Gives the keys, then the aggregates. Without keys it gives one row, even for no input. */
export interface Grouping {
  readonly kind: "aggregate";
  readonly input: Plan;
  readonly keys: readonly Named[];
  readonly aggregates: readonly Named<Aggregate>[];
}

/** Gives each row once for each projection: the first step of grouping sets and of unpivot. */
export interface Expand {
  readonly kind: "expand";
  readonly input: Plan;
  readonly output: readonly Attribute[];
  readonly projections: readonly (readonly Expr[])[];
}

/** Gives the input's columns, then `output`, for each element of `array`. */
export interface Generate {
  readonly kind: "generate";
  readonly input: Plan;
  readonly array: Expr;
  /** Whether the elements are structs whose fields are the output. Otherwise the element is the one output. */
  readonly unpack: boolean;
  /** Whether an empty or null array gives one row of nulls. */
  readonly outer: boolean;
  readonly output: readonly Attribute[];
}

export type FrameBound =
  | { readonly kind: "unbounded" | "current" }
  /** In a range frame, `offset` has a type that DuckDB can add to the one sort key. */
  | { readonly kind: "preceding" | "following"; readonly offset: Expr };

export interface Frame {
  readonly unit: "rows" | "range";
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export interface WindowColumn extends Named<Aggregate> {
  /** Without it, SQL's default. */
  readonly frame?: Frame;
}

/** Gives the input's columns, then `columns`. */
export interface Window {
  readonly kind: "window";
  readonly input: Plan;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly columns: readonly WindowColumn[];
}

export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti" | "mark";

export interface Join {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  /** Without it, every pair of rows matches. */
  readonly condition?: Expr;
  /** A mark join gives the left's columns, then this: whether any right row matches. It is never null. */
  readonly mark?: Attribute;
  /** The right side refers to the left's columns. The optimizer removes that. */
  readonly lateral?: boolean;
  /** Set by the planner: DuckDB must not reorder it, as it knows too little of what tasks read. */
  readonly strategy?: string;
}

/** UNION ALL. Inputs have the output's types, by position. */
export interface Union {
  readonly kind: "union";
  readonly inputs: readonly Plan[];
  readonly output: readonly Attribute[];
}

export interface Sort {
  readonly kind: "sort";
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** Otherwise each partition is sorted alone. */
  readonly global: boolean;
}

export interface Limit {
  readonly kind: "limit";
  readonly input: Plan;
  /** May be Infinity. */
  readonly count: number;
  readonly offset: number;
}

export interface Repartition {
  readonly kind: "repartition";
  readonly input: Plan;
  readonly mode: "hash" | "range" | "roundRobin" | "coalesce";
  /** Directions matter only for ranges. */
  readonly keys: readonly SortKey[];
  /** Without it, the data's size decides. */
  readonly count?: number;
}

/** Says how a join above should treat this side. */
export interface Hint {
  readonly kind: "hint";
  readonly input: Plan;
  readonly strategy: "broadcast" | "shuffle";
}

/** The anchor's rows, then the step's for the last round's rows, until it gives none. */
export interface Recursion {
  readonly kind: "recursion";
  readonly name: number;
  readonly anchor: Plan;
  readonly step: Plan;
  readonly output: readonly Attribute[];
  /** More rounds than this are an error. */
  readonly maxRounds: number;
}

/** In a step: the last round of the recursion with that name. */
export interface LastRound {
  readonly kind: "lastRound";
  readonly name: number;
  readonly output: readonly Attribute[];
}

/** Only in the planner: rows that differ from task to task, such as a part of an exchange. */
export interface TaskInput {
  readonly kind: "input";
  readonly name: number;
  readonly output: readonly Attribute[];
  readonly statistics?: Statistics;
}

export type Plan =
  | Scan
  | Values
  | Local
  | Range
  | RddScan
  | Project
  | Filter
  | Grouping
  | Expand
  | Generate
  | Window
  | Join
  | Union
  | Sort
  | Limit
  | Repartition
  | Hint
  | Recursion
  | LastRound
  | TaskInput;

export function planOf(subquery: Subquery): Plan {
  return subquery.plan as Plan;
}

const outputs = new WeakMap<Plan, readonly Attribute[]>();

export function outputOf(plan: Plan): readonly Attribute[] {
  let output = outputs.get(plan);
  if (!output) outputs.set(plan, (output = computeOutput(plan)));
  return output;
}

export function outputIds(plan: Plan): Set<number> {
  return new Set(outputOf(plan).map(({ id }) => id));
}

function computeOutput(plan: Plan): readonly Attribute[] {
  const attributesOf = (columns: readonly Named[]): Attribute[] => columns.map(({ attribute }) => attribute);
  switch (plan.kind) {
    case "project":
      return attributesOf(plan.columns);
    case "aggregate":
      return attributesOf([...plan.keys, ...plan.aggregates]);
    case "window":
      return [...outputOf(plan.input), ...attributesOf(plan.columns)];
    case "generate":
      return [...outputOf(plan.input), ...plan.output];
    case "join":
      return joinOutput(plan);
    default:
      return "output" in plan ? plan.output : outputOf(plan.input);
  }
}

function joinOutput({ type, left, right, mark }: Join): readonly Attribute[] {
  if (type === "semi" || type === "anti" || type === "mark") return [...outputOf(left), ...(mark ? [mark] : [])];
  const side = (plan: Plan, isPadded: boolean): readonly Attribute[] =>
    isPadded ? outputOf(plan).map((attribute) => ({ ...attribute, nullable: true })) : outputOf(plan);
  return [...side(left, type === "right" || type === "full"), ...side(right, type === "left" || type === "full")];
}
