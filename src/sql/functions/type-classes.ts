import {
  DOUBLE,
  INT,
  isIntegral,
  isNumeric,
  isOrderable,
  typeSql,
  arrayOf,
  mapOf,
  sameType,
  VOID,
  type DataType,
} from "../types/data-type.js";
import { implicitTarget } from "./casts/coercion.js";
import type { Parameter, TypeClass } from "./entry.js";

/** @param forNull What a bare NULL becomes. */
export function typeClass(description: string, test: (type: DataType) => boolean, forNull?: DataType): TypeClass {
  return { description, accept: (type) => (test(type) ? type : type.kind === "void" ? forNull : undefined) };
}

export const ANY: TypeClass = typeClass("anything", () => true);
export const ORDERABLE: TypeClass = typeClass("a type that has an order", isOrderable);
export const INTEGRAL: TypeClass = typeClass("INTEGRAL", isIntegral, INT);
export const ANY_ARRAY: TypeClass = typeClass("ARRAY", ({ kind }) => kind === "array", arrayOf(VOID));
export const ANY_MAP: TypeClass = typeClass("MAP", ({ kind }) => kind === "map", mapOf(VOID, VOID));

/** Text becomes a double. */
export const NUMERIC: TypeClass = {
  description: "NUMERIC",
  accept: (type) => (isNumeric(type) ? type : type.kind === "string" || type.kind === "void" ? DOUBLE : undefined),
};

/** The argument's own type if it is among them, else the first that it can be cast to. */
export function oneOf(...choices: Parameter[]): TypeClass {
  return {
    description: `(${choices.map((choice) => ("accept" in choice ? choice.description : typeSql(choice))).join(" or ")})`,
    accept(type, settings) {
      const targets = choices.map((choice) =>
        "accept" in choice ? choice.accept(type, settings) : implicitTarget(type, choice, settings),
      );
      return targets.find((target) => target && sameType(target, type)) ?? targets.find((target) => target);
    },
  };
}
