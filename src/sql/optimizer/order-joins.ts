/** Rebuilds each tree of inner joins, always joining next the two parts that give the fewest rows. */
import { isVolatile } from "../plan/expr-tree.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { compare, conjuncts, isCall } from "../plan/logic.js";
import { mapInputs } from "../plan/plan-tree.js";
import { outputIds, outputOf, type Join, type Plan } from "../plan/plan.js";
import { allOf, equatedColumns, filtered, idsIn } from "./conditions.js";
import { profileOf } from "./estimate.js";
import { equalColumns } from "./inference.js";
import { onlyPicks, picked } from "./projections.js";
import { matchingPairs } from "./selectivity.js";

/** When many parts share a key, each is tried only with this many of the smallest. */
const PARTNERS = 6;

interface Candidate {
  readonly larger: Plan;
  readonly smaller: Plan;
  readonly terms: Expr[];
}

export function orderJoins(plan: Plan): Plan {
  if (!isMovable(plan)) return mapInputs(plan, orderJoins);
  const parts: Plan[] = [];
  const terms: Expr[] = [];
  flatten(plan, parts, terms);
  if (parts.length === 2) return mapInputs(plan, orderJoins);
  return picked(new JoinGraph(parts.map(orderJoins), terms).joinAll(), outputOf(plan));
}

function isMovable(plan: Plan): plan is Join & { readonly type: "inner" } {
  return plan.kind === "join" && plan.type === "inner" && !(plan.condition && isVolatile(plan.condition));
}

function flatten(plan: Plan, parts: Plan[], terms: Expr[]): void {
  let below = plan;
  while (onlyPicks(below)) below = below.input;
  if (!isMovable(below)) return void parts.push(plan);
  flatten(below.left, parts, terms);
  flatten(below.right, parts, terms);
  terms.push(...conjuncts(below.condition));
}

function rowsOf(plan: Plan): number {
  return profileOf(plan).rows;
}

class JoinGraph {
  /** The smallest first. */
  private parts: Plan[] = [];
  private readonly owners: Map<number, Plan> = new Map();
  /** Within any one part, a group's columns have been made equal already. */
  private readonly groups: ColumnRef[][];
  private others: Expr[];

  constructor(parts: readonly Plan[], terms: readonly Expr[]) {
    this.groups = equalColumns(terms);
    this.others = terms.filter((term) => !equatedColumns(term));
    for (const part of parts) {
      const ids = outputIds(part);
      const equalities = this.groups.flatMap((group) => {
        const [first, ...rest] = group.filter(({ id }) => ids.has(id));
        return rest.map((column) => compare("=", first, column));
      });
      this.add(filtered(part, equalities));
    }
  }

  joinAll(): Plan {
    while (this.parts.length > 1) {
      const candidates = this.candidates().map((candidate) => ({ candidate, cost: costOf(candidate) }));
      const cheapest = candidates.sort((a, b) => a.cost - b.cost).at(0)?.candidate;
      this.join(cheapest ?? { larger: this.parts[1], smaller: this.parts[0], terms: [] });
    }
    return filtered(this.parts[0], this.others);
  }

  private add(part: Plan): void {
    this.parts = [...this.parts, part].sort((a, b) => rowsOf(a) - rowsOf(b));
    for (const { id } of outputOf(part)) this.owners.set(id, part);
  }

  private partsIn(ids: readonly number[]): Plan[] {
    const owners = new Set(ids.map((id) => this.owners.get(id)));
    return this.parts.filter((part) => owners.has(part));
  }

  /** The pairs that some condition connects. */
  private candidates(): Candidate[] {
    const found = new Map<string, Candidate>();
    const connect = (smaller: Plan, larger: Plan): void => {
      const key = `${this.parts.indexOf(smaller)} ${this.parts.indexOf(larger)}`;
      if (!found.has(key)) found.set(key, { smaller, larger, terms: this.termsBetween(larger, smaller) });
    };
    for (const group of this.groups) {
      const parts = this.partsIn(group.map(({ id }) => id));
      parts
        .slice(0, PARTNERS)
        .forEach((smaller, at) => parts.slice(at + 1).forEach((larger) => connect(smaller, larger)));
    }
    for (const term of this.others) {
      const parts = this.partsIn(idsIn(term));
      if (parts.length === 2) connect(parts[0], parts[1]);
    }
    return [...found.values()];
  }

  private termsBetween(left: Plan, right: Plan): Expr[] {
    const keys = this.groups.flatMap((group) => {
      const [a, b] = [left, right].map((part) => group.find(({ id }) => this.owners.get(id) === part));
      return a && b ? [compare("=", a, b)] : [];
    });
    const isInPair = (id: number): boolean => this.owners.get(id) === left || this.owners.get(id) === right;
    return [...keys, ...this.others.filter((term) => idsIn(term).every(isInPair))];
  }

  private join({ larger, smaller, terms }: Candidate): void {
    this.parts = this.parts.filter((part) => part !== larger && part !== smaller);
    this.others = this.others.filter((term) => !terms.includes(term));
    this.add({ kind: "join", type: "inner", left: larger, right: smaller, condition: allOf(terms) });
  }
}

/** A join without keys has to try every pair. */
function costOf({ larger, smaller, terms }: Candidate): number {
  const hasKeys = terms.some((term) => isCall(term, "=", "<=>"));
  return hasKeys ? matchingPairs(profileOf(larger), profileOf(smaller), terms) : rowsOf(larger) * rowsOf(smaller);
}
