import { invalidArgument } from "../../../rdd/arguments.js";
import type { BoundFunction } from "../../functions/entry.js";
import { AS_ROWS, AS_VALUES, type RecordForm } from "../../rows/record-form.js";
import { callOf, STAR } from "../../syntax/build.js";
import type { CallSyntax, Syntax } from "../../syntax/tree.js";
import type { DataType } from "../../types/data-type.js";
import { aggregatorSteps, schemaSteps, type AggregatorSource } from "../../user-code/aggregate-steps.js";
import { aggregateEntry } from "../../user-code/aggregate.js";
import type { Declaration } from "../../user-code/scalar.js";
import { Column } from "../column.js";
import { plainSchema, type SchemaLike } from "../data-types.js";
import { columnsFor, encoderOf, type Encoding } from "../encoders.js";
import { syntax } from "../operands.js";
import { callable, refuseAsync, returnTypeOf } from "./udf.js";
import type { Returned, UdfArgument, UserDefinedFunction } from "./udf.js";

/** `reduce` and `merge` may change their first argument. A buffer may be any value that can be a record. */
export interface AggregatorLike<In, Buffer, Out> {
  /** Or the value itself, of which each group gets a copy. */
  readonly zero: (() => Buffer) | Buffer;
  reduce(buffer: Buffer, input: In, ...more: never[]): Buffer | void;
  merge(buffer: Buffer, other: Buffer): Buffer | void;
  finish?(buffer: Buffer): Out;
}

/** A subclass gives its result's type to the constructor, or has an `outputEncoder`. */
export abstract class Aggregator<In, Buffer, Out = Buffer> {
  constructor(protected readonly declaredType?: Encoding<Out>) {}

  abstract zero(): Buffer;
  abstract reduce(buffer: Buffer, input: In): Buffer;
  abstract merge(buffer: Buffer, other: Buffer): Buffer;
  abstract finish(buffer: Buffer): Out;

  /** Aggregates a Dataset's whole records. */
  toColumn(): Column<Returned<Out>> {
    const declared = declarationOf(this, ownType(this));
    checkMethods(this, ["reduce", "merge"]);
    const entry = overRecords(this, declared, (names) => (names.join() === "value" ? AS_VALUES : AS_ROWS));
    wholeRecordAggregates.set(entry, (form) => overRecords(this, declared, () => form));
    return new Column({ ...callOf(declared.name, [STAR]), entry });
  }
}

/** Values by their places in a schema, and by their names. */
export type Cells<Fields> = Fields & Fields[keyof Fields][];

/** An aggregate whose input and buffer have schemas. A subclass has `inputSchema`, `bufferSchema` and `dataType`. */
export abstract class UserDefinedAggregateFunction<
  Input = Record<string, unknown>,
  Buffer = Record<string, unknown>,
  Out = unknown,
> {
  abstract initialize(buffer: Cells<Buffer>): void;
  abstract update(buffer: Cells<Buffer>, input: Cells<Input>): void;
  abstract merge(buffer: Cells<Buffer>, other: Cells<Buffer>): void;
  abstract evaluate(buffer: Cells<Buffer>): Out;

  apply(...args: UdfArgument[]): Column<Returned<Out>> {
    return withSchemas<Returned<Out>>(this)(...args);
  }

  distinct(...args: UdfArgument[]): Column<Returned<Out>> {
    return new Column({ ...(this.apply(...args)[syntax] as CallSyntax), distinct: true });
  }
}

export interface SchemaAggregate<Out = unknown> {
  initialize(buffer: never): void;
  update(buffer: never, input: never): void;
  merge(buffer: never, other: never): void;
  evaluate(buffer: never): Out;
}

/** What `toColumn` gave, and the same for records of a form that only their Dataset knows. */
const wholeRecordAggregates = new WeakMap<object, (form: RecordForm) => BoundFunction>();

/** Gives an aggregator's column the records of this form, in these columns. Any other column is left as it is. */
export function overDataset(item: Syntax, form: RecordForm, args?: readonly Syntax[]): Syntax {
  if (item.kind === "alias") return { ...item, expr: overDataset(item.expr, form, args) };
  const entryFor = item.kind === "call" && item.entry && wholeRecordAggregates.get(item.entry);
  if (!entryFor) return item;
  return form === AS_ROWS && !args ? item : { ...item, args: args ?? item.args, entry: entryFor(form) };
}

/** A property may also be written as a method. */
function member<T>(owner: object, name: string): T | undefined {
  const value = (owner as Record<string, unknown>)[name];
  return (typeof value === "function" ? value.call(owner) : value) as T | undefined;
}

