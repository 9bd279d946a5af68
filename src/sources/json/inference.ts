/** The schema that holds all records. */
import { JsonCursor, JsonFault } from "../../sql/functions/formats/json/cursor.js";
import { finalType, mergedType, NO_FIELDS, typeWidener } from "../../sql/functions/formats/json/infer.js";
import type { JsonOptions } from "../../sql/functions/formats/json/options.js";
import { field, STRING, structOf, type DataType, type Field, type StructType } from "../../sql/types/data-type.js";
import { Judge } from "../text/faults.js";
import type { Piece } from "../text/pieces.js";
import type { Surveying } from "../text/survey.js";
import { PlainRecords } from "./plain-records.js";
import { lineOf, recordsOf, restOf, startsRecord, type JsonFileOptions } from "./records.js";

/** The pattern of plain records is made again once so many others have come. */
const REFITS = [200, 800, 3200];
const LEARNT_RECORDS = Math.max(...REFITS);

export class RecordType {
  private readonly cursor: JsonCursor;
  private readonly widen: (known: DataType) => DataType;
  private readonly plain: PlainRecords = new PlainRecords();
  private parsed: number = 0;
  private hasCorrupt: boolean = false;

  constructor(
    private readonly options: JsonOptions,
    private known: DataType = NO_FIELDS,
  ) {
    this.cursor = new JsonCursor(options);
    this.widen = typeWidener(this.cursor, options);
  }

  get type(): DataType {
    const corrupt = structOf([field(this.options.corruptColumn, STRING)]);
    return this.hasCorrupt ? mergedType(this.known, corrupt) : this.known;
  }

  add(whole: string, line: number, judge: Pick<Judge, "isKept">): void {
    const { cursor, plain } = this;
    if (plain.has(whole)) return;
    if (++this.parsed <= LEARNT_RECORDS) plain.learn(whole);
    // Types only widen, so an older pattern stays right.
    if (REFITS.includes(this.parsed)) plain.fit(this.known, false);
    let text: string | undefined = whole;
    try {
      do {
        const isList = cursor.start(text).peek() === "array";
        let type = this.known;
        for (let more = !isList || cursor.open(); more; more = isList && cursor.moreElements()) type = this.widen(type);
        if (type.kind !== "struct") throw new JsonFault("a record should be an object", 0);
        this.known = type;
        text = restOf(cursor);
      } while (text !== undefined && startsRecord(text));
    } catch (fault) {
      if (!(fault instanceof JsonFault)) throw fault;
      this.hasCorrupt = judge.isKept(cursor.text, lineOf(fault, cursor.text, line), fault.message);
    }
  }
}

export function schemaOfTypes(found: readonly DataType[], options: JsonOptions): readonly Field[] {
  return ((finalType(found.reduce(mergedType, NO_FIELDS), options, true) ?? NO_FIELDS) as StructType).fields;
}

export async function widenRecordType(
  options: JsonFileOptions,
  piece: Piece,
  before: DataType,
  { layout, hooks, isSampled }: Surveying,
): Promise<DataType> {
  const judge = new Judge(piece, options);
  const found = new RecordType(options, before);
  for await (const { texts, lineAt } of recordsOf(piece, layout, options, hooks)) {
    for (let place = 0; place < texts.length; place++) if (isSampled()) found.add(texts[place], lineAt(place), judge);
  }
  return found.type;
}
