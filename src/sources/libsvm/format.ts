import type { Format, ReadRequest } from "../../sql/api/formats.js";
import { badOption, choiceOption } from "../../sql/functions/formats/options.js";
import type { ScanTask } from "../../sql/plan/relation.js";
import { DOUBLE, field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { DENSE, SPARSE, VECTOR } from "../../sql/types/ml-vector.js";
import { findFiles, type FileSet } from "../files/discovery.js";
import { noSchema } from "../files/file-relation.js";
import { checkOptions } from "../files/options.js";
import { LAYOUT_OPTIONS, layoutOf, type Layout, type Piece } from "../text/pieces.js";
import { hooksOf, loadRows, textRelation, type TextScan } from "../text/scan.js";
import { survey, type Surveying } from "../text/survey.js";
import { checkedColumns, pointsOf, type Point } from "./record.js";

interface VectorOptions {
  readonly size: number;
  readonly isDense: boolean;
}

export const libsvm: Format = {
  async relation(request) {
    checkOptions("LIBSVM", request.options, ["numFeatures", "vectorType", ...LAYOUT_OPTIONS]);
    const isDense = choiceOption(request.options, "vectorType", ["SPARSE", "DENSE"]) === "DENSE";
    const layout = layoutOf(request.options, false);
    const fileSet = await findFiles(request);
    const [label, features] = checkedColumns(fileSet.dataSchema ?? [field("label", DOUBLE), field("features", VECTOR)]);
    const size = await featureCount(request, fileSet, layout);
    const schema = [label, { ...features, metadata: { numFeatures: size, ml_attr: { num_attrs: size } } }];
    return textRelation(fileSet, { name: "libsvm", layout, schema, options: { size, isDense }, open: openLibsvm });
  },
  write: async (request) => (await import("./write.js")).writeLibsvm(request),
};

/** As in Spark, a number below 1 leaves it to the data. */
async function featureCount(request: ReadRequest, fileSet: FileSet, layout: Layout): Promise<number> {
  const { numfeatures: given = "0" } = request.options;
  if (!/^-?\d+$/.test(given) || Number(given) >= 2 ** 31) throw badOption("numFeatures", "a whole number", given);
  if (Number(given) > 0) return Number(given);
  if (fileSet.files.length === 0) throw noSchema("LIBSVM", fileSet);
  const found = await survey(request, fileSet.files, { layout, look: highestIndex, setup: undefined, nothing: 1 });
  return found.reduce((most, count) => Math.max(most, count), 1);
}

export async function highestIndex(_setup: undefined, piece: Piece, before: number, at: Surveying): Promise<number> {
  let most = before;
  for await (const points of pointsOf(piece, at.layout, Infinity, at.hooks))
    for (const { indices } of points) most = Math.max(most, (indices.at(-1) ?? 0) + 1);
  return most;
}

export function openLibsvm(scan: TextScan<VectorOptions>, task: ScanTask): Promise<string> {
  const { layout, columns, options } = scan;
  return loadRows(scan, task, async function* (piece) {
    for await (const points of pointsOf(piece, layout, options.size, hooksOf(task)))
      yield points.map((point) => columns.map((column) => (column === 0 ? point.label : vectorOf(point, options))));
  });
}

function vectorOf({ indices, values }: Point, { size, isDense }: VectorOptions): Value {
  if (!isDense) return [SPARSE, size, indices, values];
  const all = new Array<number>(size).fill(0);
  indices.forEach((index, at) => (all[index] = values[at]));
  return [DENSE, null, null, all];
}
