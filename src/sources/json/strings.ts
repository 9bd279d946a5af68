import { kernel } from "../../rdd/kernel.js";
import type { RddNode } from "../../rdd/node.js";
import type { ReadRequest } from "../../sql/api/formats.js";
import { rowsPlan } from "../../sql/execution/rdd-input.js";
import type { JsonOptions } from "../../sql/functions/formats/json/options.js";
import type { Plan } from "../../sql/plan/plan.js";
import { nullableField, type DataType, type Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { over, StringsJudge, stringsOf, surveyStrings, type StringsInput } from "../text/strings.js";
import { sampler, samplingRatio } from "../text/survey.js";
import { RecordType, schemaOfTypes } from "./inference.js";
import { JsonRows } from "./rows.js";

export async function parseJson(strings: RddNode, request: ReadRequest, options: JsonOptions): Promise<Plan> {
  const inference = kernel(typeOfStrings, { options, ratio: samplingRatio(request.options) });
  const schema =
    request.schema?.fields.map(nullableField) ??
    schemaOfTypes(await surveyStrings<DataType>(request.engine, strings, inference), options);
  // Refuses a schema that it cannot read before any query runs.
  new JsonRows(schema, [...schema.keys()], options);
  return rowsPlan(over(strings, "json", kernel(rowsOfStrings, { schema, options })), schema);
}

export async function typeOfStrings(
  { options, ratio }: { options: JsonOptions; ratio: number },
  input: StringsInput,
): Promise<DataType[][]> {
  const [found, judge, isSampled] = [new RecordType(options), new StringsJudge(options), sampler(ratio)];
  for await (const texts of stringsOf(input)) for (const text of texts) if (isSampled()) found.add(text, 0, judge);
  return [[found.type]];
}

export async function* rowsOfStrings(
  { schema, options }: { schema: readonly Field[]; options: JsonOptions },
  input: StringsInput,
): AsyncGenerator<Value[][]> {
  const [reader, judge] = [new JsonRows(schema, [...schema.keys()], options), new StringsJudge(options)];
  for await (const texts of stringsOf(input)) {
    const rows: Value[][] = [];
    for (const text of texts) reader.read(text, 0, judge, (row) => rows.push(row));
    yield rows;
  }
  judge.report(input);
  if (reader.hasLeftText) input.run.warn("In some strings, text that is not JSON follows a record and was not read.");
}
