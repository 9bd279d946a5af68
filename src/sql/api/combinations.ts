/** Joins and set operations. */
import { invalidArgument } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { aliasOf, callOf } from "../syntax/build.js";
import type { Query, Syntax } from "../syntax/tree.js";
import { containsType, field, structOf, type DataType, type Field } from "../types/data-type.js";
import type { Frame } from "./frame-handle.js";
import { isColumn, syntax, valueSyntax, type HasSyntax } from "./operands.js";

type Join = Extract<Query, { kind: "join" }>;
type SetOperation = Extract<Query, { kind: "setOperation" }>;

/** Names that both sides have, or conditions. */
export type JoinOn = string | readonly string[] | HasSyntax | readonly HasSyntax[] | null;

export type JoinType =
  | "inner"
  | "cross"
  | "outer"
  | `${"left" | "right" | "full"}${"" | "outer" | "_outer"}`
  | `${"" | "left" | "left_"}${"semi" | "anti"}`;

function joinType(how: string): Join["type"] {
  const [, side, filter] =
    /^(?:(inner|cross)$|(?:left)?(semi|anti)$)?/.exec(String(how).toLowerCase().replaceAll("_", "")) ?? [];
  const outer = /^(?:(left|right|full)_?(?:outer)?|outer)$/.exec(String(how).toLowerCase());
  const type = side ?? filter ?? (outer ? (outer[1] ?? "full") : undefined);
  if (type) return type as Join["type"];
  throw new SqlError(
    "UNSUPPORTED_JOIN_TYPE",
    `There is no join "${how}". Use inner, cross, left, right, full, semi or anti.`,
  );
}

export function joined(left: Frame, right: Frame, on: JoinOn | undefined, how: string, lateral?: boolean): Frame {
  const given: readonly unknown[] = [on ?? []].flat();
  const join: Join = { kind: "join", type: joinType(how), left: left.query, right: right.query, lateral };
  if (given.length === 0) return left.derive(join);
  const isColumnOf = (name: string): boolean => left.output.some((column) => left.sameName(column.name, name));
  if (typeof on === "string" && /[=<>]/.test(on) && !isColumnOf(on))
    throw invalidArgument("What to join on", "a column's name, or a condition (for SQL, use F.expr)", on);
  if (given.every((name) => typeof name === "string")) return left.derive({ ...join, using: given });
  if (!given.every(isColumn)) throw invalidArgument("What to join on", "names or conditions", on);
  const conditions = given.map((condition) => condition[syntax]);
  return left.derive({ ...join, on: conditions.length === 1 ? conditions[0] : callOf("and", conditions) });
}

export function combined(left: Frame, right: Frame, operator: SetOperation["operator"], all: boolean): Frame {
  return left.derive({ kind: "setOperation", operator, all, inputs: [left.query, right.query] });
}

interface Matching {
  readonly sameName: Frame["sameName"];
  readonly allowsMissing: boolean;
}

/** The left's fields in their order, then those that only the right has. Only names matter in the result. */
function commonFields(left: readonly Field[], right: readonly Field[], matching: Matching): Field[] {
  const { sameName, allowsMissing } = matching;
  const find = (fields: readonly Field[], name: string): Field | undefined => {
    const [found, twin] = fields.filter((other) => sameName(other.name, name));
    if (twin) throw new SqlError("COLUMN_ALREADY_EXISTS", `unionByName found two columns \`${name}\`. Rename one.`);
    if (found || allowsMissing) return found;
    const message = `Only one side of unionByName has \`${name}\`. Add it to the other, or allow missing columns.`;
    throw new SqlError("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", message);
  };
  const common = (a: DataType, b: DataType = a): DataType => {
    if (a.kind === "struct" && b.kind === "struct") return structOf(commonFields(a.fields, b.fields, matching));
    return a.kind === "array" && b.kind === "array" ? { ...a, element: common(a.element, b.element) } : a;
  };
  const shared = left.map(({ name, type }) => field(name, common(type, find(right, name)?.type)));
  return [...shared, ...right.filter(({ name }) => !find(left, name))];
}

function arranged(
  have: readonly Field[],
  wanted: readonly Field[],
  valueAt: (index: number) => Syntax,
  matching: Matching,
): Syntax[] {
  return wanted.map(({ name, type }) => {
    const index = have.findIndex((other) => matching.sameName(other.name, name));
    const value: Syntax =
      index < 0
        ? { kind: "cast", expr: valueSyntax(null), type, isTry: false }
        : reshaped(valueAt(index), have[index].type, type, matching);
    return aliasOf(value, name);
  });
}

function reshaped(value: Syntax, type: DataType, wanted: DataType, matching: Matching): Syntax {
  if (!containsType(type, ({ kind }) => kind === "struct")) return value;
  if (type.kind === "array" && wanted.kind === "array") {
    const body = reshaped({ kind: "name", parts: ["element"] }, type.element, wanted.element, matching);
    return callOf("transform", [value, { kind: "lambda", params: ["element"], body }]);
  }
  if (type.kind !== "struct" || wanted.kind !== "struct") return value;
  const fields = arranged(
    type.fields,
    wanted.fields,
    (index) => ({ kind: "field", expr: value, name: type.fields[index].name }),
    matching,
  );
  return callOf("case", [callOf("isnotnull", [value]), callOf("struct", fields)]);
}

export function unitedByName(left: Frame, right: Frame, allowsMissing: boolean): Frame {
  const matching = { sameName: left.sameName, allowsMissing };
  const wanted = commonFields(left.output, right.output, matching);
  const [first, second] = [left, right].map((side) => {
    const fits =
      side.output.length === wanted.length &&
      wanted.every(
        ({ name, type }, at) => side.output[at].name === name && !containsType(type, ({ kind }) => kind === "struct"),
      );
    return fits
      ? side
      : side.select(arranged(side.output, wanted, (index) => side.column(side.output[index]), matching));
  });
  return combined(first, second, "union", true);
}
