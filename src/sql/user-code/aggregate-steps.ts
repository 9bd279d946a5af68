/** The two ways to write an aggregate, as the steps that a task runs. */
import { classTable } from "../../closure/classes.js";
import { decodeBatch, encodeBatch } from "../../records/codec.js";
import { recordFromColumns, type RecordColumns } from "../rows/record-form.js";
import { valueReader, type RowMapping } from "../rows/reading.js";
import { valueWriter } from "../rows/writing.js";
import type { Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { Steps } from "./folding.js";

export interface AggregatorSource {
  readonly aggregator: {
    readonly zero: unknown;
    reduce(buffer: unknown, ...input: unknown[]): unknown;
    merge(a: unknown, b: unknown): unknown;
    finish?(buffer: unknown): unknown;
  };
  /** Set where the arguments are the columns of one record. */
  readonly record?: RecordColumns;
}

export function aggregatorSteps({ aggregator, record }: AggregatorSource): Steps {
  const { zero } = aggregator;
  const encoded = typeof zero === "object" && zero !== null ? encodeBatch([zero], classTable) : undefined;
  const makeRecord = record && recordFromColumns(record);
  const takesSeveral = aggregator.reduce.length > 2;
  return {
    zero() {
      if (typeof zero === "function") return zero.call(aggregator) as unknown;
      return encoded ? decodeBatch(encoded, classTable)[0] : zero;
    },
    reduce(buffer, args) {
      if (makeRecord) return orChanged(aggregator.reduce(buffer, makeRecord(args)), buffer);
      const isSpread = takesSeveral || args.length === 1;
      return orChanged(isSpread ? aggregator.reduce(buffer, ...args) : aggregator.reduce(buffer, args), buffer);
    },
    merge: (buffer, other) => orChanged(aggregator.merge(buffer, other), buffer),
    finish: (buffer) => (aggregator.finish ? aggregator.finish(buffer) : buffer),
  };
}

/** A step that changes its buffer need not return it. */
function orChanged(returned: unknown, buffer: unknown): unknown {
  return returned === undefined && typeof buffer === "object" ? buffer : returned;
}

export interface SchemaSource {
  readonly aggregate: {
    initialize(buffer: never): void;
    update(buffer: never, input: never): void;
    merge(buffer: never, other: never): void;
    evaluate(buffer: never): unknown;
  };
  readonly inputFields: readonly Field[];
  readonly bufferFields: readonly Field[];
}

/** Makes arrays whose places also go by their fields' names. */
function cellsMaker(fields: readonly Field[]): (values: unknown[]) => never {
  const prototype = Object.create(Array.prototype) as unknown[];
  fields.forEach(({ name }, place) => {
    if (/^\d+$/.test(name) || Object.hasOwn(prototype, name)) return;
    Object.defineProperty(prototype, name, {
      get(this: unknown[]): unknown {
        return this[place];
      },
      set(this: unknown[], value: unknown): void {
        this[place] = value;
      },
    });
  });
  return (values) => Object.setPrototypeOf(values, prototype) as never;
}

export function schemaSteps({ aggregate, inputFields, bufferFields }: SchemaSource, mapping: RowMapping): Steps {
  const [asInput, asBuffer] = [cellsMaker(inputFields), cellsMaker(bufferFields)];
  const writers = bufferFields.map(({ name, type }) => valueWriter(type, true, `buffer.${name}`));
  const readers = bufferFields.map(({ name, type }) => valueReader(type, mapping, `buffer.${name}`));
  return {
    zero() {
      const buffer = asBuffer(bufferFields.map(() => null));
      aggregate.initialize(buffer);
      return buffer;
    },
    reduce(buffer, args) {
      aggregate.update(buffer as never, asInput([...args]));
      return buffer;
    },
    merge(buffer, other) {
      aggregate.merge(buffer as never, other as never);
      return buffer;
    },
    finish: (buffer) => aggregate.evaluate(buffer as never),
    save: (buffer) => writers.map((write, place) => write((buffer as unknown[])[place])),
    load: (saved) => asBuffer(readers.map((read, place) => read((saved as Value[])[place]))),
  };
}
