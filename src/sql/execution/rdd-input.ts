import type { RddNode } from "../../rdd/node.js";
import { newAttribute } from "../plan/expr.js";
import type { Plan } from "../plan/plan.js";
import type { Field } from "../types/data-type.js";

/** @param node Each of its records is a row of `Value`s. */
export function rowsPlan(node: RddNode, fields: readonly Field[]): Plan {
  return { kind: "rdd", node, records: "rows", output: fields.map(newAttribute), columns: [...fields.keys()] };
}
