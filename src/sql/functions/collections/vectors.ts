/** Arrays of floats as vectors. One that holds a null counts as null. */
import { SqlError } from "../../errors.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { arrayOf, FLOAT, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { defineFunctions, type BoundFunction, type TypeClass } from "../entry.js";
import { typeClass } from "../type-classes.js";

type Vector = number[];

export const VECTOR: TypeClass = typeClass("ARRAY<FLOAT>", (type) => {
  return type.kind === "array" && type.element.kind === "float";
});

export function requireOneDimension(a: readonly unknown[], b: readonly unknown[]): void {
  if (a.length === b.length) return;
  throw new SqlError(
    "VECTOR_DIMENSION_MISMATCH",
    `One vector has ${a.length} elements and another ${b.length}. Pass vectors of one length.`,
  );
}

function isWhole(vector: Value[]): vector is Vector {
  return !vector.includes(null);
}

function dot(a: Vector, b: Vector): number {
  return a.reduce((sum, x, at) => sum + x * b[at], 0);
}

function norm(vector: Vector, degree: number): number {
  if (degree === 2) return Math.sqrt(dot(vector, vector));
  if (degree === 1) return vector.reduce((sum, x) => sum + Math.abs(x), 0);
  if (degree === Infinity) return vector.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  throw new SqlError(
    "INVALID_VECTOR_NORM_DEGREE",
    `There is no norm of degree ${degree}. Give 1.0F, 2.0F or float('inf').`,
  );
}

function ofTwo(name: string, summary: string, measure: (a: Vector, b: Vector) => number | null): BoundFunction {
  const measured = jsFunction(name, () => (a: Value[], b: Value[]) => {
    requireOneDimension(a, b);
    const result = isWhole(a) && isWhole(b) ? measure(a, b) : null;
    return result && Math.fround(result);
  });
  return { summary, usage: "array1, array2", args: [VECTOR, VECTOR], bind: (args) => measured(FLOAT, args) };
}

function withNorm(
  name: string,
  summary: string,
  type: DataType,
  use: (vector: Vector, norm: number) => Value,
): BoundFunction {
  const computed = jsFunction(name, () => (vector: Value[], degree: number) => {
    return isWhole(vector) ? use(vector, Math.fround(norm(vector, degree))) : null;
  });
  return {
    summary,
    usage: "vector[, degree]",
    args: [VECTOR, typeClass("FLOAT", ({ kind }) => kind === "float")],
    optional: 1,
    label: ([vector, degree = "2.0"]) => `${name}(${vector}, ${degree})`,
    bind: ([vector, degree = literal(2, FLOAT)]): Expr => computed(type, [vector, degree]),
  };
}

export const vectorFunctions = defineFunctions({
  vector_inner_product: ofTwo("vector_inner_product", "The dot product of two vectors.", dot),
  vector_l2_distance: ofTwo("vector_l2_distance", "The Euclidean distance between two vectors.", (a, b) =>
    Math.sqrt(a.reduce((sum, x, at) => sum + (x - b[at]) ** 2, 0)),
  ),
  vector_cosine_similarity: ofTwo("vector_cosine_similarity", "The cosine of the angle of two vectors.", (a, b) => {
    const lengths = Math.sqrt(dot(a, a) * dot(b, b));
    return lengths === 0 ? null : dot(a, b) / lengths;
  }),
  vector_norm: withNorm("vector_norm", "A vector's norm of degree 1, 2 or infinity.", FLOAT, (_, length) => length),
  vector_normalize: withNorm("vector_normalize", "A vector divided by its norm.", arrayOf(FLOAT), (vector, length) =>
    length === 0 && vector.length > 0 ? null : vector.map((x) => Math.fround(x / length)),
  ),
});
