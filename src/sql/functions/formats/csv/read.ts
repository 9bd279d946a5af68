/** CSV as values of given types. A field that does not fit is left null, and the rest of its record is kept. */
import { SqlError } from "../../../errors.js";
import { isNested, isNumeric, typeSql, type DataType, type Field } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { decimalParser, javaDouble, longInteger, smallInteger } from "../numbers.js";
import { corruptPlace, excerptOf } from "../options.js";
import { timeParser } from "../times.js";
import { hasStrayComma, plainNumberText } from "./local-numbers.js";
import type { CsvOptions } from "./options.js";
import { CsvSplitter } from "./splitter.js";

/** Undefined for text that does not fit. */
type Parse = (text: string) => Value | undefined;

export function fieldParser(type: DataType, options: CsvOptions): Parse {
  const parse = plainParser(type, options);
  if (!options.numberMarks || !isNumeric(type)) return parse;
  const plainText = plainNumberText(options.numberMarks);
  return (text) => {
    const plain = plainText(text);
    return plain === undefined ? undefined : parse(plain);
  };
}

function plainParser(type: DataType, options: CsvOptions): Parse {
  const { nanValue, positiveInf, negativeInf } = options;
  const double = (text: string): number | undefined =>
    text === nanValue ? NaN : text === positiveInf ? Infinity : text === negativeInf ? -Infinity : javaDouble(text);
  switch (type.kind) {
    case "string":
      return (text) => text;
    case "binary":
      return (text) => Buffer.from(text);
    case "void":
      return () => null;
    case "boolean":
      return (text) => (/^(?:true|false)$/i.test(text) ? text.length === 4 : undefined);
    case "tinyint":
    case "smallint":
    case "int": {
      const bits = { tinyint: 8, smallint: 16, int: 32 }[type.kind];
      return (text) => smallInteger(text, bits);
    }
    case "bigint":
      return longInteger;
    case "double":
      return double;
    case "float":
      return (text) => {
        const value = double(text);
        return value && Math.fround(value);
      };
    case "decimal": {
      const parse = decimalParser(type);
      return (text) => (hasStrayComma(text) ? undefined : parse(text));
    }
    default:
      if (!isNested(type)) return timeParser(type, options);
      throw new SqlError(
        "UNSUPPORTED_DATATYPE",
        `CSV cannot hold ${typeSql(type)}. Read a STRING, and use from_json on it.`,
      );
  }
}

export class CsvReader {
  readonly splitter: CsvSplitter;
  /** The first thing wrong with the record read last. */
  fault: string | undefined;
  /** The field that `fault` is about, if it is about one. */
  misfit: { type: DataType; text: string } | undefined;
  /** For each column to read, its place in a record. It is -1 for the one that takes malformed records. */
  private readonly places: readonly number[];
  private readonly parsers: readonly Parse[];
  private readonly wanted: readonly boolean[];
  private readonly checksCount: boolean;

  /** @param prunes Whether the number of fields is free when only some columns are read. */
  constructor(
    private readonly schema: readonly Field[],
    private readonly columns: readonly number[],
    private readonly options: CsvOptions,
    prunes: boolean,
  ) {
    const corrupt = corruptPlace(schema, options);
    const stored = [...schema.keys()].filter((column) => column !== corrupt);
    this.splitter = new CsvSplitter(options);
    this.places = columns.map((column) => stored.indexOf(column));
    this.parsers = columns.map((column) => fieldParser(schema[column].type, options));
    this.wanted = stored.map((column) => columns.includes(column));
    this.checksCount = !prunes || !this.wanted.includes(false);
  }

  read(text: string): Value[] {
    const { places, parsers, wanted } = this;
    const { nullValue } = this.options;
    const fields = this.splitter.split(text, wanted);
    const isCountWrong = this.checksCount && fields.length !== wanted.length;
    this.fault = isCountWrong ? `the number of fields should be ${wanted.length}, but is ${fields.length}` : undefined;
    this.misfit = undefined;
    const row: Value[] = [];
    for (let index = 0; index < places.length; index++) {
      const place = places[index];
      const field = place >= 0 && place < fields.length ? fields[place] : null;
      const value = field === null || field === nullValue ? null : parsers[index](field);
      if (value === undefined && this.fault === undefined) {
        const { name, type } = this.schema[this.columns[index]];
        this.misfit = { type, text: field ?? "" };
        this.fault = `${name} should be ${typeSql(type)}, but is '${excerptOf(this.misfit.text)}'`;
      }
      row.push(value ?? null);
    }
    if (this.fault !== undefined && places.includes(-1)) row[places.indexOf(-1)] = text;
    return row;
  }
}
