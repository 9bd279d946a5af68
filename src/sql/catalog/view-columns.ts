/** A view keeps the columns that it was made with. */
import { sameName } from "../analyzer/scope.js";
import { SqlError } from "../errors.js";
import { widerType } from "../functions/casts/coercion.js";
import type { Attribute } from "../plan/expr.js";
import { outputOf } from "../plan/plan.js";
import type { SqlSettings } from "../settings.js";
import type { CreateView } from "../syntax/statement.js";
import type { Analyzed, Syntax } from "../syntax/tree.js";
import { sameType, typeSql, type Field } from "../types/data-type.js";

interface Heading extends Pick<CreateView, "name" | "columns"> {
  /** Whether a column that has changed its type is cast back even if values may be lost. */
  readonly casts?: boolean;
}

export function checkColumns({ name, columns }: Heading, output: readonly Field[], settings: SqlSettings): void {
  if (columns && columns.length !== output.length) {
    const message = `The view ${name} names ${columns.length} columns, but its query gives ${output.length}.`;
    throw new SqlError("CREATE_VIEW_COLUMN_ARITY_MISMATCH", `${message} Name each of them once.`);
  }
  const names = (columns ?? output).map((column) => (settings.caseSensitive ? column.name : column.name.toLowerCase()));
  const repeated = names.find((column, index) => names.indexOf(column) < index);
  if (repeated === undefined) return;
  throw new SqlError("COLUMN_ALREADY_EXISTS", `The view ${name} has two columns \`${repeated}\`. Rename one.`);
}

/** Finds the columns that the query gave at first among those that it gives now. */
export function viewColumns(heading: Heading, first: readonly Field[], now: Analyzed, settings: SqlSettings): Syntax[] {
  const remedy = `since the view ${heading.name} was made. Create it again.`;
  return first.map((column, index): Syntax => {
    const { name, type } = column;
    const namesakes = <Column extends Field>(all: readonly Column[]): Column[] =>
      all.filter((other) => sameName(other.name, name, settings));
    const attribute = namesakes(outputOf(now.plan))[namesakes(first).indexOf(column)] as Attribute | undefined;
    if (!attribute) throw new SqlError("INCOMPATIBLE_VIEW_SCHEMA_CHANGE", `The column \`${name}\` has gone ${remedy}`);
    let expr: Syntax = { kind: "attribute", attribute, origin: now.plan };
    if (!sameType(attribute.type, type)) {
      const wider = type.kind === "string" ? type : widerType([attribute.type, type], settings, false);
      if (!heading.casts && (!wider || !sameType(wider, type))) {
        const change = `\`${name}\` has changed from ${typeSql(type)} to ${typeSql(attribute.type)}`;
        throw new SqlError("CANNOT_UP_CAST_DATATYPE", `${change} ${remedy}`);
      }
      expr = { kind: "cast", expr, type, isTry: false };
    }
    const { name: given = name, comment } = heading.columns?.[index] ?? {};
    return { kind: "alias", expr, names: [given], metadata: comment === undefined ? undefined : { comment } };
  });
}
