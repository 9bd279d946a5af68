/** From a query as it was written to a plan, in one recursive pass. */
import { placingErrors } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import type { Analyzed, Query } from "../syntax/tree.js";
import { newAdopter } from "./adoption.js";
import type { Environment } from "./environment.js";
import { bind } from "./expressions/expression.js";
import { analyzeWith } from "./queries/common-tables.js";
import { analyzeLateralView, analyzeTableFunction } from "./queries/generators.js";
import { analyzeHint, analyzeRepartition } from "./queries/hints.js";
import { analyzeJoin } from "./queries/join.js";
import { analyzeLimit, analyzeSample } from "./queries/limit.js";
import { analyzeFilter, analyzeOrderBy } from "./queries/order-by.js";
import { analyzePivot } from "./queries/pivot.js";
import { analyzeSelect } from "./queries/select.js";
import { analyzeSetOperation } from "./queries/set-operations.js";
import { analyzeAliased, analyzeDataFrame, analyzeTable, analyzeValues } from "./queries/tables.js";
import { analyzeUnpivot } from "./queries/unpivot.js";
import { exactPlan, type Scope } from "./scope.js";
import type { Analysis, QueryOf, Surroundings } from "./site.js";

export { tableNames } from "./table-names.js";

type Rule<Q> = (query: Q, around: Surroundings) => Scope;

const RULES: { [Kind in Query["kind"]]: Rule<QueryOf<Kind>> } = {
  analyzed: analyzeDataFrame,
  table: analyzeTable,
  tableFunction: analyzeTableFunction,
  values: analyzeValues,
  aliased: analyzeAliased,
  with: analyzeWith,
  select: analyzeSelect,
  filter: analyzeFilter,
  join: analyzeJoin,
  lateralView: analyzeLateralView,
  setOperation: analyzeSetOperation,
  orderBy: analyzeOrderBy,
  limit: analyzeLimit,
  repartition: analyzeRepartition,
  hint: analyzeHint,
  sample: analyzeSample,
  pivot: analyzePivot,
  unpivot: analyzeUnpivot,
};

function analyzeQuery(query: Query, around: Surroundings): Scope {
  return placingErrors(query.position, () => (RULES[query.kind] as Rule<Query>)(query, around));
}

export function analyze(query: Query, environment: Environment): Analyzed {
  const { settings } = environment;
  const analysis: Analysis = {
    environment,
    settings,
    context: contextOf(settings),
    query: analyzeQuery,
    bind,
    adopt: newAdopter(),
  };
  const scope = analyzeQuery(query, { analysis });
  const plan = exactPlan(scope);
  return { plan, scope: { ...scope, plan } };
}
