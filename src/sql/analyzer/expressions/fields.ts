/** What `.name` means after a struct, an array of structs or a map. */
import { nearestName } from "../../../config/suggestions.js";
import { SqlError } from "../../errors.js";
import { call, lambda, sql, text } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import type { SqlSettings } from "../../settings.js";
import { arrayOf, typeSql, type StructType } from "../../types/data-type.js";
import { derived, type Bound } from "../bound.js";
import { sameName } from "../scope.js";
import { overKeys, type Site } from "../site.js";

export function fieldIndex({ fields }: StructType, name: string, settings: SqlSettings): number {
  const places = fields.flatMap((field, at) => (sameName(field.name, name, settings) ? [at] : []));
  if (places.length === 1) return places[0];
  if (places.length > 1) {
    throw new SqlError(
      "AMBIGUOUS_REFERENCE_TO_FIELDS",
      `The struct has ${places.length} fields named \`${name}\`. Rename them with a cast.`,
    );
  }
  const names = fields.map((field) => field.name);
  const nearest = nearestName(name, names);
  const remedy = nearest ? `Did you mean \`${nearest}\`?` : `Its fields are: ${names.join(", ")}.`;
  throw new SqlError("FIELD_NOT_FOUND", `The struct has no field \`${name}\`. ${remedy}`);
}

/** `base['name']`, where that means a field. */
export function subscriptedField(base: Bound, { expr: key }: Bound, site: Site): Bound | undefined {
  const { type } = base.expr;
  if ((type.kind === "array" ? type.element : type).kind !== "struct") return undefined;
  if (key.kind === "literal" && typeof key.value === "string") return bindField(base, key.value, site);
  if (type.kind === "array") return undefined;
  throw new SqlError("INVALID_EXTRACT_FIELD_TYPE", "A struct's field is chosen by its name, in quotes or after a dot.");
}

export function bindField(base: Bound, name: string, site: Site): Bound {
  const { context, settings } = site.analysis;
  const { type } = base.expr;
  const result = (expr: Expr, step: string, label: string): Bound => ({
    ...derived(expr, step, [base], () => base.label() + label),
    name,
  });
  if (type.kind === "map") return result(context.call("[]", base.expr, text(name)), `[${name}]`, `[${name}]`);
  if (type.kind === "void") return result(base.expr, `[${name}]`, `[${name}]`);
  const struct = type.kind === "array" ? type.element : type;
  if (struct.kind !== "struct") {
    if (type.kind === "array") return result(context.call("[]", base.expr, text(name)), `[${name}]`, `[${name}]`);
    throw new SqlError(
      "INVALID_EXTRACT_BASE_FIELD_TYPE",
      `\`${base.label()}\` is ${typeSql(type)}, so it has no field \`${name}\`. Only a struct, an array of structs or a map has.`,
    );
  }
  const at = fieldIndex(struct, name, settings);
  const field = struct.fields[at];
  if (type.kind !== "array")
    return { ...result(fieldAt(base.expr, at), `.${at}`, `.${name}`), metadata: field.metadata };
  const body = sql`list_transform(${base.expr}, ${lambda([struct], (element) => fieldAt(element, at))})`;
  const fields = call("fields", [base.expr], arrayOf(field.type, field.nullable || type.containsNull), body);
  return result(fields, `.${at}`, `.${name}`);
}

/** For the rest of a dotted name, whose last part names the column. */
export function withFields(base: Bound, names: readonly string[], site: Site): Bound {
  if (names.length === 0) return base;
  return { ...names.reduce((value, name) => bindField(overKeys(value, site), name, site), base), title: names.at(-1) };
}
