import { SqlError, unsupported, type Position } from "../errors.js";
import { MAX_CHARACTERS, MAX_DEPTH, tooComplex, tooDeep } from "../syntax/limits.js";
import type { Query, Syntax } from "../syntax/tree.js";
import { foreignSyntaxRemedy } from "./foreign-syntax.js";
import { symbol, tokenize, type Token } from "./lexer.js";

/** The values of `:name` and of `?`. */
export type Bindings = ReadonlyMap<string, Syntax> | readonly Syntax[];

/** The rules that call each other. They reach each other through the cursor, so that their files form no cycle. */
export interface Grammar {
  expression(input: Cursor, level?: number): Syntax;
  query(input: Cursor): Query;
}

/** A place in a statement's tokens. Keys are words in upper case, or symbols. */
export class Cursor {
  private readonly tokens: Token[];
  /** The index of each opening parenthesis's partner. */
  private readonly partners = new Map<number, number>();
  private index: number = 0;
  private depth: number = 0;
  nextParameter: number = 0;
  keepsLengths: boolean = false;

  constructor(
    readonly text: string,
    readonly grammar: Grammar,
    readonly bindings: Bindings = [],
  ) {
    if (text.length > MAX_CHARACTERS) {
      const cause = `The SQL has ${text.length} characters, and the limit is ${MAX_CHARACTERS}.`;
      throw tooComplex(cause, "Put long lists of values in a DataFrame or a file.");
    }
    this.tokens = tokenize(text);
    const open: number[] = [];
    for (const [index, token] of this.tokens.entries()) {
      if (token.key === "(" && open.push(index) > MAX_DEPTH) throw tooDeep(this.positionOf(token));
      if (token.key === ")") this.partners.set(open.pop() ?? -1, index);
    }
  }

  peek(ahead: number = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.index++;
    return token;
  }

  /** How far ahead the token is that follows the parentheses which open at `ahead`. */
  beyond(ahead: number): number {
    return (this.partners.get(this.index + ahead) ?? this.tokens.length) + 1 - this.index;
  }

  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  seesEnd(ahead: number = 0): boolean {
    return this.peek(ahead).kind === "end" || this.peek(ahead).key === ";";
  }

  accept(...keys: string[]): boolean {
    const isThere = this.sees(...keys);
    if (isThere) this.index += keys.length;
    return isThere;
  }

  acceptAny<Key extends string>(...choices: Key[]): Key | undefined {
    return choices.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) this.expectAny(key);
  }

  expectAny<Key extends string>(...choices: Key[]): Key {
    return this.acceptAny(...choices) ?? this.fail(choices.map((key) => `\`${key}\``).join(" or "));
  }

  /** Takes one `>`, also from the `>>` that ends two types at once. */
  expectClosingAngle(): void {
    const { key, start } = this.peek();
    if (key.length > 1 && key.startsWith(">")) this.tokens[this.index] = symbol(key.slice(1), start + 1);
    else this.expect(">");
  }

  list<T>(item: (input: Cursor) => T): T[] {
    const items = [item(this)];
    while (this.accept(",")) items.push(item(this));
    return items;
  }

  parenthesized<T>(inner: (input: Cursor) => T): T {
    this.expect("(");
    const result = inner(this);
    this.expect(")");
    return result;
  }

  listInParentheses<T>(item: (input: Cursor) => T): T[] {
    return this.parenthesized(() => this.list(item));
  }

  nested<T>(rule: () => T): T {
    if (++this.depth > MAX_DEPTH) throw tooDeep(this.positionOf(this.peek()));
    const result = rule();
    this.depth--;
    return result;
  }

  positionOf({ start, end }: Token): Position {
    return { text: this.text, start, end };
  }

  /** From `first` to the last token that was taken. */
  since(first: Token): Position {
    return { text: this.text, start: first.start, end: Math.max(first.end, this.tokens[this.index - 1]?.end ?? 0) };
  }

  fail(expected: string): never {
    const token = this.peek();
    const found = token.kind === "end" ? "the end" : `\`${this.text.slice(token.start, token.end).slice(0, 40)}\``;
    const remedy = foreignSyntaxRemedy(this.text, token.start);
    const message = /^['"`]$/.test(token.key)
      ? "This quote is never closed. Add its partner."
      : `Expected ${expected}, but found ${found}.${remedy ? ` ${remedy}` : ""}`;
    throw new SqlError("PARSE_SYNTAX_ERROR", message, this.positionOf(token));
  }

  reject(errorClass: string, message: string, first: Token = this.peek()): never {
    throw new SqlError(errorClass, message, this.since(first));
  }

  /** For Spark's syntax that Firesteel lacks. */
  refuse(what: string, remedy?: string, first: Token = this.peek()): never {
    throw unsupported(what, remedy, this.since(first));
  }
}

/** @param level How tightly the loosest operator in it binds. By default, any may. */
export function expression(input: Cursor, level?: number): Syntax {
  return input.nested(() => input.grammar.expression(input, level));
}

export function query(input: Cursor): Query {
  return input.nested(() => input.grammar.query(input));
}
