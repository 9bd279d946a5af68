/**
 * Steps through JSON without building it. JSON.parse cannot serve: it rounds large integers, forgets whether a number
 * had a point, reorders and merges keys, and knows none of the liberties that Spark's options allow.
 */
import type { JsonOptions } from "./options.js";

export type Dialect = Partial<Pick<JsonOptions, Extract<keyof JsonOptions, `allow${string}`>>>;

export type JsonKind = "object" | "array" | "string" | "number" | "boolean" | "null" | "end";

/** It has no stack, since dirty data raises one for many a record. */
export class JsonFault implements Error {
  readonly name: string = "JsonFault";

  constructor(
    readonly message: string,
    readonly offset: number,
  ) {}
}

const [TAB, LF, CR, SPACE, QUOTE, APOSTROPHE, COMMA, MINUS, POINT, SLASH, ZERO, NINE, COLON] =
  Buffer.from("\t\n\r \"',-./09:");
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT, E, F, N, T] = Buffer.from("[\\]{}efnt");
const LOWER_CASE = 0x20;
const MAX_DEPTH = 1000;

const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;
const BARE_NAME = /[\p{L}\p{N}_$@#*+-]+/uy;
const NOT_FINITE = /NaN|[+-]?Infinity|[+-]INF/y;
const EXPONENT = /[eE][+-]?\d+/y;

export class JsonCursor {
  text: string = "";
  at: number = 0;
  /** Of the number read last. */
  isInteger: boolean = false;
  private depth: number = 0;

  constructor(private readonly dialect: Dialect) {}

  start(text: string): this {
    this.text = text;
    this.at = this.depth = 0;
    return this;
  }

  /** Moves to the next value's start. Reading the value checks the rest of it. */
  peek(): JsonKind {
    const code = this.nextCode();
    if (code === QUOTE) return "string";
    if (code >= ZERO && code <= NINE) return "number";
    if (code === OPEN_OBJECT) return "object";
    if (code === OPEN_ARRAY) return "array";
    if (code === T || code === F) return "boolean";
    if (code === N) return "null";
    if (code === APOSTROPHE && this.dialect.allowSingleQuotes) return "string";
    return code === -1 && this.depth === 0 ? "end" : "number";
  }

  /** Enters an array or an object, and says whether anything is in it. */
  open(): boolean {
    const closing = this.text.charCodeAt(this.at++) === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT;
    if (++this.depth > MAX_DEPTH) this.fail(`no more than ${MAX_DEPTH} levels`);
    return this.nextCode() !== closing || this.close();
  }

  moreElements(): boolean {
    return this.more(CLOSE_ARRAY, "a comma or ]");
  }

  moreFields(): boolean {
    return this.more(CLOSE_OBJECT, "a comma or }");
  }

  /** Reads a field's name and its colon. */
  name(): string {
    const code = this.nextCode();
    const isQuoted = code === QUOTE || (code === APOSTROPHE && this.dialect.allowSingleQuotes);
    const name = isQuoted ? this.string() : this.dialect.allowUnquotedFieldNames ? this.take(BARE_NAME) : undefined;
    if (name === undefined)
      this.fail("a name in quotes", /\p{L}/u.test(this.text.charAt(this.at)) && "allowUnquotedFieldNames");
    if (this.nextCode() !== COLON) this.fail("a colon");
    this.at++;
    return name;
  }

  string(): string {
    const { text } = this;
    const quote = text.charCodeAt(this.at);
    let unescaped = "";
    let from = this.at + 1;
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === quote) {
        this.at = at + 1;
        return unescaped === "" ? text.slice(from, at) : (unescaped + text.slice(from, at)).toWellFormed();
      }
      if (code === BACKSLASH) {
        this.at = at;
        unescaped += text.slice(from, at) + this.escaped();
        from = this.at;
        at = from - 1;
      } else if (code < SPACE && !this.dialect.allowUnquotedControlChars) {
        this.at = at;
        this.fail("an escape for this control character", "allowUnquotedControlChars");
      }
    }
    this.at = text.length;
    return this.fail("a closing quote");
  }

  /** As written, except that what is not finite is spelt as JavaScript reads it. */
  number(): string {
    const { text, at: start } = this;
    const first = text.charCodeAt(start) === MINUS ? start + 1 : start;
    const wholeEnd = this.digitsEnd(first);
    if (wholeEnd === first) {
      this.isInteger = false;
      const word = this.dialect.allowNonNumericNumbers ? this.take(NOT_FINITE) : undefined;
      return word?.replace("INF", "Infinity") ?? this.fail("a value");
    }
    if (text.charCodeAt(first) === ZERO && wholeEnd > first + 1 && !this.dialect.allowNumericLeadingZeros) {
      this.fail("a number without a leading zero", "allowNumericLeadingZeros");
    }
    this.at = text.charCodeAt(wholeEnd) === POINT ? this.digitsEnd(wholeEnd + 1) : wholeEnd;
    if (this.at === wholeEnd + 1) this.fail("a digit");
    if ((text.charCodeAt(this.at) | LOWER_CASE) === E) this.take(EXPONENT);
    if (this.depth === 0 && text.charCodeAt(this.at) > SPACE) this.fail("the number's end");
    this.isInteger = this.at === wholeEnd;
    return text.slice(start, this.at);
  }

  /** Reads true, false or null. */
  word(): boolean | null {
    const code = this.text.charCodeAt(this.at);
    const word = code === T ? "true" : code === F ? "false" : "null";
    if (!this.text.startsWith(word, this.at)) this.fail("a value");
    this.at += word.length;
    return code === N ? null : code === T;
  }

  skip(): void {
    const kind = this.peek();
    if (kind === "string") this.string();
    else if (kind === "number" || kind === "end") this.number();
    else if (kind === "array") for (let more = this.open(); more; more = this.moreElements()) this.skip();
    else if (kind !== "object") this.word();
    else {
      for (let more = this.open(); more; more = this.moreFields()) {
        this.name();
        this.skip();
      }
    }
  }

  /** Whether only white space is left. */
  isAtEnd(): boolean {
    return this.nextCode() === -1;
  }

  private nextCode(): number {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code === SPACE || code === LF || code === CR || code === TAB) this.at++;
      else if (code !== SLASH || !this.dialect.allowComments || !this.take(COMMENT)) return code;
    }
    return -1;
  }

  private more(closing: number, expected: string): boolean {
    const code = this.nextCode();
    if (code !== COMMA) return code === closing ? this.close() : this.fail(expected);
    this.at++;
    return true;
  }

  private close(): false {
    this.at++;
    this.depth--;
    return false;
  }

  private digitsEnd(from: number): number {
    const { text } = this;
    let at = from;
    while (at < text.length && text.charCodeAt(at) >= ZERO && text.charCodeAt(at) <= NINE) at++;
    return at;
  }

  private escaped(): string {
    const letter = this.text.charAt(this.at + 1);
    const hex = letter === "u" ? this.take(/\\u[\da-fA-F]{4}/y) : undefined;
    if (hex) return String.fromCharCode(parseInt(hex.slice(2), 16));
    const { allowSingleQuotes, allowBackslashEscapingAnyCharacter: allowsAny } = this.dialect;
    const isKnown =
      /["\\/bfnrt]/.test(letter) || (letter === "'" && allowSingleQuotes) || (allowsAny && letter !== "u");
    if (!isKnown) this.fail("a known escape", letter !== "u" && "allowBackslashEscapingAnyCharacter");
    this.at += 2;
    return ESCAPES[letter] ?? letter;
  }

  private take(token: RegExp): string | undefined {
    token.lastIndex = this.at;
    const match = token.exec(this.text)?.[0];
    this.at += match?.length ?? 0;
    return match;
  }

  /** @param option The one that would allow what is there. */
  private fail(expected: string, option?: keyof Dialect | false): never {
    const allowing = /^\/[/*]/.test(this.text.slice(this.at, this.at + 2)) ? "allowComments" : option;
    const remedy = allowing && !this.dialect[allowing] ? ` (or the option ${allowing})` : "";
    const found = this.at < this.text.length ? `'${this.text.slice(this.at, this.at + 20).toWellFormed()}'` : "the end";
    throw new JsonFault(`JSON needs ${expected} at ${found}${remedy}`, this.at);
  }
}

/** What `read` gives, or null for text that is not JSON. */
export function unlessMalformed<T>(read: () => T): T | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof JsonFault) return null;
    throw error;
  }
}
