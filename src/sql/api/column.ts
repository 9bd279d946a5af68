import { inspect } from "node:util";
import { staysOnDriver, type Refusal } from "../../closure/travel.js";
import { invalidArgument } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { callOf, textOf } from "../syntax/build.js";
import { syntaxText } from "../syntax/text.js";
import type { CallSyntax, Syntax } from "../syntax/tree.js";
import { CALCULATIONS, CONDITIONS, operation, ORDERINGS } from "./column-operators.js";
import { checkMetadata, plainType, type TypeLike } from "./data-types.js";
import { frame, markedOuter, type HasFrame } from "./frame-handle.js";
import { syntax, unaliased, valueSyntax, type HasSyntax, type Listed } from "./operands.js";
import type { CastValue, described } from "./row-types.js";
import { Window, WindowSpec } from "./window.js";

type Operands<Count> = Count extends 0 ? [] : Count extends 1 ? [other: unknown] : [first: unknown, second: unknown];

type Methods = {
  [Name in keyof typeof CONDITIONS]: (...operands: Operands<(typeof CONDITIONS)[Name][1]>) => Column<boolean | null>;
} & {
  [Name in keyof typeof CALCULATIONS]: (...operands: Operands<(typeof CALCULATIONS)[Name][1]>) => Column;
} & { [Name in keyof typeof ORDERINGS]: () => Column };

/** Has a method for each line of the tables. */
class Operators {}

/**
 * An expression over a DataFrame's columns. Operators are methods: `col("a").plus(1).gt(col("b"))`.
 *
 * @typeParam Value What it gives in a row, where that is known.
 * @typeParam Name Its name in a row, where that is known.
 */
