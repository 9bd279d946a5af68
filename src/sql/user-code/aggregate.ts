/** A user's aggregate: a list of items that JavaScript keeps short as it grows, and folds at the end. */
import type { BoundFunction, CallExtras } from "../functions/entry.js";
import { aggregate, listOf } from "../functions/aggregates/parts.js";
import { ANY } from "../functions/type-classes.js";
import { call, sql } from "../plan/call.js";
import { literal, newId, type Expr, type JsBody, type JsCall } from "../plan/expr.js";
import { makeStruct } from "../plan/structs.js";
import { rowMapping } from "../rows/reading.js";
import { BIGINT, BINARY, INT, typeSql, type DataType } from "../types/data-type.js";
import { absorbing, finishing, sealing, type FoldSetup, type Folding } from "./folding.js";
import type { Declaration } from "./scalar.js";

interface Ids {
  readonly absorb: number;
  readonly seal: number;
  readonly finish: number;
}

function newIds(): Ids {
  return { absorb: newId(), seal: newId(), finish: newId() };
}

/** @param inputTypes What the arguments are cast to. Without them, it takes any. */
export function aggregateEntry(
  folding: Folding,
  declared: Declaration,
  inputTypes?: readonly DataType[],
): BoundFunction {
  const shared = newIds();
  return {
    kind: "aggregate",
    summary: `A JavaScript aggregate that returns ${typeSql(declared.type)}.`,
    usage: inputTypes ? inputTypes.map((type) => type.kind).join(", ") : "expr, ...",
    args: inputTypes ?? [],
    rest: inputTypes ? undefined : ANY,
    label: (labels) => `${declared.name}(${labels.join(", ")})`,
    bind(args, { settings }, extras): Expr {
      const argTypes = args.map((arg) => arg.type);
      const setup = { folding, declared, argTypes, mapping: rowMapping(settings.conf) };
      return folded(setup, declared.deterministic ? shared : newIds(), args, extras);
    },
  };
}

function folded(setup: FoldSetup, ids: Ids, args: readonly Expr[], { distinct, ofPartition }: CallExtras): Expr {
  const { name, type, nullable } = setup.declared;
  const step = (id: number, create: (own: FoldSetup) => JsBody, result: DataType, ...inputs: Expr[]): JsCall => ({
    kind: "js",
    name,
    code: { kind: "user", id, create, setup },
    args: inputs,
    type: result,
    nullable: true,
    seesNulls: true,
  });
  const item = makeStruct([
    ["slot", literal(null, INT)],
    ["buffer", literal(null, BINARY)],
    ...args.map((arg, place) => [`_${place + 1}`, arg] as const),
  ]);
  const items = listOf(item, {
    distinct,
    condenser: {
      id: ids.absorb,
      absorb: (group, next) => ({ ...step(ids.absorb, absorbing, next.type, group, next), volatile: true }),
      seal: (kept) => ({ ...step(ids.seal, sealing, kept.type, kept), volatile: true }),
    },
  });
  const result = (all: Expr): Expr => ({ ...step(ids.finish, finishing, type, all), nullable });
  if (!ofPartition) return result(items);

  // Every row has the same frame, so only the first folds it.
  const [place, ofFirst] = [ofPartition(aggregate("row_number", [], BIGINT)), result(ofPartition(items))];
  const once = call("if", [place, ofFirst], type, sql`CASE WHEN ${place} = 1 THEN ${ofFirst} END`, { nullable: true });
  return ofPartition(aggregate("any_value", [once], type, { nullable }));
}
