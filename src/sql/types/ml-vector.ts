import { arrayOf, DOUBLE, field, INT, structOf, TINYINT, type StructType } from "./data-type.js";

/** How a vector of features is stored, as in Spark's VectorUDT. A dense one has only `type` and `values`. */
export const VECTOR: StructType = structOf([
  field("type", TINYINT, false),
  field("size", INT),
  field("indices", arrayOf(INT, false)),
  field("values", arrayOf(DOUBLE, false)),
]);

/** The values of its `type`. */
export const SPARSE = 0;
export const DENSE = 1;
