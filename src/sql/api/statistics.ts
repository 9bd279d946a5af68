/** `df.stat`. */
import { checkNumber, invalidArgument } from "../../rdd/arguments.js";
import { seedOr } from "../../rdd/statistics/random.js";
import { SqlError, unsupported } from "../errors.js";
import type { Attribute } from "../plan/expr.js";
import { aliasOf, callOf, castOf, STAR, textOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";
import { arrayOf, DOUBLE, isNumeric, STRING, typeSql } from "../types/data-type.js";
import { joined } from "./combinations.js";
import type { Frame } from "./frame-handle.js";
import { aggregated, grouping, pivotValues } from "./grouping.js";
import { columnList, columnSyntax, isPlainObject, valueSyntax, type ColumnOrName, type Mapping } from "./operands.js";
import { toBeAwaited } from "./refusals.js";
import { withNames } from "./projections.js";

const MOST_ACCURATE = 2 ** 31 - 1;
const COUNT = callOf("count", [STAR]);

/** @typeParam Same A DataFrame with the same columns. @typeParam Other One with others. */
export class DataFrameStatFunctions<Same, Other> {
  readonly #source: Frame;
  readonly #wrap: (next: Frame) => Same & Other;

  /** @internal */
  constructor(source: Frame, wrap: (next: Frame) => Same & Other) {
    this.#source = source;
    this.#wrap = wrap;
  }

  /** Pearson's coefficient. As in Spark, a null counts as 0 here, and not in `F.corr`. */
  async corr(first: string, second: string, method: "pearson" = "pearson"): Promise<number> {
    if (method !== "pearson") throw invalidArgument("The method", '"pearson"', method);
    return (await this.#ofPair("corr", first, second)) ?? NaN;
  }

  /** The sample covariance. As in Spark, a null counts as 0 here, and not in `F.covar_samp`. */
  async cov(first: string, second: string): Promise<number> {
    return (await this.#ofPair("covar_samp", first, second)) ?? 0;
  }

  /** Each result's rank is off by at most `relativeError` of the rows. A column of only nulls and NaNs gives `[]`. */
  approxQuantile(column: string, probabilities: readonly number[], relativeError: number): Promise<number[]>;
  approxQuantile(
    columns: readonly string[],
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<number[][]>;
  async approxQuantile(
    columns: string | readonly string[],
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<unknown> {
    if (!Array.isArray(probabilities))
      throw invalidArgument("The probabilities", "an array, such as [0.5]", probabilities);
    const checked = probabilities.map((probability) => checkNumber("A probability", probability, 0, 1));
    const fractions = castOf(valueSyntax(checked), arrayOf(DOUBLE, false));
    const accuracy = valueSyntax(
      Math.min(MOST_ACCURATE, Math.ceil(1 / checkNumber("relativeError", relativeError, 0))),
    );
    const quantiles = this.#numbers("approxQuantile", [columns].flat()).map((number) =>
      callOf("percentile_approx", [callOf("nanvl", [number, castOf(valueSyntax(null), DOUBLE)]), fractions, accuracy]),
    );
    const [found = []] = quantiles.length > 0 ? await this.#source.select(quantiles).values("approxQuantile") : [];
    const lists = found.map((list) => list ?? []);
    return Array.isArray(columns) ? lists : lists[0];
  }

  /** How often each pair occurs. It runs a query to find the second column's values, so it gives a promise. */
  crosstab(rows: string, columns: string): Promise<Other> {
    return toBeAwaited(this.#crosstab(rows, columns), (this.#wrap(this.#source) as object).constructor);
  }

  async #crosstab(rows: string, columns: string): Promise<Other> {
    const label = (name: string): Syntax => callOf("coalesce", [castOf(columnSyntax(name), STRING), textOf("null")]);
    const pairs = this.#source.select([
      aliasOf(label(rows), "row"),
      aliasOf(callOf("replace", [label(columns), textOf("`"), textOf("")]), "column"),
    ]);
    const [row, column] = pairs.columns;
    const pivot = { column, values: await pivotValues(pairs, column) };
    const table = aggregated({ ...grouping(pairs, [row], "key"), pivot }, [COUNT]);
    const cells = table.columns.map((cell, at) =>
      at === 0
        ? aliasOf(cell, `${rows}_${columns}`)
        : aliasOf(callOf("coalesce", [cell, valueSyntax(0)]), table.output[at].name),
    );
    return this.#wrap(table.select(cells));
  }

  /** One row. For each column, exactly the values that at least the share `support` of the rows have. */
  freqItems(columns: string | readonly string[], support: number = 0.01): Other {
    const source = this.#source;
    const names = [columns].flat();
    if (names.length === 0) throw invalidArgument("The columns", "at least one name", columns);
    const rows: Syntax = { kind: "subquery", mode: "scalar", query: source.select([COUNT]).query, args: [] };
    const lists = names.map((name) => {
      const counts = aggregated(grouping(source, [columnSyntax(name)], "key"), [COUNT]);
      const [value, count] = counts.columns;
      const condition = callOf(">=", [
        callOf("/", [count, rows]),
        valueSyntax(checkNumber("support", support, 1e-4, 1)),
      ]);
      const frequent = counts.derive({ kind: "filter", input: counts.query, condition });
      // In a struct, a null is collected too.
      const items = callOf("collect_list", [callOf("named_struct", [textOf("item"), value])]);
      return withNames(frequent.select([{ kind: "field", expr: items, name: "item" }]), [`${name}_freqItems`]);
    });
    return this.#wrap(lists.reduce((left, right) => joined(left, right, null, "cross")));
  }

  /** Keeps a fraction of the rows of each value, and none of a value that is not named. */
  sampleBy(column: ColumnOrName, fractions: Mapping<unknown, number>, seed?: number): Same {
    if (!(fractions instanceof Map || isPlainObject(fractions)))
      throw invalidArgument("The fractions", "an object or a Map, such as { red: 0.1 }", fractions);
    const source = this.#source;
    const key = columnSyntax(column);
    const [{ type }] = source.select([key]).output;
    const pairs: [Syntax, number][] =
      fractions instanceof Map
        ? [...fractions].map(([value, fraction]) => [valueSyntax(value), fraction])
        : Object.entries(fractions).map(([text, fraction]) => [castOf(textOf(text), type), fraction]);
    const branches = pairs.flatMap(([value, fraction]) => [
      callOf("<=>", [key, value]),
      valueSyntax(checkNumber("A fraction", fraction, 0, 1)),
    ]);
    const share = pairs.length > 0 ? callOf("case", [...branches, valueSyntax(0)]) : valueSyntax(0);
    const condition = callOf("<", [callOf("rand", [valueSyntax(seedOr(seed))]), share]);
    return this.#wrap(source.derive({ kind: "filter", input: source.query, condition }));
  }

  bloomFilter(): never {
    throw unsupported("stat.bloomFilter", "Use a semi join, or isin.");
  }

  countMinSketch(): never {
    throw unsupported("stat.countMinSketch", "Use groupBy(…).count(), or freqItems.");
  }

  #numbers(method: string, names: readonly string[]): Syntax[] {
    const columns = columnList(names);
    const other: Attribute | undefined = this.#source.select(columns).output.find(({ type }) => !isNumeric(type));
    if (!other) return columns.map((column) => castOf(column, DOUBLE));
    const message = `${method}() takes numeric columns, and \`${other.name}\` is ${typeSql(other.type)}. Cast it first.`;
    throw new SqlError("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message);
  }

  async #ofPair(name: string, first: string, second: string): Promise<number | null> {
    const method = name === "corr" ? name : "cov";
    const numbers = this.#numbers(method, [first, second]).map((number) =>
      callOf("coalesce", [number, valueSyntax(0)]),
    );
    const [[result]] = await this.#source.select([callOf(name, numbers)]).values(method);
    return result as number | null;
  }
}
