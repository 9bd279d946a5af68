/** JSON as values of a given type. What does not fit is left null, and the rest of its record is kept. */
import { SqlError } from "../../../errors.js";
import { typeSql, type DataType, type Field } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { decimalParser, longInteger, smallInteger } from "../numbers.js";
import { excerptOf } from "../options.js";
import { timeParser } from "../times.js";
import { JsonCursor, JsonFault, type JsonKind } from "./cursor.js";
import { quotedDecimalText, type JsonOptions } from "./options.js";
import { copied } from "./write.js";

/** Reads the next value. Undefined if it does not fit. */
type Read = () => Value | undefined;
type Parse = (text: string) => Value | undefined;

const NOT_FINITE = new Map([
  ["NaN", NaN],
  ...["+INF", "+Infinity", "Infinity"].map((word) => [word, Infinity] as const),
  ...["-INF", "-Infinity"].map((word) => [word, -Infinity] as const),
]);

/** The options that say how a type is written in quotes. */
const SPELLINGS: Partial<Record<DataType["kind"], string>> = {
  date: "dateFormat",
  timestamp: "timestampFormat",
  timestamp_ntz: "timestampNTZFormat",
  decimal: "locale",
};

/** How a simple type reads each kind of JSON that it takes. */
function parsersOf(type: DataType, options: JsonOptions): { integer?: Parse; fraction?: Parse; string?: Parse } {
  switch (type.kind) {
    case "tinyint":
      // Spark's library lets a byte be unsigned.
      return {
        integer: (text) => (Number(text) >= -128 && Number(text) <= 255 ? (Number(text) << 24) >> 24 : undefined),
      };
    case "smallint":
    case "int":
      return { integer: (text) => smallInteger(text, type.kind === "int" ? 32 : 16) };
    case "bigint":
      return { integer: longInteger };
    case "float":
    case "double": {
      const fraction = type.kind === "double" ? Number : (text: string): number => Math.fround(Number(text));
      const string = options.allowNonNumericNumbers
        ? (text: string): number | undefined => NOT_FINITE.get(text)
        : undefined;
      return { integer: (text) => fraction(text) + 0, fraction, string };
    }
    case "decimal": {
      const [parse, respelt] = [decimalParser(type), quotedDecimalText(options)];
      return { integer: parse, fraction: parse, string: (text) => parse(respelt(text) ?? "") };
    }
    case "binary":
      return {
        string: (text) =>
          /^[A-Za-z\d+/]*={0,2}$/.test(text) && text.length % 4 === 0 ? Buffer.from(text, "base64") : undefined,
      };
    case "date": {
      const parse = timeParser(type, options);
      return { string: (text) => parse(text) ?? smallInteger(text, 32) };
    }
    case "timestamp":
      return { string: timeParser(type, options), integer: (text) => longInteger(`${text}000000`) };
    case "timestamp_ntz":
    case "yearMonth":
    case "dayTime":
    case "interval":
      return { string: timeParser(type, options) };
    default:
      return {};
  }
}

export class JsonReader {
  readonly cursor: JsonCursor;
  /** The first thing wrong with the text read last. */
  fault: JsonFault | undefined;

  /** @param keepsSource Whether other JSON read as a string stays as it was written, as it does in files. */
  constructor(
    private readonly options: JsonOptions,
    private readonly keepsSource: boolean,
  ) {
    this.cursor = new JsonCursor(options);
  }

  /** Reads the text's first value, and ignores the rest. Null for blank text. */
  read(text: string, root: Read): Value | undefined {
    this.fault = undefined;
    try {
      const kind = this.cursor.start(text).peek();
      return kind === "end" ? null : kind === "null" ? this.misfit("the record", "an object", this.cursor.at) : root();
    } catch (error) {
      if (!(error instanceof JsonFault)) throw error;
      this.fault = error;
      return undefined;
    }
  }

  /** An array of objects, or one object as such an array. The field at `unread` is always null. */
  rows(fields: readonly Field[], unread: number = -1): Read {
    const row = this.struct(fields, "", unread);
    const rows = this.array(row, "the record");
    return () => {
      if (this.cursor.peek() === "array") return rows();
      const only = row();
      return only && [only];
    };
  }

