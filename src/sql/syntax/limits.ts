/** Every later step recurses over the tree, so a tree is measured before any of them sees it. */
import { SqlError, type Position } from "../errors.js";
import { childrenOf } from "../plan/expr-tree.js";
import type { Expr } from "../plan/expr.js";
import { inputsOf } from "../plan/plan-tree.js";
import type { Plan } from "../plan/plan.js";
import type { Query, Syntax } from "./tree.js";

export const MAX_CHARACTERS = 5_000_000;
export const MAX_DEPTH = 300;
const MAX_STEPS = 1000;
const MAX_NODES = 2_000_000;
const MAX_READS = 10_000;

/** What a node holds besides syntax. */
const OPAQUE = new Set(["position", "analyzed", "attribute", "origin", "entry", "value", "type", "metadata"]);

export function tooComplex(cause: string, remedy: string, position?: Position): SqlError {
  return new SqlError("FAILED_TO_PARSE_TOO_COMPLEX", `${cause} ${remedy}`, position);
}

export function tooDeep(position?: Position): SqlError {
  return tooComplex(
    `The query nests more than ${MAX_DEPTH} levels deep.`,
    "Split it into views or named columns.",
    position,
  );
}

/** Gives every node to `see`. One that is used twice counts twice, as it does in the work that follows. */
export function checkLimits(tree: Query | Syntax, see?: (node: object) => void): void {
  let nodes = 0;
  const visit = (part: unknown, depth: number): void => {
    if (typeof part !== "object" || part === null) return;
    if (Array.isArray(part)) return part.forEach((item) => visit(item, depth));
    const node = part as Record<string, unknown> & { position?: Position };
    if (depth > MAX_DEPTH) throw tooDeep(node.position);
    if (++nodes > MAX_NODES) {
      throw tooComplex(`The query has more than ${MAX_NODES} parts.`, "Put long lists of values in a DataFrame.");
    }
    see?.(node);
    for (const key in node) if (!OPAQUE.has(key)) visit(node[key], depth + 1);
  };
  visit(tree, 0);
}

const knownSizes = new WeakMap<Expr, number>();

function sizeOf(expr: Expr): number {
  const children = childrenOf(expr);
  if (children.length === 0) return 1;
  const size = knownSizes.get(expr) ?? children.reduce((sum, child) => sum + sizeOf(child), 1);
  knownSizes.set(expr, size);
  return size;
}

/** An expression can be far larger than its text, as where each alias uses the one before it twice. */
export function checkSize(expr: Expr): void {
  if (sizeOf(expr) <= MAX_NODES) return;
  throw tooComplex(
    `An expression has more than ${MAX_NODES} parts, once all that it repeats is written out.`,
    "Select its parts as columns in a subquery.",
  );
}

/** A plan doubles with each common table or DataFrame that reads the one before it twice. */
export function checkReads(reads: number): void {
  if (reads <= MAX_READS) return;
  throw tooComplex(
    `The query repeats a part that reads tables more than ${MAX_READS} times.`,
    "Cut its history with checkpoint(), or write a part to a file.",
  );
}

const knownSteps = new WeakMap<Plan, number>();

function stepsOf(plan: Plan): number {
  const steps = knownSteps.get(plan) ?? 1 + inputsOf(plan).reduce((most, input) => Math.max(most, stepsOf(input)), 0);
  knownSteps.set(plan, steps);
  return steps;
}

/** A plan grows with each DataFrame or view that is built on another. */
export function checkSteps(plan: Plan): void {
  if (stepsOf(plan) <= MAX_STEPS) return;
  throw tooComplex(
    `The query has more than ${MAX_STEPS} steps, one on top of the other.`,
    "Add columns together with withColumns, or cut its history with checkpoint().",
  );
}
