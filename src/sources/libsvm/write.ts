import type { WriteRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { doubleText } from "../../sql/functions/casts/java-text.js";
import type { Value } from "../../sql/types/value.js";
import { DENSE } from "../../sql/types/ml-vector.js";
import type { Chunks } from "../../storage/storage.js";
import type { FileRows } from "../files/file-encoding.js";
import { writeFiles } from "../files/write-files.js";
import { encodeRows, LINE_OPTIONS, lineLayout, type LineLayout } from "../text/write-lines.js";
import { checkedColumns } from "./record.js";

type Vector = [type: number, size: number | null, indices: (number | null)[] | null, values: (number | null)[] | null];

export function writeLibsvm(request: WriteRequest): Promise<void> {
  return writeFiles(request, {
    name: "LIBSVM",
    options: LINE_OPTIONS,
    encoding(fields) {
      checkedColumns(fields);
      const layout = lineLayout(request);
      return { extension: `.libsvm${layout.codec.extension}`, setup: layout, encode: encodeLibsvm };
    },
  });
}

export function encodeLibsvm(layout: LineLayout, rows: FileRows): Chunks {
  return encodeRows(layout, rows, lineOf);
}

function lineOf([label, vector]: Value[]): string {
  const [type, , indices, values] = (vector ?? []) as Vector;
  if (label === null || !values) throw unwritable("its label or its vector is null");
  if (type !== DENSE && indices?.length !== values.length) throw unwritable("its vector lacks an index for each value");
  let [line, previous] = [doubleText(label as number), -1];
  values.forEach((value, at) => {
    const index = type === DENSE ? at : (indices?.[at] ?? -1);
    if (value === null) throw unwritable("its vector holds a null");
    if (index <= previous) throw unwritable("its vector's indices do not rise from 0");
    line += ` ${(previous = index) + 1}:${doubleText(value)}`;
  });
  return line;
}

function unwritable(reason: string): SqlError {
  return new SqlError("UNWRITABLE_RECORD", `A row cannot be written as LIBSVM: ${reason}. Mend it, or filter it out.`);
}
