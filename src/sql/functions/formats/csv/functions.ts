import { SqlError } from "../../../errors.js";
import { text } from "../../../plan/call.js";
import type { Expr } from "../../../plan/expr.js";
import { jsFunction } from "../../../plan/js-function.js";
import {
  field,
  innerTypes,
  STRING,
  structOf,
  typeSql,
  VOID,
  type DataType,
  type Field,
} from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { defineFunctions, type Context } from "../../entry.js";
import { mismatch } from "../../mistakes.js";
import { ANY } from "../../type-classes.js";
import {
  firstLabelOnly,
  malformedRecord,
  optionsArgument,
  requireKeptRows,
  sampleArgument,
  schemaArgument,
} from "../arguments.js";
import { typeWidener } from "./infer.js";
import { CSV_OPTIONS, csvOptions, type CsvOptions } from "./options.js";
import { CsvReader } from "./read.js";
import { CsvSplitter } from "./splitter.js";
// Workers find its JavaScript by name, once the functions are loaded.
import "./record-sql.js";
import { csvWriter } from "./write.js";

function rowParser({ fields, options }: { fields: readonly Field[]; options: CsvOptions }): (record: string) => Value {
  const reader = new CsvReader(fields, [...fields.keys()], options, false);
  return (record) => {
    const row = reader.read(record);
    if (reader.fault !== undefined && options.mode === "FAILFAST") throw malformedRecord(record, reader.fault);
    return row;
  };
}

const parsed = jsFunction("from_csv", rowParser);
const written = jsFunction<{ types: DataType[]; options: CsvOptions }>("to_csv", ({ types, options }) =>
  csvWriter(types, options),
);

function optionsOf(arg: Expr | undefined, { name, settings }: Context): CsvOptions {
  return csvOptions(optionsArgument(arg, name, CSV_OPTIONS), settings, name === "to_csv" ? "write" : "read");
}

export const csvFunctions = defineFunctions({
  from_csv: {
    summary: "Reads one record of CSV as a struct.",
    usage: "csvStr, 'schema'[, options]",
    args: [STRING, ANY, ANY],
    optional: 1,
    label: firstLabelOnly,
    bind([record, schema, given], context) {
      const type = schemaArgument(schema, "from_csv");
      if (type.kind !== "struct") {
        throw new SqlError(
          "INVALID_SCHEMA.NON_STRUCT_TYPE",
          `The schema of \`from_csv\` must name columns, as in 'id INT', but is ${typeSql(type)}.`,
        );
      }
      const setup = { fields: type.fields, options: optionsOf(given, context) };
      requireKeptRows(setup.options, "from_csv");
      // Refuses a schema that it cannot read before the query runs.
      rowParser(setup);
      return { ...parsed(type, [record], setup), nullable: record.nullable };
    },
  },
  to_csv: {
    summary: "A struct as one record of CSV.",
    usage: "expr[, options]",
    args: [ANY, ANY],
    optional: 1,
    label: firstLabelOnly,
    bind([row, given], context) {
      if (row.type.kind !== "struct") {
        throw mismatch(
          "UNSUPPORTED_INPUT_TYPE",
          `\`to_csv\` takes a struct, but was given ${typeSql(row.type)}. Wrap it in struct().`,
        );
      }
      return written(STRING, [row], { types: innerTypes(row.type), options: optionsOf(given, context) });
    },
  },
  schema_of_csv: {
    summary: "The type of a sample record of CSV, as `from_csv` takes it.",
    usage: "'csv'[, options]",
    args: [STRING, ANY],
    optional: 1,
    label: firstLabelOnly,
    bind([sample, given], context) {
      const options = optionsOf(given, context);
      const fields = new CsvSplitter(options).split(sampleArgument(sample, context.name));
      const types = fields.map(() => VOID);
      typeWidener(options)(types, fields);
      return text(typeSql(structOf(types.map((type, place) => field(`_c${place}`, type === VOID ? STRING : type)))));
    },
  },
});
