/** Between an RDD of a program's records and one of the engine's rows. */
import { expand, type Batches } from "../../records/batches.js";
import { kernel, type KernelInput } from "../../rdd/kernel.js";
import { RddNode } from "../../rdd/node.js";
import type { Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { RowMapping } from "./reading.js";
import { AS_ROWS, recordReader, type RecordForm } from "./record-form.js";
import { rowWriter } from "./writing.js";

interface Reading {
  readonly fields: readonly Field[];
  readonly form?: RecordForm;
  readonly mapping: RowMapping;
}

interface Writing {
  readonly fields: readonly Field[];
  readonly isBare: boolean;
}

export function asRows(values: RddNode, reading: Reading): RddNode {
  return new RddNode({ operation: "rdd", parents: [values], compute: kernel(readRows, reading) });
}

export async function readRows(
  { fields, form = AS_ROWS, mapping }: Reading,
  { inputs }: KernelInput<Value[], void>,
): Promise<Batches<unknown>> {
  const read = recordReader(fields, form, mapping);
  return expand(await inputs[0](), (batch) => [batch.map(read)]);
}

export function asValues(records: RddNode, writing: Writing): RddNode {
  return new RddNode({ operation: "toDF", parents: [records], compute: kernel(writeRows, writing) });
}

export async function writeRows(
  { fields, isBare }: Writing,
  { inputs }: KernelInput<unknown, void>,
): Promise<Batches<Value[]>> {
  const write = rowWriter(fields, isBare);
  return expand(await inputs[0](), (batch) => [batch.map(write)]);
}
