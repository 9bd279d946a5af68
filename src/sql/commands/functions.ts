/** Listing and describing functions. */
import { nearestName } from "../../config/suggestions.js";
import { databaseName, getDatabase } from "../catalog/names.js";
import type { FunctionDefinition, SqlFunctionBody } from "../catalog/records.js";
import { functionLabel } from "../catalog/resolver.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { SqlError } from "../errors.js";
import { descriptions, type Description } from "../functions/descriptions.js";
import { refusalOf } from "../functions/unsupported.js";
import { parseType } from "../parser/parse.js";
import type { Analyzed } from "../syntax/tree.js";
import { typeSql, type StructType } from "../types/data-type.js";
import { answer, matches } from "./answers.js";
import type { Of } from "./command.js";

/** Stored ones have their full names. */
export async function functionNames(
  session: SqlSession,
  { scope, database, pattern }: Omit<Of<"showFunctions">, "kind">,
): Promise<string[]> {
  const builtIn = scope === "user" ? [] : descriptions.keys();
  const own = scope === "system" ? [] : [...session.functions.keys(), ...session.sqlFunctions.keys()];
  const names = [...builtIn, ...own].filter((name) => matches(pattern, name));
  if (scope === "system") return names.sort();
  const state = await session.metastore.load();
  const wanted = getDatabase(state, database ? databaseName(database) : session.database).name;
  const stored = state.functions.filter((record) => record.database === wanted && matches(pattern, record.name));
  return [...new Set([...names, ...stored.map(functionLabel)])].sort();
}

export async function findFunction(
  session: SqlSession,
  given: string,
): Promise<Description | FunctionDefinition | undefined> {
  const name = given.toLowerCase();
  const known = session.functions.get(name) ?? session.sqlFunctions.get(name) ?? descriptions.get(name);
  if (known) return known;
  await session.metastore.load();
  return session.resolver.findFunction(name, session.vantage);
}

export async function getFunction(session: SqlSession, name: string): Promise<Description | FunctionDefinition> {
  const found = await findFunction(session, name);
  if (found) return found;
  const refused = refusalOf(name);
  if (refused) throw refused;
  const nearest = nearestName(
    name,
    [...descriptions.keys(), ...session.functions.keys(), ...session.sqlFunctions.keys()],
    2,
  );
  const remedy = nearest ? `Did you mean ${nearest}?` : "SHOW FUNCTIONS lists them.";
  throw new SqlError("UNRESOLVED_ROUTINE", `There is no function \`${name}\`. ${remedy}`);
}

export function usageOf(name: string, { usage, summary }: Description): string {
  return `${name.toLowerCase()}(${usage.replaceAll("'", "")}) - ${summary}`;
}

function signatureLines({ parameters, returns = "VOID", givesRows }: SqlFunctionBody): string[] {
  const listed = (title: string, columns: readonly { name: string; type: string }[]): string[] => {
    const width = Math.max(...columns.map(({ name }) => name.length));
    const lines = columns.length > 0 ? columns.map(({ name, type }) => `${name.padEnd(width)} ${type}`) : ["()"];
    return lines.map((line, at) => (at === 0 ? title : "").padEnd(10) + line);
  };
  const columns =
    givesRows && (parseType(returns) as StructType).fields.map(({ name, type }) => ({ name, type: typeSql(type) }));
  return [
    `Type:     ${givesRows ? "TABLE" : "SCALAR"}`,
    ...listed("Input:", parameters),
    ...(columns ? listed("Returns:", columns) : [`Returns:  ${returns}`]),
  ];
}

export async function describeFunction(
  session: SqlSession,
  { name, extended }: Of<"describeFunction">,
): Promise<Analyzed> {
  const found = await getFunction(session, name);
  const lines = (): string[] => {
    if (!("body" in found)) return [`Function: ${name.toLowerCase()}`, `Usage: ${usageOf(name, found)}`];
    const { body, comment } = found;
    const heading = `Function: ${functionLabel(found)}`;
    if (body.language === "javascript")
      return [heading, `Class: ${body.export}`, `Usage: Exported by ${body.location}.`];
    const more = [...(comment === undefined ? [] : [`Comment:  ${comment}`]), `Body:     ${body.text}`];
    return [heading, ...signatureLines(body), ...(extended ? more : [])];
  };
  return answer(
    ["function_desc"],
    lines().map((line) => [line]),
  );
}
