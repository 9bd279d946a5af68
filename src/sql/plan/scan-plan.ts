import { kept, newAttribute } from "./expr.js";
import type { Plan } from "./plan.js";
import type { Relation } from "./relation.js";

/** Gives the relation's schema. Its file columns lie just below, for the queries that name them. */
export function scanPlan(relation: Relation): Plan {
  const { schema, fileColumns = [] } = relation;
  const output = [...schema, ...fileColumns].map(newAttribute);
  const scan: Plan = { kind: "scan", relation, output, columns: [...output.keys()], filters: [] };
  if (fileColumns.length === 0) return scan;
  return { kind: "project", input: scan, columns: output.slice(0, schema.length).map(kept) };
}