export class Column<Value = unknown, Name extends string = string>
  extends (Operators as new () => Methods)
  implements HasSyntax
{
  readonly [syntax]: Syntax;
  declare readonly [described]?: { value: Value; name: Name };

  /** @internal Columns come from `F`, and from `df.col`. */
  constructor(own: Syntax) {
    super();
    this[syntax] = own;
  }

  /** Only a generator, such as `explode` of a map, takes several names. */
  alias<As extends string>(name: As, options?: { metadata: Record<string, unknown> }): Column<Value, As>;
  alias(...names: (string | readonly string[])[]): Column;
  alias(...given: unknown[]): Column {
    const last = given[given.length - 1] as { metadata?: Record<string, unknown> } | undefined;
    const names = (last?.metadata ? given.slice(0, -1) : given).flat();
    if (names.length === 0 || !names.every((name) => typeof name === "string")) {
      throw invalidArgument("An alias", "a string", given[0]);
    }
    const metadata = last?.metadata && checkMetadata(last.metadata);
    return new Column({ kind: "alias", expr: unaliased(this[syntax]), names, metadata });
  }

  as<As extends string>(name: As, options?: { metadata: Record<string, unknown> }): Column<Value, As>;
  as(...names: (string | readonly string[])[]): Column;
  as(...given: unknown[]): Column {
    return this.alias(...(given as string[]));
  }

  name<As extends string>(name: As): Column<Value, As> {
    return this.alias(name);
  }

  cast<Type extends TypeLike>(type: Type): Column<CastValue<Type>> {
    return new Column({ kind: "cast", expr: this[syntax], type: plainType(type), isTry: false });
  }

  astype<Type extends TypeLike>(type: Type): Column<CastValue<Type>> {
    return this.cast(type);
  }

  /** Gives null where `cast` would fail. */
  tryCast<Type extends TypeLike>(type: Type): Column<CastValue<Type>> {
    return new Column({ kind: "cast", expr: this[syntax], type: plainType(type), isTry: true });
  }

  try_cast<Type extends TypeLike>(type: Type): Column<CastValue<Type>> {
    return this.tryCast(type);
  }

  /** Both ends are included. */
  between(low: unknown, high: unknown): Column<boolean | null> {
    return this.geq(low).and(this.leq(high));
  }

  /** Takes values, an array or a Set of them, or a DataFrame. */
  isin(...values: unknown[]): Column<boolean | null> {
    const own = this[syntax];
    const query = (values[0] as Partial<HasFrame> | null)?.[frame]?.query;
    if (query) {
      const args = own.kind === "call" && own.name === "struct" ? own.args : [own];
      return new Column({ kind: "subquery", mode: "in", query, args });
    }
    const list =
      values.length === 1 && (Array.isArray(values[0]) || values[0] instanceof Set) ? [...values[0]] : values;
    return new Column(list.length === 0 ? valueSyntax(false) : callOf("in", [own, ...list.map(valueSyntax)]));
  }

  isInCollection(values: Iterable<unknown>): Column<boolean | null> {
    return this.isin([...values]);
  }

  getField(name: string): Column {
    return new Column({ kind: "field", expr: this[syntax], name });
  }

  /** Adds or replaces a struct's field. The name may be a path, as in `"a.b"`. */
  withField(name: string, value: unknown): Column {
    return new Column(callOf(".with_field", [this[syntax], textOf(name), valueSyntax(value)]));
  }

  dropFields(...names: Listed<string>): Column {
    return new Column(callOf(".drop_fields", [this[syntax], ...names.flat().map((name) => textOf(name))]));
  }

  /** Follows `F.when`. */
  when(condition: HasSyntax, value: unknown): Column {
    return new Column(callOf("case", [...this.#branches("when"), valueSyntax(condition), valueSyntax(value)]));
  }

  otherwise(value: unknown): Column {
    return new Column(callOf("case", [...this.#branches("otherwise"), valueSyntax(value)]));
  }

  over(window: WindowSpec = Window): Column<Value> {
    const own = this[syntax];
    if (!(window instanceof WindowSpec)) throw invalidArgument("The argument of over", "a Window", window);
    if (own.kind === "call" && !own.over) return new Column({ ...own, over: window.syntax });
    const remedy = "Call it right on an aggregate or a window function, before any alias or cast.";
    throw new SqlError("UNSUPPORTED_EXPR_FOR_WINDOW", `over() cannot follow ${this.toString()}. ${remedy}`);
  }

  /** In a subquery, marks a column of the query around it. */
  outer(): Column<Value, Name> {
    return new Column(markedOuter(this[syntax]));
  }

  transform<Result>(change: (column: this) => Result): Result {
    return change(this);
  }

  override toString(): string {
    return syntaxText(this[syntax]);
  }

  /** JavaScript would quietly turn `column > 1` into false. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return this.toString();
    const message = "JavaScript's operators do not work on a Column. Use its methods, such as plus, gt and equalTo.";
    throw new SqlError("CANNOT_CONVERT_COLUMN_INTO_BOOL", message);
  }

  [inspect.custom](): string {
    return `Column<${this.toString()}>`;
  }

  get [staysOnDriver](): Refusal {
    return { what: "a Column", remedy: "Inside a function that runs on rows, read the row's properties." };
  }

  #branches(method: string): CallSyntax["args"] {
    const own = this[syntax];
    if (own.kind === "call" && own.name === "case" && own.args.length % 2 === 0) return own.args;
    throw new SqlError("INVALID_WHEN_USAGE", `${method}() can only follow F.when() or when(), and not otherwise().`);
  }
}

/** Scala writes `where(col("age").isNull)`, which here would pass the method for a function of the rows. */
export function refuseUncalled(given: unknown): void {
  const name = Object.keys(CONDITIONS).find((method) => Column.prototype[method as "isNull"] === given);
  if (name) throw invalidArgument("A condition", `a Column (call the method, as in ${name}())`, given);
}

function define(name: string, method: (this: Column, ...operands: unknown[]) => Column): void {
  Object.defineProperty(Operators.prototype, name, { value: method, writable: true, configurable: true });
}

for (const [method, [name, count]] of Object.entries({ ...CONDITIONS, ...CALCULATIONS })) {
  define(method, function (...operands) {
    if (operands.length !== count) throw invalidArgument(`The arguments of ${method}`, `${count} in number`, operands);
    return new Column(operation(name, [this[syntax], ...operands.map(valueSyntax)]));
  });
}

for (const [method, ordering] of Object.entries(ORDERINGS)) {
  define(method, function () {
    const own = this[syntax];
    return new Column({ kind: "sort", expr: own.kind === "sort" ? own.expr : own, ...ordering });
  });
}
