import { CsvReader } from "../../sql/functions/formats/csv/read.js";
import type { CsvSplitter } from "../../sql/functions/formats/csv/splitter.js";
import type { ScanTask } from "../../sql/plan/relation.js";
import type { Value } from "../../sql/types/value.js";
import type { ReadHooks } from "../../storage/text/reader.js";
import { Judge, LineFault } from "../text/faults.js";
import type { Piece } from "../text/pieces.js";
import { hooksOf, loadRows, readPieces } from "../text/scan.js";
import { headerFault } from "./header.js";
import { plainCopyOf, type CsvScan } from "./plain-copy.js";
import { mapRecords } from "./records.js";

const NO_VALUES: Value[] = [];

export async function openCsv(scan: CsvScan, task: ScanTask): Promise<string> {
  const { layout, schema, columns, options } = scan;
  const hooks = hooksOf(task);
  const reader = new CsvReader(schema, columns, options, options.columnPruning);
  let judge: Judge;
  const adviseOnQuotes = quoteAdviser(scan, hooks);

  function rowOf(record: string, line: number): Value[] | undefined {
    if (columns.length === 0 && options.columnPruning) return NO_VALUES;
    const row = reader.read(record);
    adviseOnQuotes(reader.splitter);
    return reader.fault === undefined || judge.isKept(record, line, reader.fault) ? row : undefined;
  }

  function belowHeader<Result>(
    piece: Piece,
    use: (record: string, line: number) => Result | undefined,
  ): AsyncIterable<Result[]> {
    judge = new Judge(piece, options, task);
    let isHeader = options.header && piece.start === 0;
    return mapRecords(piece, { layout, options, hooks }, (record, line) => {
      if (!isHeader) return use(record, line);
      isHeader = false;
      return void checkHeader(record, line, piece, scan, hooks);
    });
  }

  const plain = await plainCopyOf(scan);
  if (!plain) return loadRows(scan, task, (piece) => belowHeader(piece, rowOf));
  const plainly = (record: string, line: number): string | undefined => {
    if (plain.pattern.test(record)) return record;
    const row = rowOf(record, line);
    return row && plain.recordOf(row);
  };
  return plain.write(
    task.temporaryFile(),
    readPieces(scan, (piece) => belowHeader(piece, plainly)),
  );
}

function checkHeader(
  record: string,
  line: number,
  { file }: Piece,
  { schema, options }: CsvScan,
  hooks: ReadHooks,
): void {
  const names = schema.map(({ name }) => name).filter((name) => name !== options.corruptColumn);
  const fault = headerFault(record, names, options);
  if (fault && !options.enforceSchema)
    throw new LineFault(line, `${fault.message} Change either, or set enforceSchema.`);
  if (fault?.isReordered)
    hooks.warn(`The columns of ${file.path} are read by their place, not by name. ${fault.message}`);
}

/** Spark's defaults misread two things that spreadsheets write. */
function quoteAdviser({ source, layout }: CsvScan, hooks: ReadHooks): (splitter: CsvSplitter) => void {
  let [saidOpen, saidDoubled] = [layout.spansLines, false];
  return ({ isOpen, hasDoubledQuote }) => {
    if (isOpen && !saidOpen) {
      hooks.warn(`A line of ${source} ends inside quotes. If fields hold line breaks, set the option multiLine.`);
      saidOpen = true;
    }
    if (hasDoubledQuote && !saidDoubled) {
      hooks.warn(`${source} has doubled quotes, which were kept. If two stand for one, set the option escape to '"'.`);
      saidDoubled = true;
    }
  };
}
