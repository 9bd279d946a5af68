import { PermanentError } from "../config/errors.js";

/** A stretch of a statement's text. */
export interface Position {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const SHOWN_COLUMNS = 100;
/** An option's value, a URL's parameter, what is before a URL's host, and a web URL's query. Each group is what stays. */
const PASSWORDS = [
  /((?:password|passwd|secret|token|(?:secret|access|api)[._]?key)['"`]?(?:\s+|\s*=\s*)(?=['"]))(?:'(?:[^'\\]|\\.)*'?|"(?:[^"\\]|\\.)*"?)+/gi,
  /(password=)[^&'"\n]+/gi,
  /(:\/\/[^:/\s'"]*:)[^/'"\n]+(?=@)/g,
  /(\b(?:https?|s?webhdfs):\/\/[^?\n'"`]{0,2000}\?)[^\s'"`]+/gi,
  /(^\s*set\s+[\w.`]*(?:password|secret|token|access\.key)[\w.`]*\s*=\s*)\S.*/gi,
];

/** A fault of a query or of its data. No retry can mend it. */
export class SqlError extends PermanentError {
  override name: string = "SqlError";
  private isPlaced: boolean = false;

  constructor(errorClass: string, message: string, position?: Position) {
    super(errorClass, `[${errorClass}] ${message}`);
    this.at(position);
  }

  /** Shows the line with a caret under it. The first position given is the innermost, and stays. */
  at(position: Position | undefined): this {
    if (!position || this.isPlaced) return this;
    this.isPlaced = true;
    const placed = `${this.message}\n${excerpt(position)}`;
    this.stack = this.stack?.replace(this.message, () => placed);
    this.message = placed;
    return this;
  }
}

/** Runs `work`, and shows `position` in any SqlError that has none yet. */
export function placingErrors<T>(position: Position | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SqlError ? error.at(position) : error;
  }
}

/** For what Spark can do and Firesteel cannot. */
export function unsupported(
  what: string,
  remedy: string = "See docs/compatibility.md.",
  position?: Position,
): SqlError {
  return new SqlError("UNSUPPORTED_FEATURE", `Firesteel does not support ${what}. ${remedy}`, position);
}

/** Keeps every character's place. */
function withoutPasswords(text: string): string {
  const hide = (found: string, kept: string): string => kept + found.slice(kept.length).replace(/[^\n]/g, "*");
  return PASSWORDS.reduce((shown, pattern) => shown.replace(pattern, hide), text);
}

/** For a stored query, which may read a file by a signed URL. */
export function withoutUrlSecrets(query: string): string {
  return query.replace(/`https?:\/\/[^`]*`/gi, withoutPasswords);
}

function excerpt({ text: written, start, end }: Position): string {
  const text = withoutPasswords(written);
  const before = text.slice(0, start);
  const lineStart = before.lastIndexOf("\n") + 1;
  const lineEnd = `${text}\n`.indexOf("\n", start);
  const from = Math.max(lineStart, start - SHOWN_COLUMNS / 2);
  const to = Math.min(lineEnd, from + SHOWN_COLUMNS);
  const margin = `  line ${before.split("\n").length}: ${from > lineStart ? "…" : ""}`;
  const line = text.slice(from, to).replace(/\s/g, " ").trimEnd() + (to < lineEnd ? "…" : "");
  return `${margin}${line}\n${" ".repeat(margin.length + start - from)}${"^".repeat(Math.max(1, Math.min(end, to) - start))}`;
}
