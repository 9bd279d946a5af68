import { nearestName } from "../../config/suggestions.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { SqlError } from "../errors.js";
import { descriptions, type Description } from "../functions/descriptions.js";
import { refusalOf } from "../functions/unsupported.js";
import { matches } from "./answers.js";

export function functionNames(session: SqlSession, scope: "all" | "user" | "system", pattern?: string): string[] {
  const names = [
    ...(scope === "user" ? [] : descriptions.keys()),
    ...(scope === "system" ? [] : session.functions.keys()),
  ];
  return [...new Set(names)].filter((name) => matches(pattern, name)).sort();
}

export function findFunction(session: SqlSession, name: string): Description | undefined {
  return session.functions.get(name.toLowerCase()) ?? descriptions.get(name.toLowerCase());
}

export function functionUsage(session: SqlSession, name: string): string {
  const entry = findFunction(session, name);
  if (entry) return `${name.toLowerCase()}(${entry.usage.replaceAll("'", "")}) - ${entry.summary}`;
  const refused = refusalOf(name);
  if (refused) throw refused;
  const nearest = nearestName(name, functionNames(session, "all"), 2);
  const remedy = nearest ? `Did you mean ${nearest}?` : "SHOW FUNCTIONS lists them.";
  throw new SqlError("UNRESOLVED_ROUTINE", `There is no function \`${name}\`. ${remedy}`);
}
