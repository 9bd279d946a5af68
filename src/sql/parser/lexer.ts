import { SqlError } from "../errors.js";

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** What it stands for: without quotes, and with escapes undone. */
  readonly value: string;
  /** What the grammar matches: a word in upper case, a symbol, or else nothing. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

const BLANK = /\s+|--(?:\\\n|[^\r\n])*/y;
const NUMBER = /(?:\d+[LSY]|(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?(?:BD|[FD])?)(?!\w)/iy;
const WORD = /[\p{L}\w]+/uy;
const SYMBOL = /<=>|>>>|<<|>>|<>|<=|>=|==|!=|!<|!>|=>|->|::|\|\||\|>|[^]/uy;
/** Before these words, `|` is short for `|>`. */
const PIPE_OPERATORS = new Set(
  (
    "SELECT EXTEND SET DROP AS WHERE AGGREGATE PIVOT UNPIVOT TABLESAMPLE JOIN INNER CROSS LEFT RIGHT FULL NATURAL SEMI " +
    "ANTI LATERAL UNION EXCEPT MINUS INTERSECT ORDER CLUSTER DISTRIBUTE SORT LIMIT OFFSET WINDOW"
  ).split(" "),
);
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|([^]))/g;
/** LIKE needs the backslash before its wildcards. */
const ESCAPED: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function unescaped(text: string): string {
  return text.replace(ESCAPE, (_, unit?: string, point?: string, octal?: string, other: string = "") => {
    if (unit) return String.fromCharCode(parseInt(unit, 16));
    if (point) return parseInt(point, 16) > 0x10ffff ? "\ufffd" : String.fromCodePoint(parseInt(point, 16));
    return octal ? String.fromCharCode(parseInt(octal, 8)) : (ESCAPED[other] ?? other);
  });
}

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

function commentEnd(text: string, start: number): number {
  const marks = /\/\*(?!\+)|\*\//g;
  marks.lastIndex = start + 2;
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(text);
    if (!mark) {
      const position = { text, start, end: start + 2 };
      throw new SqlError("UNCLOSED_BRACKETED_COMMENT", "This comment never ends. Close it with */.", position);
    }
    depth += mark[0] === "/*" ? 1 : -1;
  }
  return marks.lastIndex;
}

/** A doubled quote stands for one. */
function quotedAt(text: string, start: number): Token | undefined {
  const quote = text[start];
  const isName = quote === "`";
  const pieces: string[] = [];
  for (let from = start + 1, at = from; at < text.length; at++) {
    if (text[at] === "\\" && !isName) at++;
    else if (text[at] === quote) {
      pieces.push(isName ? text.slice(from, at) : unescaped(text.slice(from, at)));
      if (text[++at] === quote) from = at + 1;
      else return { kind: isName ? "quoted" : "string", value: pieces.join(quote), key: "", start, end: at };
    }
  }
  return undefined;
}

function tokenAt(text: string, start: number): Token {
  const quoted = "'\"`".includes(text[start]) && quotedAt(text, start);
  if (quoted) return quoted;
  const rawEnd = /^r['"]/i.test(text.slice(start, start + 2)) ? text.indexOf(text[start + 1], start + 2) : -1;
  if (rawEnd >= 0) return { kind: "string", value: text.slice(start + 2, rawEnd), key: "", start, end: rawEnd + 1 };
  const number = matchAt(NUMBER, text, start);
  if (number) return { kind: "number", value: number, key: "", start, end: start + number.length };
  const word = matchAt(WORD, text, start);
  if (word) return { kind: "word", value: word, key: word.toUpperCase(), start, end: start + word.length };
  return symbol(matchAt(SYMBOL, text, start) as string, start);
}

export function symbol(value: string, start: number): Token {
  return { kind: "symbol", value, key: value, start, end: start + value.length };
}

/** What is no token, such as a quote that is never closed, becomes a symbol that no rule takes. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let hintMark = "/*+";
  for (let at = 0; at < text.length;) {
    const blank = matchAt(BLANK, text, at);
    if (blank) at += blank.length;
    else if (text.startsWith(hintMark, at)) {
      tokens.push(symbol(hintMark, at));
      at += hintMark.length;
      hintMark = hintMark === "*/" ? "/*+" : "*/";
    } else if (text.startsWith("/*", at)) at = commentEnd(text, at);
    else {
      const token = tokenAt(text, at);
      const last = tokens.at(-1);
      if (last?.key === "|" && PIPE_OPERATORS.has(token.key)) tokens[tokens.length - 1] = { ...last, key: "|>" };
      tokens.push(token);
      at = token.end;
    }
  }
  tokens.push({ kind: "end", value: "", key: "", start: text.length, end: text.length });
  return tokens;
}
