import { SqlError } from "../../errors.js";
import { constantOf } from "../../plan/constant.js";
import { literal, type Expr } from "../../plan/expr.js";
import { ifElse, isNull } from "../../plan/logic.js";
import { fieldAt, makeStruct } from "../../plan/structs.js";
import { STRING, typeSql } from "../../types/data-type.js";
import { defineFunctions, type Context } from "../entry.js";
import { mismatch, requireConstant, wrongArgumentCount, wrongType } from "../mistakes.js";
import { ANY } from "../type-classes.js";
import { sharing } from "./lists.js";

type Fields = (readonly [name: string, value: Expr])[];

const NAMED_USAGE = "name, value, ...";

function namedStruct(args: Expr[]): Expr {
  if (args.length % 2 !== 0) throw wrongArgumentCount("named_struct", NAMED_USAGE, args.length);
  const names = args.filter((_, index) => index % 2 === 0);
  return makeStruct(
    names.map((name, index) => {
      const value = name.type.kind === "string" ? constantOf(name) : undefined;
      if (typeof value === "string") return [value, args[2 * index + 1]];
      throw mismatch(
        value === null ? "UNEXPECTED_NULL" : "CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING",
        `Argument ${2 * index + 1} of \`named_struct\` is a field's name. Give a string literal.`,
      );
    }),
  );
}

/** Splits at the dots outside backticks. */
function pathOf(name: Expr, context: Context): string[] {
  const path = String(requireConstant(name, context.name, "field name"));
  const parts = path.match(/`(?:[^`]|``)*`|[^.`]+/g) ?? [""];
  return parts.map((part) => (part.startsWith("`") ? part.slice(1, -1).replaceAll("``", "`") : part));
}

/** Sets the field at `path`, or drops it if there is no `value`. A null struct stays null. */
function updated(struct: Expr, [name, ...deeper]: string[], value: Expr | undefined, context: Context): Expr {
  const { type } = struct;
  if (type.kind !== "struct") throw wrongType(context.name, 0, "STRUCT", type);
  const normal = (word: string): string => (context.settings.caseSensitive ? word : word.toLowerCase());
  const isMeant = ([other]: Fields[number]): boolean => normal(other) === normal(name);
  const before: Fields = type.fields.map((field, index) => [
    field.name,
    { ...fieldAt(struct, index), nullable: field.nullable },
  ]);
  const meant = before.filter(isMeant);
  if (deeper.length > 0 && meant.length !== 1) {
    throw new SqlError(
      meant.length === 0 ? "FIELD_NOT_FOUND" : "AMBIGUOUS_REFERENCE_TO_FIELDS",
      `${typeSql(type)} has ${meant.length === 0 ? "no field" : "several fields"} named \`${name}\`. Check the path.`,
    );
  }
  const inner = deeper.length > 0 ? updated(meant[0][1], deeper, value, context) : value;
  const replacement: Fields = inner ? [[name, inner]] : [];
  const after = before.flatMap((field) => (isMeant(field) ? replacement : [field]));
  if (meant.length === 0) after.push(...replacement);
  if (after.length === 0) {
    throw mismatch("CANNOT_DROP_ALL_FIELDS", "A struct must keep at least one field. Drop the whole column instead.");
  }
  const result = makeStruct(after);
  return sharing(struct, () => (struct.nullable ? ifElse(isNull(struct), literal(null, result.type), result) : result));
}

export const structFunctions = defineFunctions({
  struct: {
    summary: "A struct of the values. Its fields have their names, or else col1, col2 and so on.",
    usage: "expr, ...",
    args: [],
    rest: ANY,
    bind: (args, _, { names }) => makeStruct(args.map((value, index) => [names[index] ?? `col${index + 1}`, value])),
  },
  named_struct: {
    summary: "A struct of names and values in turn.",
    usage: NAMED_USAGE,
    args: [],
    rest: ANY,
    bind: namedStruct,
  },
  ".with_field": {
    summary: "A struct with one field added or replaced. A name with dots reaches into inner structs.",
    usage: "struct, 'name', value",
    args: [ANY, STRING, ANY],
    label: ([struct, , value]) => `update_fields(${struct}, WithField(${value}))`,
    bind: ([struct, name, value], context) => updated(struct, pathOf(name, context), value, context),
  },
  ".drop_fields": {
    summary: "A struct without the named fields. A name with dots reaches into inner structs.",
    usage: "struct, 'name', ...",
    args: [ANY],
    rest: STRING,
    label: ([struct, ...names]) => `update_fields(${[struct, ...names.map(() => "dropfield()")].join(", ")})`,
    bind: ([struct, ...names], context) =>
      names.reduce((rest, name) => updated(rest, pathOf(name, context), undefined, context), struct),
  },
});
