/** From the texts of records to rows. */
import type { JsonOptions } from "../../sql/functions/formats/json/options.js";
import { JsonReader } from "../../sql/functions/formats/json/read.js";
import { corruptPlace } from "../../sql/functions/formats/options.js";
import type { Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import type { Judge } from "../text/faults.js";
import { lineOf, restOf, startsRecord } from "./records.js";

export class JsonRows {
  /** Those that a record must fit. */
  readonly checked: readonly Field[];
  /** Whether text after a record's end has been passed over. */
  hasLeftText: boolean = false;
  private readonly reader: JsonReader;
  private readonly root: () => Value | undefined;
  private readonly corrupt: number;
  private readonly width: number;

  /** @param columns The places in the schema of a row's first values. More may follow them. */
  constructor(schema: readonly Field[], columns: readonly number[], options: JsonOptions) {
    const wanted = columns.map((column) => schema[column]);
    this.corrupt = corruptPlace(wanted, options);
    this.width = wanted.length;
    // Which rows there are, and which are called corrupt, must not depend on the columns that a query uses.
    const checksAll = options.mode !== "PERMISSIVE" || this.corrupt !== -1;
    const others = schema.filter(({ name }, place) => !columns.includes(place) && name !== options.corruptColumn);
    this.checked = checksAll ? [...wanted, ...others] : wanted;
    this.reader = new JsonReader(options, true);
    this.root = this.reader.rows(this.checked, this.corrupt);
  }

  /** Adds the rows of a text, which may hold several records. */
  read(whole: string, line: number, judge: Pick<Judge, "isKept">, add: (row: Value[]) => void): void {
    const { reader } = this;
    for (let text: string | undefined = whole; text !== undefined;) {
      const rows = reader.read(text, this.root) as Value[][] | null | undefined;
      const { fault, cursor } = reader;
      const end = cursor.at;
      const rest: string | undefined = rows ? restOf(cursor) : undefined;
      const next: string | undefined = rest !== undefined && startsRecord(rest) ? rest : undefined;
      this.hasLeftText ||= rest !== next;
      if (!fault) for (const row of rows ?? []) add(row ?? this.blank());
      else {
        const record = next === undefined ? text : text.slice(0, end);
        for (const found of rows ?? [null]) {
          if (!judge.isKept(record, lineOf(fault, text, line), fault.message)) continue;
          const row = found ?? this.blank();
          if (this.corrupt !== -1) row[this.corrupt] = record;
          add(row);
        }
      }
      text = next;
    }
  }

  private blank(): Value[] {
    return new Array<Value>(this.width).fill(null);
  }
}