  struct(fields: readonly Field[], path: string, unread: number = -1): Read {
    const { cursor } = this;
    const names = fields.map(({ name }, place) => (place === unread ? undefined : name));
    const places = new Map(names.map((name, place) => [name, place]));
    const readers = fields.map(({ name, type }) => this.value(type, path ? `${path}.${name}` : name));
    const blank: Value[] = fields.map(() => null);
    return this.nested("object", path || "the record", () => {
      const row = blank.slice();
      let next = 0;
      for (let more = cursor.open(); more; more = cursor.moreFields()) {
        const name = cursor.name();
        // Fields often come in the schema's order, and comparing costs less than hashing.
        const place = name === names[next] ? next : places.get(name);
        if (place === undefined) {
          cursor.skip();
          continue;
        }
        row[place] = readers[place]() ?? null;
        next = place + 1 < names.length ? place + 1 : 0;
      }
      return row;
    });
  }

  value(type: DataType, path: string): Read {
    const { cursor } = this;
    if (type.kind === "struct") return this.struct(type.fields, path);
    if (type.kind === "array") return this.array(this.value(type.element, `${path}[]`), path);
    if (type.kind === "string") return () => this.text();
    if (type.kind !== "map") return this.simple(type, path);
    if (type.key.kind !== "string") {
      throw new SqlError(
        "DATATYPE_MISMATCH.INVALID_JSON_MAP_KEY_TYPE",
        `The keys of JSON are strings, so it cannot be read as ${typeSql(type)}. Read STRING keys, and cast the map.`,
      );
    }
    const item = this.value(type.value, `${path}[]`);
    return this.nested("object", path, () => {
      // DuckDB's maps cannot hold a key twice.
      const entries = new Map<string, Value | undefined>();
      for (let more = cursor.open(); more; more = cursor.moreFields()) entries.set(cursor.name(), item());
      return [...entries.values()].includes(undefined) ? undefined : ([...entries] as Value[]);
    });
  }

  private array(element: Read, path: string): Read {
    const { cursor } = this;
    return this.nested("array", path, () => {
      const items: (Value | undefined)[] = [];
      for (let more = cursor.open(); more; more = cursor.moreElements()) items.push(element());
      return items.includes(undefined) ? undefined : (items as Value[]);
    });
  }

  private nested(wanted: JsonKind, path: string, read: Read): Read {
    const { cursor } = this;
    return () => {
      const kind = cursor.peek();
      if (kind === wanted) return read();
      const start = cursor.at;
      cursor.skip();
      return kind === "null" ? null : this.misfit(path, `an ${wanted}`, start);
    };
  }

  private text(): Value {
    const { cursor } = this;
    const kind = cursor.peek();
    if (kind === "string") return cursor.string();
    if (kind === "null") return cursor.word();
    if (!this.keepsSource) return copied(cursor);
    const start = cursor.at;
    cursor.skip();
    return cursor.text.slice(start, cursor.at);
  }

  private simple(type: DataType, path: string): Read {
    const { cursor } = this;
    const { integer, fraction, string } = parsersOf(type, this.options);
    return () => {
      const kind = cursor.peek();
      const start = cursor.at;
      let value: Value | undefined;
      if (kind === "number") {
        const text = cursor.number();
        value = cursor.isInteger ? integer?.(text) : fraction?.(text);
      } else if (kind === "string") {
        const text = cursor.string();
        value = string?.(text);
      } else if (kind === "null" || (kind === "boolean" && type.kind === "boolean")) return cursor.word();
      else cursor.skip();
      return value ?? this.misfit(path, typeSql(type), start, kind === "string" ? SPELLINGS[type.kind] : undefined);
    };
  }

  private misfit(path: string, wanted: string, start: number, option?: string): undefined {
    const found = excerptOf(this.cursor.text.slice(start, this.cursor.at) || "null");
    const remedy = option ? ` (the option ${option} says how it is written)` : "";
    this.fault ??= new JsonFault(`${path || "the value"} should be ${wanted}, but is ${found}${remedy}`, start);
    return undefined;
  }
}