function ownType(aggregate: object): Encoding | undefined {
  const names = ["outputEncoder", "dataType", "returnType", "declaredType"];
  return names.map((name) => member<Encoding>(aggregate, name)).find((type) => type !== undefined);
}

function declarationOf(aggregate: object, type: Encoding | undefined): Declaration {
  if (type === undefined)
    throw invalidArgument(
      "An aggregate's return type",
      'given, as in F.udaf(aggregator, "double") or an outputEncoder',
      type,
    );
  const name = (aggregate.constructor !== Object && aggregate.constructor?.name.toLowerCase()) || "udaf";
  return {
    name,
    type: returnTypeOf(type),
    nullable: true,
    deterministic: member(aggregate, "deterministic") !== false,
  };
}

function checkMethods(aggregate: object, names: readonly string[]): void {
  for (const name of names) {
    const method = (aggregate as Record<string, unknown>)[name];
    if (typeof method !== "function") throw invalidArgument(`An aggregate's ${name}`, "a function", method);
    refuseAsync(`An aggregate's ${name}`, method);
  }
}

function aggregatorEntry(source: AggregatorSource, declared: Declaration, types?: readonly DataType[]): BoundFunction {
  return aggregateEntry({ source, stepsOf: aggregatorSteps }, declared, types);
}

function overRecords(
  aggregator: AggregatorSource["aggregator"],
  declared: Declaration,
  formOf: (names: readonly string[]) => RecordForm,
): BoundFunction {
  const entries = new Map<string, BoundFunction>();
  return {
    ...aggregatorEntry({ aggregator }, declared),
    label: () => declared.name,
    bind(args, context, extras) {
      const names = extras.names.map((name, at) => name ?? `_${at + 1}`);
      const key = JSON.stringify(names);
      const entry =
        entries.get(key) ?? aggregatorEntry({ aggregator, record: { names, form: formOf(names) } }, declared);
      entries.set(key, entry);
      return entry.bind(args, context, extras);
    },
  };
}

function withSchemas<Out>(aggregate: SchemaAggregate, returnType?: Encoding): UserDefinedFunction<Out> {
  checkMethods(aggregate, ["initialize", "update", "merge", "evaluate"]);
  const [inputFields, bufferFields] = ["inputSchema", "bufferSchema"].map((name) => {
    const schema = member<SchemaLike>(aggregate, name);
    if (schema === undefined) throw invalidArgument(`An aggregate's ${name}`, 'a schema, such as "x DOUBLE"', schema);
    return plainSchema(schema).fields;
  });
  const folding = { source: { aggregate, inputFields, bufferFields }, stepsOf: schemaSteps };
  return callable({
    declared: declarationOf(aggregate, returnType ?? ownType(aggregate)),
    entryFor: (declared) =>
      aggregateEntry(
        folding,
        declared,
        inputFields.map(({ type }) => type),
      ),
  });
}

/**
 * Makes an aggregate function of columns.
 *
 * @param type What it returns. For an aggregator that says so itself, what its input is, as in Spark.
 */
export function udaf<In, Buffer, Out = Buffer>(
  aggregator: AggregatorLike<In, Buffer, Out>,
  type?: Encoding,
): UserDefinedFunction<Returned<Out>>;
export function udaf<Out>(aggregate: SchemaAggregate<Out>, type?: Encoding): UserDefinedFunction<Returned<Out>>;
export function udaf(given: object, type?: Encoding): UserDefinedFunction {
  if (typeof given !== "object" || given === null)
    throw invalidArgument("An aggregate", "an object with zero, reduce, merge and finish", given);
  if ("evaluate" in given || "initialize" in given) return withSchemas(given as SchemaAggregate, type);
  const aggregator = given as AggregatorSource["aggregator"];
  checkMethods(aggregator, ["reduce", "merge", ...("finish" in aggregator ? ["finish"] : [])]);
  if (aggregator.zero === undefined) throw invalidArgument("An aggregate's zero", "a function or a value", undefined);
  const own = ownType(aggregator);
  const input = own !== undefined && type !== undefined ? encoderOf(type) : undefined;
  const fields = input?.type && columnsFor(input.form, input.type);
  const record = fields && { names: fields.map(({ name }) => name), form: input.form };
  return callable({
    declared: declarationOf(aggregator, own ?? type),
    entryFor: (declared) =>
      aggregatorEntry(
        { aggregator, record },
        declared,
        fields?.map((field) => field.type),
      ),
  });
}
