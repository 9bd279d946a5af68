import * as types from "../../types/data-type.js";
import { writtenCast } from "../casts/cast.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { ANY } from "../type-classes.js";

function castTo(type: types.DataType): BoundFunction {
  const typeSql = types.typeSql(type);
  return {
    summary: `The value cast to ${typeSql}.`,
    usage: "expr",
    args: [ANY],
    label: ([value]) => value,
    bind: ([value], context) => writtenCast(value, type, false, context),
  };
}

export const conversions = defineFunctions({
  boolean: castTo(types.BOOLEAN),
  tinyint: castTo(types.TINYINT),
  smallint: castTo(types.SMALLINT),
  int: castTo(types.INT),
  bigint: castTo(types.BIGINT),
  float: castTo(types.FLOAT),
  double: castTo(types.DOUBLE),
  decimal: castTo(types.decimalType(10, 0)),
  string: castTo(types.STRING),
  binary: castTo(types.BINARY),
  date: castTo(types.DATE),
  timestamp: castTo(types.TIMESTAMP),
});
