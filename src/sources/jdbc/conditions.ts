/** Filters as a database's SQL. A condition may let more rows through than its filter, but never fewer. */
import type { DataSourceFilter } from "../../sql/data-sources/contract.js";
import { MICROS } from "../../sql/functions/temporal/calendar.js";
import type { Zone } from "../../sql/functions/temporal/zones.js";
import { Decimal } from "../../sql/rows/decimal.js";
import type { Cell, Column, Dialect } from "./dialect.js";
import { encoder } from "./encoding.js";

export interface Condition {
  /** Adds its values to the statement's parameters. */
  write(parameters: Cell[]): string;
  readonly isExact: boolean;
}

type Leaf = Extract<DataSourceFilter, { column: string }>;
type Operand = Condition["write"];

/** Well within what each database takes as the parameters and the depth of one statement. */
const MOST_VALUES = 900;
/** More than any two time zones differ by. */
const ZONE_MARGIN = 2n * MICROS.day;
/** Infinite dates are read as the first and last days, so comparisons near those would differ. */
const PLAIN_MILLIS = [Date.parse("0002-01-01"), Date.parse("9999-01-01")];
const OPERATORS = { "=": "=", "!=": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">=", in: "IN", notIn: "NOT IN" };

export class Conditions {
  constructor(
    private readonly columns: readonly Column[],
    private readonly dialect: Dialect,
    private readonly zone: Zone,
  ) {}

  of(filter: DataSourceFilter): Condition | undefined {
    if (sizeOf(filter) > MOST_VALUES) return undefined;
    if (!("filters" in filter)) return this.ofLeaf(filter);
    const parts = filter.filters.flatMap((inner) => this.of(inner) ?? []);
    const isWhole = parts.length === filter.filters.length;
    if (parts.length === 0 || (filter.op === "or" && !isWhole)) return undefined;
    return joined(filter.op, parts, isWhole && parts.every(({ isExact }) => isExact));
  }

  /** Undefined if the database might take the value for another. */
  operand(column: Column, value: unknown): Operand | undefined {
    const { dialect } = this;
    const { kind } = column.type;
    if (!isComparable(value, column, dialect)) return undefined;
    if (kind === "boolean") return () => (value ? "TRUE" : "FALSE");
    const cell = encoder(column.type, column, dialect, this.zone)(value);
    // MySQL would compare a parameter with these as a double.
    if (/int$|decimal/.test(kind)) return () => String(cell);
    return (parameters) => dialect.bind(parameters, cell) + (typeof cell === "number" ? dialect.asDouble : "");
  }

  private ofLeaf(filter: Leaf): Condition | undefined {
    const column = this.columns.find(({ name }) => name === filter.column);
    if (!column?.comparison) return undefined;
    const name = this.dialect.quote(column.name);
    if (!("value" in filter || "values" in filter)) {
      if (filter.op === "isNotNull") return { write: () => `${name} IS NOT NULL`, isExact: !column.hasNullZeroDates };
      return column.hasNullZeroDates ? undefined : { write: () => `${name} IS NULL`, isExact: true };
    }
    const values = "values" in filter ? filter.values : [filter.value];
    const { op } = filter;
    if (op === "startsWith" || op === "endsWith" || op === "contains") {
      const part = this.operand(column, values[0]);
      if (!column.text || !part) return undefined;
      const [search, test] = [`${this.dialect.position}(${column.text.binary}`, op === "startsWith" ? "= 1" : "> 0"];
      return { write: (parameters) => `${search}, ${part(parameters)}) ${test}`, isExact: op !== "endsWith" };
    }
    if (column.text) {
      const { binary, indexed } = column.text;
      const exact = this.compared(binary, op, column, values);
      const usesIndex = (op === "=" || op === "in") && values.every((value) => indexed?.test(value as string));
      const stored = column.padding ? values.map((value) => (value as string).replace(/ +$/, "")) : values;
      const quick = usesIndex ? this.compared(name, op, column, stored) : undefined;
      return exact && quick ? joined("and", [quick, exact], true) : exact;
    }
    // Where the zone's offset never changes, each time on a clock is one instant.
    const isSteady = column.type.kind === "timestamp" && !column.hasZone && this.zone.fixedOffset !== undefined;
    const isSame = column.comparison === "near" && isSteady && !column.hasNullZeroDates;
    if (column.comparison === "same" || isSame) return this.compared(name, op, column, values);
    return column.comparison === "near" ? this.around(name, op, column, values) : undefined;
  }

  private compared(
    subject: string,
    op: keyof typeof OPERATORS,
    column: Column,
    values: readonly unknown[],
  ): Condition | undefined {
    const operands = values.flatMap((value) => this.operand(column, value) ?? []);
    if (operands.length < values.length) return undefined;
    const write = (parameters: Cell[]): string => {
      const list = operands.map((operand) => operand(parameters)).join(", ");
      return `${subject} ${OPERATORS[op]} ${op === "in" || op === "notIn" ? `(${list})` : list}`;
    };
    return { write, isExact: true };
  }

  /** Leaves a margin around each value. */
  private around(
    name: string,
    op: keyof typeof OPERATORS,
    column: Column,
    values: readonly unknown[],
  ): Condition | undefined {
    if (op === "!=" || op === "notIn") return undefined;
    const sides = ([-1, 1] as const).filter((side) => !op.startsWith(side < 0 ? "<" : ">"));
    const ranges = values.map((value) =>
      sides.flatMap((side) => this.compared(name, side < 0 ? ">=" : "<=", column, [moved(value, side)]) ?? []),
    );
    if (ranges.some((ends) => ends.length === 0)) return undefined;
    return joined(
      "or",
      ranges.map((ends) => joined("and", ends, false)),
      false,
    );
  }
}

function joined(op: "and" | "or", parts: readonly Condition[], isExact: boolean): Condition {
  if (parts.length === 1) return { ...parts[0], isExact };
  return {
    write: (parameters) => `(${parts.map((part) => part.write(parameters)).join(` ${op.toUpperCase()} `)})`,
    isExact,
  };
}

function sizeOf(filter: DataSourceFilter): number {
  if ("filters" in filter) return filter.filters.reduce((total, inner) => total + sizeOf(inner), 0);
  return "values" in filter ? filter.values.length : 1;
}

function moved(value: unknown, side: -1 | 1): unknown {
  if (value instanceof Decimal) return new Decimal(value.unscaled + BigInt(side), value.scale);
  return typeof value === "bigint" ? value + BigInt(side) * ZONE_MARGIN : value;
}

function isComparable(value: unknown, { type, form }: Column, { hasNaN }: Dialect): boolean {
  switch (type.kind) {
    case "string":
      // Drivers end a text at NUL, and replace what is not Unicode.
      return !/[\0\uFFFD\p{Surrogate}]/u.test(value as string);
    case "float":
    case "double":
      if (form === "loose") return Math.abs(value as number) < 2 ** 53;
      return hasNaN || Number.isFinite(value);
    case "date":
    case "timestamp":
    case "timestamp_ntz": {
      const millis = typeof value === "bigint" ? Number(value / 1000n) : Number(value);
      return millis > PLAIN_MILLIS[0] && millis < PLAIN_MILLIS[1];
    }
    default:
      return true;
  }
}
