/**
 * A plain record is strict JSON whose fields come once each and in their usual order, and whose values fit their types
 * beyond doubt. It widens no inferred type, and DuckDB reads it as Spark does. A regular expression finds that out several
 * times faster than parsing does.
 */
import { JsonCursor, unlessMalformed } from "../../sql/functions/formats/json/cursor.js";
import type { DataType } from "../../sql/types/data-type.js";

/** What has been seen in one place of the records. */
interface Shape {
  fields?: { readonly name: string; readonly written: string; readonly shape: Shape }[];
  element?: Shape;
}

const r = String.raw;
const SPACE = r`[ \t\n]*`;
const CHARACTERS = r`[^"\\\0-\x1f]*`;
const HEX = r`[\da-fA-F]`;
const ESCAPE = r`\\(?:["\\/bfnrt]|u(?![dD][89a-fA-F])${HEX}{4}|u[dD][89abAB]${HEX}{2}\\u[dD][c-fC-F]${HEX}{2})`;
const STRING = `"${CHARACTERS}(?:${ESCAPE}${CHARACTERS})*"`;
const whole = (digits: number): string => r`0|-?[1-9]\d{0,${digits - 1}}`;
const NUMBER = r`(?:${whole(18)}|-0(?=\.))(?:\.\d{1,30})?(?:[eE][+-]?\d\d?)?`;

const SCALARS: Partial<Record<DataType["kind"], string>> = {
  string: STRING,
  boolean: "true|false",
  tinyint: whole(2),
  smallint: whole(4),
  int: r`${whole(9)}|-?1\d{9}`,
  bigint: r`${whole(18)}|-?[1-8]\d{18}`,
  double: NUMBER,
};
const ANY_SCALAR = `${STRING}|true|false|${NUMBER}`;

/** Past these, the pattern or its stack would strain the engine. */
const MOST_PLACES = 400;
const MOST_CHARACTERS = 64 * 1024;

export function hasPlainValues(type: DataType): boolean {
  return type.kind in SCALARS;
}

export class PlainRecords {
  private readonly cursor: JsonCursor = new JsonCursor({});
  private readonly shape: Shape = {};
  private places: number = 0;
  private pattern: RegExp | undefined;

  /** Notes a record's fields and their order, for the next `fit`. */
  learn(record: string): void {
    if (record.length <= MOST_CHARACTERS) unlessMalformed(() => this.note(this.shape, this.cursor.start(record)));
  }

  /** @param allowsOthers Whether a record may have fields that the type does not. */
  fit(type: DataType, allowsOthers: boolean): void {
    const { fields } = this.shape;
    const isUsable = fields && this.places <= MOST_PLACES;
    this.pattern = isUsable ? new RegExp(`^${SPACE}${objectPattern(fields, type, allowsOthers)}${SPACE}$`) : undefined;
  }

  has(record: string): boolean {
    return record.length <= MOST_CHARACTERS && this.pattern !== undefined && this.pattern.test(record);
  }

  private note(shape: Shape, cursor: JsonCursor): void {
    const kind = cursor.peek();
    if (this.places > MOST_PLACES || (kind !== "array" && kind !== "object")) return cursor.skip();
    if (kind === "array") {
      if (!shape.element) this.places++;
      const element = (shape.element ??= {});
      for (let more = cursor.open(); more; more = cursor.moreElements()) this.note(element, cursor);
      return;
    }
    const fields = (shape.fields ??= []);
    let place = -1;
    for (let more = cursor.open(); more; more = cursor.moreFields()) {
      const start = cursor.at;
      const name = cursor.name();
      const known = fields.findIndex((field) => field.name === name);
      place = known === -1 ? place + 1 : known;
      if (known === -1) {
        fields.splice(place, 0, { name, written: cursor.text.slice(start, cursor.at - 1).trim(), shape: {} });
        this.places++;
      }
      this.note(fields[place].shape, cursor);
    }
  }
}

/** Each choice is settled by the next few characters, so a record that fails does so quickly. */
function valuePattern({ fields, element }: Shape, type: DataType | undefined, allowsOthers: boolean): string {
  const choices = [type ? SCALARS[type.kind] : ANY_SCALAR, "null"];
  if (fields && (!type || type.kind === "struct")) choices.push(objectPattern(fields, type, allowsOthers));
  if (element && (!type || type.kind === "array")) {
    const item = valuePattern(element, type?.element, allowsOthers);
    choices.push(r`\[${SPACE}(?:${item}${SPACE}(?:,${SPACE}(?![\]\s])|(?=\])))*\]`);
  }
  return `(?:${choices.filter(Boolean).join("|")})`;
}

function objectPattern(fields: Shape["fields"] & object, type: DataType | undefined, allowsOthers: boolean): string {
  const types = new Map(type?.kind === "struct" ? type.fields.map(({ name, type }) => [name, type]) : []);
  const members = fields.flatMap(({ name, written, shape }) => {
    if (!new RegExp(`^${STRING}$`).test(written) || (!allowsOthers && !types.has(name))) return [];
    const key = written.replace(/[$()*+.?[\\\]^{|}]/g, r`\$&`);
    const value = valuePattern(shape, types.get(name), allowsOthers);
    return r`(?:${key}${SPACE}:${SPACE}${value}${SPACE}(?:,${SPACE}(?=")|(?=\})))?`;
  });
  return r`\{${SPACE}${members.join("")}\}`;
}
