/** The parts that statements about tables share. */
import type { ColumnDefinition, PartitionSpec, Properties, TableClauses } from "../syntax/table-statement.js";
import { expression, type Cursor } from "./cursor.js";
import { declaredType } from "./data-types.js";
import { string, wholeNumber } from "./literals.js";
import { identifier, qualifiedName, seesIdentifier, unhyphenated } from "./names.js";

export const DATABASE_WORDS = ["DATABASE", "SCHEMA", "NAMESPACE"];

/** What `rule` takes, as it was written. */
export function writtenText(input: Cursor, rule: (input: Cursor) => unknown): string {
  const first = input.peek();
  rule(input);
  const { text, start, end } = input.since(first);
  return text.slice(start, end);
}

export function propertyKey(input: Cursor): string {
  return input.peek().kind === "string" ? input.next().value : qualifiedName(input).join(".");
}

function propertyValue(input: Cursor): string {
  input.acceptAny("=", "==");
  const sign = input.accept("-") ? "-" : "";
  const isBare = input.peek().kind === "number" || input.sees("TRUE") || input.sees("FALSE");
  return isBare ? sign + input.next().value.toLowerCase() : string(input);
}

export function properties(input: Cursor, normal: (key: string) => string = (key) => key): Properties {
  const first = input.peek();
  const given = input.listInParentheses(() => [normal(propertyKey(input)), propertyValue(input)] as const);
  if (new Map(given).size < given.length) input.reject("DUPLICATE_KEY", "A key is given twice.", first);
  return Object.fromEntries(given);
}

/** Keys are in lower case. */
export function options(input: Cursor): Properties {
  return properties(input, (key) => key.toLowerCase());
}

export function optionalComment(input: Cursor): string | undefined {
  return input.accept("COMMENT") ? string(input) : undefined;
}

export function columnDefinition(input: Cursor): ColumnDefinition {
  let column: ColumnDefinition = { name: unhyphenated(input, identifier), type: declaredType(input), nullable: true };
  for (;;) {
    if (input.accept("NOT", "NULL")) column = { ...column, nullable: false };
    else if (input.accept("DEFAULT")) column = { ...column, default: writtenText(input, expression) };
    else if (input.accept("COMMENT")) column = { ...column, metadata: { comment: string(input) } };
    else if (/^(GENERATED|PRIMARY|UNIQUE|REFERENCES|CHECK|CONSTRAINT)$/.test(input.peek().key))
      input.refuse("constraints and generated columns", "Leave it out: a table of files keeps none.");
    else return column;
  }
}

/** Empty if none is next. */
export function partitionSpec(input: Cursor): PartitionSpec {
  const first = input.peek();
  if (!input.sees("PARTITION", "(")) return [];
  input.next();
  const spec = input.listInParentheses(
    () => [identifier(input), input.acceptAny("=", "==") && expression(input)] as const,
  );
  if (new Set(spec.map(([name]) => name.toLowerCase())).size < spec.length)
    input.reject("DUPLICATE_KEY", "This PARTITION names a column twice.", first);
  return spec;
}

/** A table's clauses, with the columns that Hive's style of PARTITIONED BY adds. */
export interface Clauses extends TableClauses {
  readonly partitionColumns: readonly ColumnDefinition[];
}

function partitioning(input: Cursor): Partial<Clauses> {
  const first = input.peek();
  const partitionColumns: ColumnDefinition[] = [];
  const partitionBy = input.listInParentheses(() => {
    if (input.peek(1).key === "(")
      input.refuse("partitioning by a function", "Partition by a column that holds its result.");
    if (!seesIdentifier(input, 1)) return identifier(input);
    const column = columnDefinition(input);
    partitionColumns.push(column);
    return column.name;
  });
  if (partitionColumns.length > 0 && partitionColumns.length < partitionBy.length)
    input.reject("INVALID_SQL_SYNTAX", "Give a type to each column of PARTITIONED BY, or to none.", first);
  return { partitionBy, partitionColumns };
}

function bucketing(input: Cursor): Partial<Clauses> {
  const columns = input.listInParentheses(identifier);
  const sortColumn = (): string => {
    const name = identifier(input);
    if (input.sees("DESC")) input.reject("INVALID_SQL_SYNTAX", "Buckets are sorted only in ascending order.");
    input.accept("ASC");
    return name;
  };
  const sortColumns = input.accept("SORTED", "BY") ? input.listInParentheses(sortColumn) : [];
  input.expect("INTO");
  const count = wholeNumber(input);
  input.expect("BUCKETS");
  return { buckets: { count, columns, sortColumns } };
}

/** Each with the option of USING hive that says the same. */
const DELIMITERS: readonly (readonly [words: string, option: string])[] = [
  ["FIELDS TERMINATED BY", "fielddelim"],
  ["ESCAPED BY", "escapedelim"],
  ["COLLECTION ITEMS TERMINATED BY", "collectiondelim"],
  ["MAP KEYS TERMINATED BY", "mapkeydelim"],
  ["LINES TERMINATED BY", "linedelim"],
  ["NULL DEFINED AS", "serialization.null.format"],
];

function refuseJavaClass(input: Cursor): never {
  return input.refuse("Hive's Java classes", "Name a format, as in USING csv or STORED AS PARQUET.");
}

function rowFormat(input: Cursor): Partial<Clauses> {
  if (input.sees("SERDE")) refuseJavaClass(input);
  input.expect("DELIMITED");
  const given = DELIMITERS.flatMap(([words, option]) =>
    input.accept(...words.split(" ")) ? [[option, string(input)]] : [],
  );
  return { provider: "hive", options: Object.fromEntries(given) as Properties };
}

const CLAUSES: Readonly<Record<string, (input: Cursor) => Partial<Clauses>>> = {
  USING: (input) => ({ provider: qualifiedName(input).join(".") }),
  OPTIONS: (input) => ({ options: options(input) }),
  "PARTITIONED BY": partitioning,
  "CLUSTERED BY": bucketing,
  "ROW FORMAT": rowFormat,
  "STORED AS": (input) =>
    input.sees("INPUTFORMAT")
      ? refuseJavaClass(input)
      : { provider: "hive", options: { fileformat: identifier(input).toLowerCase() } },
  "STORED BY": refuseJavaClass,
  "CLUSTER BY": (input) =>
    input.refuse("CLUSTER BY on a table", "Use PARTITIONED BY, or CLUSTERED BY … INTO n BUCKETS."),
  "SKEWED BY": (input) => input.refuse("SKEWED BY", "Leave it out: joins find skew as they run."),
  LOCATION: (input) => ({ location: string(input) }),
  COMMENT: (input) => ({ comment: string(input) }),
  TBLPROPERTIES: (input) => ({ properties: properties(input) }),
};

/** In any order, each at most once. */
export function tableClauses(input: Cursor): Clauses {
  let clauses: Clauses = { options: {}, partitionBy: [], partitionColumns: [], properties: {} };
  const seen = new Set<string>();
  for (;;) {
    const first = input.peek();
    const words = Object.keys(CLAUSES).find((known) => input.accept(...known.split(" ")));
    if (!words) return clauses;
    if (seen.has(words)) input.reject("DUPLICATE_CLAUSES", `${words} is given twice. Remove one.`, first);
    seen.add(words);
    if (seen.has("USING") && (seen.has("ROW FORMAT") || seen.has("STORED AS")))
      input.reject("INVALID_SQL_SYNTAX", "Give either USING, or ROW FORMAT and STORED AS.", first);
    const added = CLAUSES[words](input);
    clauses = { ...clauses, ...added, options: { ...clauses.options, ...added.options } };
  }
}
