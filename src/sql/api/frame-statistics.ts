import type { SchemaLike } from "./data-types.js";
import { frame, type Frame } from "./frame-handle.js";
import { FrameRows } from "./frame-rows.js";
import { DataFrameNaFunctions } from "./missing-values.js";
import { columnList, type ColumnOrName, type Listed } from "./operands.js";
import { toBeAwaited } from "./refusals.js";
import { reconciled, transposed } from "./reshaping.js";
import type { NameIn } from "./row-types.js";
import { DataFrameStatFunctions } from "./statistics.js";
import { DESCRIBED, summarized, SUMMARIZED } from "./summaries.js";

/**
 * Missing values, statistics, and the other methods whose columns TypeScript cannot work out.
 *
 * @typeParam Untyped A DataFrame of any rows.
 */
export abstract class FrameStatistics<T, Untyped> extends FrameRows<T> {
  declare dropna: this["na"]["drop"];
  declare fillna: this["na"]["fill"];
  declare replace: this["na"]["replace"];
  declare approxQuantile: this["stat"]["approxQuantile"];
  declare corr: this["stat"]["corr"];
  declare cov: this["stat"]["cov"];
  declare crosstab: this["stat"]["crosstab"];
  declare freqItems: this["stat"]["freqItems"];
  declare sampleBy: this["stat"]["sampleBy"];

  get na(): DataFrameNaFunctions<this> {
    return new DataFrameNaFunctions(this[frame], (next) => this.#wrap(next.as(this[frame].form)));
  }

  get stat(): DataFrameStatFunctions<this, Untyped> {
    return new DataFrameStatFunctions<this, Untyped>(this[frame], (next) => this.#wrap(next));
  }

  /** The count, mean, stddev, min and max of each column of numbers or text, as text. */
  describe(...columns: Listed<NameIn<T>>): Untyped {
    const names = columnList(columns);
    return this.#wrap(summarized(names.length > 0 ? this[frame].select(names) : this[frame], DESCRIBED));
  }

  /** Like `describe`, with the quartiles, or with the statistics that are named, such as `"count"` and `"90%"`. */
  summary(...statistics: Listed<string>): Untyped {
    const names = statistics.flat();
    return this.#wrap(summarized(this[frame], names.length > 0 ? names : SUMMARIZED));
  }

  /** Picks, orders and casts columns and their fields by name. Those that are missing are null. */
  to(schema: SchemaLike): Untyped {
    return this.#wrap(reconciled(this[frame], schema));
  }

  /** Makes a column of each row, named by its value in `index`, by default the first column. */
  transpose(index?: ColumnOrName): Promise<Untyped> {
    return toBeAwaited(
      transposed(this[frame], index).then((next) => this.#wrap(next)),
      this.constructor,
    );
  }

  #wrap(next: Frame): this & Untyped {
    return new (this.constructor as new (own: Frame) => this & Untyped)(next);
  }
}

/** Python's short forms. */
const SHORT_FORMS = {
  na: { dropna: "drop", fillna: "fill", replace: "replace" },
  stat: Object.fromEntries(
    ["approxQuantile", "corr", "cov", "crosstab", "freqItems", "sampleBy"].map((name) => [name, name]),
  ),
};

type Groups = Record<string, Record<string, (...args: unknown[]) => unknown>>;

for (const [group, methods] of Object.entries(SHORT_FORMS)) {
  for (const [short, name] of Object.entries(methods)) {
    function value(this: Groups, ...args: unknown[]): unknown {
      return this[group][name](...args);
    }
    Object.defineProperty(FrameStatistics.prototype, short, { value, writable: true, configurable: true });
  }
}
