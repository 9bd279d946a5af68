/** CSV from an RDD of strings. Each string is one record. */
import { take } from "../../rdd/actions/taking.js";
import { kernel } from "../../rdd/kernel.js";
import type { RddNode } from "../../rdd/node.js";
import type { ReadRequest } from "../../sql/api/formats.js";
import { SqlError, unsupported } from "../../sql/errors.js";
import { rowsPlan } from "../../sql/execution/rdd-input.js";
import { mergedType, typeWidener } from "../../sql/functions/formats/csv/infer.js";
import { CsvReader } from "../../sql/functions/formats/csv/read.js";
import { CsvSplitter, withoutEndBlanks } from "../../sql/functions/formats/csv/splitter.js";
import { flagOption } from "../../sql/functions/formats/options.js";
import type { Plan } from "../../sql/plan/plan.js";
import { field, nullableField, STRING, VOID, type DataType, type Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { checkOptions } from "../files/options.js";
import { over, StringsJudge, stringsOf, surveyStrings, type StringsInput } from "../text/strings.js";
import { sampler, samplingRatio } from "../text/survey.js";
import { CSV_FILE_OPTIONS, csvFileOptions, type CsvFileOptions } from "./file-options.js";
import { columnNames, headerFault } from "./header.js";

interface Setup {
  readonly options: CsvFileOptions;
  /** As in Spark, every string that equals it is dropped: several files may lie behind the RDD. */
  readonly header?: string;
}

export async function parseCsv(strings: RddNode, request: ReadRequest): Promise<Plan> {
  checkOptions("CSV", request.options, CSV_FILE_OPTIONS);
  const options = csvFileOptions(request.options, request.settings);
  if (options.skipRows > 0) throw unsupported("the option skipRows for strings", "Filter them out first.");
  const all = over(strings, "csv", kernel(recordsOf, { options }));
  const needsFirst = options.header || !request.schema;
  const [first] = needsFirst ? await request.engine.jobs.act("csv", all, (action) => take<string>(action, all, 1)) : [];
  const setup = { options, header: options.header ? first : undefined };
  const schema = request.schema?.fields.map(nullableField) ?? (await foundSchema(strings, request, setup, first));
  const names = schema.map(({ name }) => name).filter((name) => name !== options.corruptColumn);
  const fault = setup.header !== undefined && !options.enforceSchema && headerFault(setup.header, names, options);
  if (fault) throw new SqlError("INVALID_OPTIONS", `${fault.message} Change either, or set enforceSchema.`);
  // Refuses a schema that it cannot read before any query runs.
  new CsvReader(schema, [...schema.keys()], options, false);
  return rowsPlan(over(strings, "csv", kernel(rowsOfCsv, { ...setup, schema })), schema);
}

async function foundSchema(strings: RddNode, request: ReadRequest, setup: Setup, first?: string): Promise<Field[]> {
  const names = first === undefined ? [] : columnNames(first, setup.options);
  const inference = kernel(typesOfCsv, { ...setup, width: names.length, ratio: samplingRatio(request.options) });
  const infers = flagOption(request.options, "inferSchema");
  const found = infers ? await surveyStrings<DataType[]>(request.engine, strings, inference) : [];
  return names.map((name, place) => {
    const type = found.reduce((known, types) => mergedType(known, types[place], setup.options), VOID);
    return field(name, type.kind === "void" ? STRING : type);
  });
}

export async function* recordsOf({ options, header }: Setup, input: StringsInput): AsyncGenerator<string[]> {
  const isComment = (text: string): boolean => options.comment !== "" && text.startsWith(options.comment);
  for await (const texts of stringsOf(input))
    yield texts.filter((text) => text !== header && withoutEndBlanks(text) !== "" && !isComment(text));
}

export async function typesOfCsv(
  setup: Setup & { width: number; ratio: number },
  input: StringsInput,
): Promise<DataType[][][]> {
  const [splitter, widen] = [new CsvSplitter(setup.options), typeWidener(setup.options)];
  const [types, isSampled] = [new Array<DataType>(setup.width).fill(VOID), sampler(setup.ratio)];
  for await (const records of recordsOf(setup, input))
    for (const record of records) if (isSampled()) widen(types, splitter.split(record));
  return [[types]];
}

export async function* rowsOfCsv(
  setup: Setup & { schema: readonly Field[] },
  input: StringsInput,
): AsyncGenerator<Value[][]> {
  const { schema, options } = setup;
  const [reader, judge] = [new CsvReader(schema, [...schema.keys()], options, false), new StringsJudge(options)];
  for await (const records of recordsOf(setup, input)) {
    yield records.flatMap((record) => {
      const row = reader.read(record);
      return reader.fault === undefined || judge.isKept(record, 0, reader.fault) ? [row] : [];
    });
  }
  judge.report(input);
}
