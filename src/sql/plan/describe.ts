/** Plans and expressions as `explain` shows them. */
import { typeName, type DataType } from "../types/data-type.js";
import { decimalText, type Value } from "../types/value.js";
import { partsOf } from "./expr-tree.js";
import type { Attribute, Expr, Named, SortKey } from "./expr.js";
import { exprsOf, inputsOf } from "./plan-tree.js";
import { planOf, type Plan } from "./plan.js";

const SHOWN_ITEMS = 25;
const INFIX = /^([^\w.[]+|and|or|div)$/;

export interface Tree {
  readonly label: string;
  readonly children: readonly Tree[];
}

export function drawTree({ label, children }: Tree, indent: string = ""): string {
  const lines = children.map((child, at) => {
    const isLast = at === children.length - 1;
    return `${indent}${isLast ? "+- " : ":- "}${drawTree(child, indent + (isLast ? "   " : ":  "))}`;
  });
  return [label, ...lines].join("\n");
}

export function describePlan(plan: Plan): string {
  return drawTree(treeOf(plan));
}

function treeOf(plan: Plan): Tree {
  const subqueries = exprsOf(plan).flatMap((expr) => partsOf(expr, "subquery"));
  const nested = subqueries.map((subquery) => ({ label: "Subquery", children: [treeOf(planOf(subquery))] }));
  return { label: describeNode(plan), children: [...nested, ...inputsOf(plan).map(treeOf)] };
}

export function describeNode(plan: Plan): string {
  switch (plan.kind) {
    case "scan": {
      const own = plan.relation.describeScan?.({ ...plan, attributes: plan.output });
      return `Scan ${plan.relation.description} ${attributes(plan.output)} ${own ?? `PushedFilters: ${list(plan.filters, describeExpr)}`}`;
    }
    case "values":
    case "local":
      return `LocalRelation ${attributes(plan.output)}, rows=${plan.rows.length}`;
    case "range":
      return `Range (${plan.start}, ${plan.end}, step=${plan.step})`;
    case "rdd":
      return `${plan.records === "rows" ? "Scan ExistingRDD" : "InMemoryTableScan"} ${attributes(plan.output)}`;
    case "project":
      return `Project ${list(plan.columns, column)}`;
    case "filter":
      return `Filter ${describeExpr(plan.condition)}`;
    case "aggregate":
      return `Aggregate keys=${list(plan.keys, column)}, functions=${list(plan.aggregates, column)}`;
    case "expand":
      return `Expand ${plan.projections.length} ways ${attributes(plan.output)}`;
    case "generate":
      return `Generate ${describeExpr(plan.array)}${plan.outer ? ", outer" : ""} ${attributes(plan.output)}`;
    case "window":
      return `Window ${list(plan.columns, column)}, partitionBy=${list(plan.partitionBy, describeExpr)}, orderBy=${list(plan.orderBy, describeSortKey)}`;
    case "join":
      return `${plan.strategy ?? "Join"} ${plan.type}${plan.condition ? `, ${describeExpr(plan.condition)}` : ""}`;
    case "sort":
      return `Sort ${list(plan.keys, describeSortKey)}${plan.global ? "" : ", within partitions"}`;
    case "limit":
      return `Limit ${plan.count === Infinity ? "all" : plan.count}${plan.offset > 0 ? `, offset ${plan.offset}` : ""}`;
    case "repartition":
      return `Repartition ${plan.mode} ${list(plan.keys, ({ expr }) => describeExpr(expr))}${plan.count ? `, ${plan.count}` : ""}`;
    case "hint":
      return `Hint ${plan.strategy}`;
    default:
      return `${plan.kind[0].toUpperCase()}${plan.kind.slice(1)} ${attributes(plan.output)}`;
  }
}

export function describeExpr(expr: Expr): string {
  const called = (name: string, args: readonly Expr[]): string => `${name}(${items(args, describeExpr)})`;
  switch (expr.kind) {
    case "column":
      return attribute(expr);
    case "literal":
      return constant(expr.value, expr.type);
    case "ambient":
      return `current_${expr.what}()`;
    case "call":
      if (expr.name === "cast" && expr.args.length > 0)
        return `cast(${describeExpr(expr.args[0])} as ${typeName(expr.type)})`;
      if (expr.name.startsWith(".")) return describeExpr(expr.args[0]) + expr.name;
      if (INFIX.test(expr.name) && expr.args.length > 1)
        return `(${expr.args.map(describeExpr).join(` ${expr.name.toUpperCase()} `)})`;
      return called(expr.name, expr.args);
    case "js":
      return called(expr.name, expr.args);
    case "aggregate":
      return `${expr.name}(${expr.distinct ? "distinct " : ""}${items(expr.args, describeExpr)})${expr.filter ? ` FILTER ${describeExpr(expr.filter)}` : ""}`;
    case "subquery":
      return called(`${expr.mode}-subquery`, expr.args);
    default:
      return expr.kind;
  }
}

export function describeSortKey({ expr, descending, nullsFirst }: SortKey): string {
  return `${describeExpr(expr)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

function constant(value: Value, type: DataType): string {
  if (value === null) return "null";
  if (type.kind === "decimal") return decimalText(value as bigint, type.scale);
  if (type.kind === "date") return new Date((value as number) * 86_400_000).toJSON()?.split("T")[0] ?? String(value);
  if (type.kind === "binary") return `X'${Buffer.from(value as Uint8Array).toString("hex")}'`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function attribute({ name, id }: Pick<Attribute, "name" | "id">): string {
  return `${name}#${id}`;
}

function attributes(output: readonly Attribute[]): string {
  return list(output, attribute);
}

function column({ attribute: defined, expr }: Named): string {
  return expr.kind === "column" && expr.id === defined.id
    ? attribute(defined)
    : `${describeExpr(expr)} AS ${attribute(defined)}`;
}

function items<T>(all: readonly T[], describe: (item: T) => string): string {
  const more = all.length > SHOWN_ITEMS ? [`… ${all.length - SHOWN_ITEMS} more`] : [];
  return [...all.slice(0, SHOWN_ITEMS).map((item) => describe(item)), ...more].join(", ");
}

function list<T>(all: readonly T[], describe: (item: T) => string): string {
  return `[${items(all, describe)}]`;
}
