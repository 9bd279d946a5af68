/** A line of LIBSVM: a label, then `index:value` for each feature that is not zero, with indices rising from 1. */
import { SqlError } from "../../sql/errors.js";
import { javaDouble, smallInteger } from "../../sql/functions/formats/numbers.js";
import { excerptOf } from "../../sql/functions/formats/options.js";
import { DOUBLE, structOf, typeName, typeSql, type Field } from "../../sql/types/data-type.js";
import { VECTOR } from "../../sql/types/ml-vector.js";
import type { ReadHooks } from "../../storage/text/reader.js";
import { LineFault } from "../text/faults.js";
import { linesOf, type Layout, type Piece } from "../text/pieces.js";

export interface Point {
  readonly label: number;
  /** From 0. */
  readonly indices: number[];
  readonly values: number[];
}

export function checkedColumns(fields: readonly Field[]): readonly Field[] {
  if (fields.map(({ type }) => typeName(type)).join() === [DOUBLE, VECTOR].map(typeName).join()) return fields;
  throw new SqlError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `LIBSVM has a DOUBLE label and then a vector, ${typeName(VECTOR)}, but the columns are ${typeSql(structOf(fields))}.`,
  );
}

export async function* pointsOf(piece: Piece, layout: Layout, size: number, hooks: ReadHooks): AsyncGenerator<Point[]> {
  let first = 0;
  for await (const lines of linesOf(piece, layout, hooks)) {
    yield lines.flatMap((line, at) => pointOf(line, first + at, size) ?? []);
    first += lines.length;
  }
}

function pointOf(text: string, line: number, size: number): Point | undefined {
  const [first, ...features] = text.split("#", 1)[0].trim().split(/\s+/);
  if (first === "") return undefined;
  const label = javaDouble(first);
  if (label === undefined)
    throw new LineFault(line, `A line of LIBSVM starts with a number, but this has '${excerptOf(first)}'.`);
  const point: Point = { label, indices: [], values: [] };
  let previous = 0;
  for (const feature of features) {
    const colon = feature.indexOf(":");
    const [index, value] = [smallInteger(feature.slice(0, colon), 32), javaDouble(feature.slice(colon + 1))];
    if (colon === -1 || index === undefined || value === undefined)
      throw new LineFault(line, `A feature is written index:value, but this is '${excerptOf(feature)}'.`);
    if (index <= previous) throw new LineFault(line, `Indices must start at 1 and rise, but ${index} does not.`);
    if (index > size)
      throw new LineFault(line, `The index ${index} is beyond the ${size} features. Raise the option numFeatures.`);
    point.indices.push((previous = index) - 1);
    point.values.push(value);
  }
  return point;
}
