import type { ScanTask } from "../../sql/plan/relation.js";
import type { Value } from "../../sql/types/value.js";
import { Judge } from "../text/faults.js";
import type { Piece } from "../text/pieces.js";
import { hooksOf, loadRows, type TextScan } from "../text/scan.js";
import type { Records } from "./record-scanner.js";
import { recordsOf, type JsonFileOptions } from "./records.js";
import { JsonRows } from "./rows.js";

export function openJson(scan: TextScan<JsonFileOptions>, task: ScanTask): Promise<string> {
  const { layout, schema, columns, options } = scan;
  const hooks = hooksOf(task);
  const reader = new JsonRows(schema, columns, options);

  async function* batchesOf<Item>(
    piece: Piece,
    use: (records: Records, judge: Judge) => Item[],
  ): AsyncGenerator<Item[]> {
    const judge = new Judge(piece, options, task);
    let lines = 0;
    for await (const records of recordsOf(piece, layout, options, hooks)) {
      yield use(records, judge);
      lines = records.lineAt(records.texts.length - 1) + 1 || lines;
    }
    judge.finish(lines);
    if (reader.hasLeftText)
      task.warn(`In ${piece.file.path}, text that is not JSON follows a record and was not read.`);
    reader.hasLeftText = false;
  }

  return loadRows(scan, task, (piece) =>
    batchesOf(piece, ({ texts, lineAt }, judge) => {
      const rows: Value[][] = [];
      texts.forEach((text, place) => reader.read(text, lineAt(place), judge, rows));
      return rows;
    }),
  );
}
