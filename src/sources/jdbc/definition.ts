/** The name and the columns of a table that is to be written. */
import { SqlError } from "../../sql/errors.js";
import { parseType } from "../../sql/parser/parse.js";
import { typeSql, type Field } from "../../sql/types/data-type.js";
import type { Dialect } from "./dialect.js";
import { invalidOptions, type Options } from "./options.js";
import { columnNamed } from "./table.js";

const PART = /"(?:[^"]|"")+"|`(?:[^`]|``)+`|\[[^\]]+\]|[\p{L}\p{N}_$]+/gu;
const NAME = new RegExp(`^(?:${PART.source})(?:\\.(?:${PART.source})){0,2}$`, "u");

/** The parts of a name such as `shop."Orders"`, with their quotes. The database settles their case, as under Spark. */
export function nameParts(dbtable: string): string[] {
  if (NAME.test(dbtable)) return dbtable.match(PART) as string[];
  throw invalidOptions(
    `To write, dbtable must be a table's name, but is ${dbtable}. Quote a name as the database does.`,
  );
}

export function unquoted(part: string): string {
  return /^["`[]/.test(part) ? part.slice(1, -1).replaceAll(part[0] + part[0], part[0]) : part;
}

export function storedType({ name, type }: Field, dialect: Dialect): string {
  const stored = dialect.typeName(type);
  if (stored !== undefined) return stored;
  throw new SqlError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `The database has no type for \`${name}\`, which is ${typeSql(type)}. Cast it, or convert it with to_json.`,
  );
}

/** What follows the name in CREATE TABLE. */
export function definitionOf(fields: readonly Field[], options: Options, dialect: Dialect): string {
  const chosen = chosenTypes(options.createtablecolumntypes ?? "", fields, dialect);
  const columns = fields.map((field) => {
    const type = chosen.get(field) ?? storedType(field, dialect);
    return `${dialect.quote(field.name)} ${type}${field.nullable || type.endsWith(" NULL") ? "" : " NOT NULL"}`;
  });
  return `(${columns.join(", ")}) ${options.createtableoptions ?? ""}`;
}

/** Each type is one of Spark's, or else one of the database's own. */
function chosenTypes(text: string, fields: readonly Field[], dialect: Dialect): Map<Field, string> {
  const entries = text.match(/(?:`[^`]*`|\([^)]*\)|[^,])+/g) ?? [];
  return new Map(
    entries.map((entry) => {
      const [, name, type] = /^\s*(`(?:[^`]|``)+`|[^\s`]+)\s+([a-z][\w ,()<>[\]]*?)\s*$/i.exec(entry) ?? [];
      if (name === undefined)
        throw invalidOptions(`createTableColumnTypes must be as in "name VARCHAR(64), id UUID", but has "${entry}".`);
      return [columnNamed(fields, unquoted(name), "createTableColumnTypes"), translated(type, dialect)];
    }),
  );
}

function translated(type: string, dialect: Dialect): string {
  if (/^(var)?char\b/i.test(type)) return type;
  try {
    return dialect.typeName(parseType(type)) ?? type;
  } catch {
    return type;
  }
}
