/** What the one pass carries down the tree. */
import type { Context } from "../functions/entry.js";
import type { Attribute, Named } from "../plan/expr.js";
import type { Plan } from "../plan/plan.js";
import type { SqlSettings } from "../settings.js";
import type { Query, Syntax } from "../syntax/tree.js";
import type { Bound } from "./bound.js";
import type { Environment } from "./environment.js";
import type { Groups } from "./groups.js";
import { exposing, type Scope } from "./scope.js";
import type { WindowCalls } from "./window-calls.js";

export type QueryOf<Kind extends Query["kind"]> = Extract<Query, { kind: Kind }>;
export type SyntaxOf<Kind extends Syntax["kind"]> = Extract<Syntax, { kind: Kind }>;
export type Reference = SyntaxOf<"name" | "attribute">;

/** One call of `analyze`. Queries and expressions hold each other, so each rule recurses through this. */
export interface Analysis {
  readonly environment: Environment;
  readonly settings: SqlSettings;
  readonly context: Context;
  query(query: Query, around: Surroundings): Scope;
  bind(syntax: Syntax, site: Site): Bound;
  /** Takes in a plan from elsewhere, with new ids if the query already holds a part of it. */
  adopt(scope: Scope): Scope;
}

export interface CommonTables {
  readonly name: string;
  read(): Scope;
  readonly outer?: CommonTables;
}

export interface Surroundings {
  readonly analysis: Analysis;
  readonly commonTables?: CommonTables;
  /** In a subquery: where it stands, and what it has used from there. */
  readonly outer?: { readonly site: Site; readonly references: Bound[] };
}

/** What expressions need of their input beyond its visible columns. */
export interface Needs {
  readonly hidden: number[];
  timeWindow?: {
    readonly signature: string;
    readonly attribute: Attribute;
    plan(input: Plan, keys?: readonly Named[]): Plan;
  };
}

export type Clause =
  "SELECT" | "WHERE" | "ON" | "GROUP BY" | "FILTER" | "HAVING" | "QUALIFY" | "ORDER BY" | "FROM" | "VALUES" | "LIMIT";

/** Where an expression stands. */
export interface Site extends Surroundings {
  readonly scope: Scope;
  readonly clause: Clause;
  readonly needs: Needs;
  /** Takes the place of looking in `scope`. */
  readonly find?: (reference: Reference, site: Site) => Bound | undefined;
  /** Set where aggregates may stand. */
  readonly groups?: Groups;
  /** Set where window functions may stand. */
  readonly windows?: WindowCalls;
  readonly inAggregate?: boolean;
  readonly inWindow?: boolean;
  /** Lambdas' parameters, innermost first. */
  readonly variables?: readonly Bound[];
}

export function siteOf(scope: Scope, clause: Clause, { analysis, commonTables, outer }: Surroundings): Site {
  return { analysis, commonTables, outer, scope, clause, needs: { hidden: [] } };
}

/** The site's input, with what its expressions need. */
export function inputOf({ scope, needs, groups }: Site, plan: Plan = scope.plan): Plan {
  const input = exposing(plan, needs.hidden);
  return needs.timeWindow?.plan(input, groups?.keys) ?? input;
}

export function overKeys(bound: Bound, { groups, inAggregate }: Site): Bound {
  return groups && !inAggregate ? groups.overKeys(bound) : bound;
}
