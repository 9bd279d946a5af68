/** `df.na`. */
import { checkOptions, checkWholeNumber, invalidArgument, preview } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import type { Attribute } from "../plan/expr.js";
import { Decimal } from "../rows/decimal.js";
import { aliasOf, callOf, castOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";
import { isFloating, isNumeric, type DataType } from "../types/data-type.js";
import type { Frame } from "./frame-handle.js";
import { columnList, isPlainObject, valueSyntax, type Mapping } from "./operands.js";

type Scalar = string | number | bigint | boolean | Decimal;
type Names = string | readonly string[];
/** Columns' names. Without any, all columns. */
export type Subset = Names | { readonly subset?: Names | null } | null;

export interface DropOptions {
  how?: "any" | "all";
  /** The fewest values that a row must have. It overrides `how`. */
  thresh?: number | null;
  subset?: Names | null;
}

function kindOfValue(value: unknown): string {
  return typeof value === "bigint" || value instanceof Decimal ? "number" : typeof value;
}

function kindOfType(type: DataType): string {
  return isNumeric(type) ? "number" : type.kind;
}

function checkScalar(name: string, value: unknown): void {
  if (/^(number|string|boolean)$/.test(kindOfValue(value))) return;
  throw invalidArgument(name, "a number, a string or a boolean", value);
}

function namesIn(subset: Subset | undefined): string[] | undefined {
  const names = isPlainObject(subset) ? checkOptions("na", subset, ["subset"]).subset : subset;
  return names === null || names === undefined ? undefined : ([names].flat() as string[]);
}

function withoutNaN(value: Syntax, type: DataType): Syntax {
  return isFloating(type) ? callOf("nanvl", [value, castOf(valueSyntax(null), type)]) : value;
}

function filled(column: Syntax, type: DataType, value: unknown): Syntax {
  return callOf("coalesce", [withoutNaN(column, type), castOf(valueSyntax(value), type)]);
}

/** Balanced, so that any number of columns stays within the limit on depth. */
function total(terms: readonly Syntax[]): Syntax {
  if (terms.length <= 1) return terms[0] ?? valueSyntax(0);
  const half = terms.length >> 1;
  return callOf("+", [total(terms.slice(0, half)), total(terms.slice(half))]);
}

/** An object's keys are always text, so `{ 0: 1 }` and `{ true: false }` are read by what they are replaced with. */
function replacementsIn(mapping: object): unknown[][] {
  if (mapping instanceof Map) return [...(mapping as Map<unknown, unknown>)];
  return Object.entries(mapping).flatMap(([key, value]: [string, unknown]) => {
    const readings = [key, Number(key), key === "true"].filter((reading) => String(reading) === key);
    const fitting = readings.filter((reading) => value === null || typeof reading === kindOfValue(value));
    return (fitting.length > 0 ? fitting : [key]).map((reading) => [reading, value]);
  });
}

function pairedUp(from: unknown, to: unknown): unknown[][] {
  const olds: unknown[] = [from].flat();
  if (Array.isArray(to) && to.length !== olds.length)
    throw invalidArgument("The new values", `one value, or ${olds.length} in an array`, to);
  return olds.map((old, index) => [old, Array.isArray(to) ? to[index] : to]);
}

/** NaN counts as missing. */
export class DataFrameNaFunctions<Result> {
  readonly #source: Frame;
  readonly #wrap: (next: Frame) => Result;

  /** @internal */
  constructor(source: Frame, wrap: (next: Frame) => Result) {
    this.#source = source;
    this.#wrap = wrap;
  }

  /** Drops the rows that miss any value, all values, or have fewer than a number of them. */
  drop(optionsOrColumns?: DropOptions | readonly string[]): Result;
  drop(howOrMinimum: "any" | "all" | number, subset?: Subset): Result;
  drop(how: "any" | "all", thresh: number | null, subset?: Subset): Result;
  drop(...given: unknown[]): Result {
    const { how = "any", thresh, subset } = dropOptions(given);
    if (!/^(any|all)$/i.test(how)) throw invalidArgument("how", '"any" or "all" (columns go in an array)', how);
    const source = this.#source;
    const names = namesIn(subset);
    const tested = names ? columnList(names) : source.columns;
    const { output } = source.select(tested);
    if (output.length !== tested.length) throw invalidArgument("The subset", "columns' names, with no star", subset);
    const present = tested.map((column, at) => callOf("isnotnull", [withoutNaN(column, output[at].type)]));
    const least = checkWholeNumber("thresh", thresh ?? (how.toLowerCase() === "any" ? present.length : 1), 0);
    const ones = present.map((test) => callOf("if", [test, valueSyntax(1), valueSyntax(0)]));
    // A plain conjunction can be pushed into a scan.
    const condition =
      least === present.length
        ? callOf("and", [valueSyntax(true), valueSyntax(true), ...present])
        : callOf(">=", [total(ones), valueSyntax(least)]);
    return this.#wrap(source.derive({ kind: "filter", input: source.query, condition }));
  }

  /** One value fills the columns of its kind. An object gives a value for each column, cast to the column's type. */
  fill(value: Scalar, subset?: Subset): Result;
  fill(values: Mapping<string, unknown>): Result;
  fill(value: unknown, subset?: Subset): Result {
    if (value instanceof Map || isPlainObject(value)) {
      if (namesIn(subset)) throw invalidArgument("The subset", "left out when values are given by column", subset);
      const pairs: [string, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
      const values = new Map(pairs.flatMap(([name, own]) => this.#idsOf([name]).map((id) => [id, own])));
      return this.#changed((column, { id, type }) =>
        values.has(id) ? filled(column, type, values.get(id)) : undefined,
      );
    }
    checkScalar("A value for every column (give others by column, as in { day: new Date(0) })", value);
    const ids = this.#idsOf(namesIn(subset));
    return this.#changed((column, { id, type }) =>
      ids.includes(id) && kindOfType(type) === kindOfValue(value) ? filled(column, type, value) : undefined,
    );
  }

  /** Replaces whole values, in the columns of their kind. */
  replace(columns: Names, replacements: Mapping<Scalar, Scalar | null>): Result;
  replace(replacements: Mapping<Scalar, Scalar | null>, subset?: Subset): Result;
  replace(replacements: Mapping<Scalar, Scalar | null>, unused: null, subset: Subset): Result;
  replace(from: Scalar | readonly Scalar[], to: Scalar | null | readonly (Scalar | null)[], subset?: Subset): Result;
  replace(first: unknown, second?: unknown, third?: unknown): Result {
    const isMapping = (given: unknown): given is object => given instanceof Map || isPlainObject(given);
    const [pairs, subset] = isMapping(first)
      ? [replacementsIn(first), second ?? third]
      : isMapping(second)
        ? [replacementsIn(second), first]
        : [pairedUp(first, second), third];
    for (const [from, to] of pairs) {
      checkScalar("A value to replace (fill replaces nulls)", from);
      if (to === null || kindOfValue(to) === kindOfValue(from)) continue;
      const message = `${preview(from)} cannot be replaced with ${preview(to)}. Give a value of its kind, or null.`;
      throw new SqlError("MIXED_TYPE_REPLACEMENT", message);
    }
    const ids = this.#idsOf(namesIn(subset as Subset));
    return this.#changed((column, { id, type }) => {
      const branches = pairs
        .filter(([from]) => ids.includes(id) && kindOfValue(from) === kindOfType(type))
        .flatMap(([from, to]) => [callOf("=", [column, valueSyntax(from)]), castOf(valueSyntax(to), type)]);
      return branches.length > 0 ? callOf("case", [...branches, column]) : undefined;
    });
  }

  #idsOf(names: readonly string[] | undefined): number[] {
    const source = this.#source;
    const all = source.output.map(({ id }) => id);
    if (!names) return all;
    const { output } = source.select(columnList(names));
    const nested = output.find(({ id }) => !all.includes(id));
    if (!nested) return output.map(({ id }) => id);
    const message = `\`${nested.name}\` is a field inside a column. Change it with withField.`;
    throw new SqlError("UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN", message);
  }

  #changed(change: (column: Syntax, attribute: Attribute) => Syntax | undefined): Result {
    const source = this.#source;
    const items = source.output.map((attribute) => {
      const changed = change(source.column(attribute), attribute);
      return changed ? aliasOf(changed, attribute.name) : source.column(attribute);
    });
    return this.#wrap(source.select(items));
  }
}

function dropOptions([first, second, third]: readonly unknown[]): DropOptions {
  if (isPlainObject(first)) return checkOptions("drop", first, ["how", "thresh", "subset"]);
  if (Array.isArray(first)) return { subset: first };
  if (typeof first === "number") return { thresh: first, subset: namesIn(second as Subset) };
  const [thresh, subset] = typeof second === "number" ? [second, third] : [null, second ?? third];
  return { how: (first ?? "any") as DropOptions["how"], thresh, subset: namesIn(subset as Subset) };
}
