/** What the rules ask about conditions. */
import { childrenOf, isVolatile, keyOf } from "../plan/expr-tree.js";
import type { ColumnRef, Expr, Literal } from "../plan/expr.js";
import { and, isCall } from "../plan/logic.js";
import type { Plan } from "../plan/plan.js";

export type Ids = ReadonlySet<number>;

/** For questions about trees, which never change. */
export function remembering<Tree extends object, Answer>(compute: (tree: Tree) => Answer): (tree: Tree) => Answer {
  const answers = new WeakMap<Tree, Answer>();
  return (tree) => {
    if (!answers.has(tree)) answers.set(tree, compute(tree));
    return answers.get(tree) as Answer;
  };
}

export const idsIn: (expr: Expr) => readonly number[] = remembering((expr) =>
  expr.kind === "column" ? [expr.id] : [...new Set(childrenOf(expr).flatMap(idsIn))],
);

export const identityOf: (expr: Expr) => string = remembering(keyOf);

export function usesOnly(expr: Expr, ids: Ids): boolean {
  return idsIn(expr).every((id) => ids.has(id));
}

export function usesAny(expr: Expr, ids: Ids): boolean {
  return idsIn(expr).some((id) => ids.has(id));
}

export function withoutRepeats<E extends Expr>(terms: readonly E[]): E[] {
  if (terms.length < 2) return [...terms];
  const seen = new Set<string>();
  return terms.filter((term) => isVolatile(term) || (!seen.has(identityOf(term)) && seen.add(identityOf(term))));
}

export function divide<Item>(items: readonly Item[], test: (item: Item) => boolean): [passed: Item[], failed: Item[]] {
  const groups: [Item[], Item[]] = [[], []];
  for (const item of items) groups[test(item) ? 0 : 1].push(item);
  return groups;
}

export function allOf(terms: readonly Expr[]): Expr | undefined {
  return terms.length === 0 ? undefined : and(...terms);
}

export function filtered(input: Plan, terms: readonly Expr[]): Plan {
  return terms.length === 0 ? input : { kind: "filter", input, condition: and(...terms) };
}

/** The two columns of `a = b`. */
export function equatedColumns(term: Expr): [ColumnRef, ColumnRef] | undefined {
  if (!isCall(term, "=")) return undefined;
  const [a, b] = term.args;
  return a.kind === "column" && b.kind === "column" && a.id !== b.id ? [a, b] : undefined;
}

export interface Bound {
  readonly column: ColumnRef;
  readonly operator: "in" | "<" | "<=" | ">" | ">=";
  readonly values: readonly Literal[];
}

const MIRRORED = { "<": ">", "<=": ">=", ">": "<", ">=": "<=", in: "in" } as const;

/** Reads a comparison of a column with literals. `=` is an `in` of one value. */
export function boundOf(term: Expr): Bound | undefined {
  if (!isCall(term, "=", "in", "<", "<=", ">", ">=")) return undefined;
  const operator = term.name === "=" ? "in" : (term.name as Bound["operator"]);
  const [first, ...rest] = term.args;
  if (first.kind === "column" && rest.every((value) => value.kind === "literal")) {
    return { column: first, operator, values: rest };
  }
  return first.kind === "literal" && rest.length === 1 && rest[0].kind === "column"
    ? { column: rest[0], operator: MIRRORED[operator], values: [first] }
    : undefined;
}
