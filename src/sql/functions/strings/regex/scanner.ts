/** Reads the characters and classes of a Java pattern. */
import { SqlError, unsupported } from "../../../errors.js";
import { complement, inBothCases, intersection, single, union, type CharSet } from "./char-set.js";
import { propertyClass, shorthandClass } from "./named-classes.js";

const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };

export class PatternScanner {
  /** The letters of the flags that are on. */
  flags: string = "";
  heedsCase: boolean = false;
  private readonly text: string;
  private at: number = 0;

  constructor(private readonly written: string) {
    const escaped = (quoted: string): string =>
      Array.from(quoted, (character) => `\\x{${character.codePointAt(0)?.toString(16)}}`).join("");
    this.text = written.replace(/\\Q([^]*?)(?:\\E|$)|\\[^]/g, (whole, quoted?: string) =>
      quoted === undefined ? whole : escaped(quoted),
    );
  }

  /** Consumes a match of `token`, which must be sticky. */
  take(token: RegExp): RegExpExecArray | null {
    if (this.flags.includes("x")) this.takeHere(/(?:[ \t-\r]|#.*)+/y);
    return this.takeHere(token);
  }

  takeHere(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const match = token.exec(this.text);
    if (match) this.at = token.lastIndex;
    return match;
  }

  invalid(problem: string): SqlError {
    return new SqlError(
      "INVALID_PARAMETER_VALUE.PATTERN",
      `The regular expression '${this.written}' ${problem}. A backslash before a special character matches that character; in SQL, write r'\\(' or '\\\\('.`,
    );
  }

  /** One character, an escape that stands for some, or a class in brackets. */
  set(): CharSet {
    if (this.take(/\[/y)) return this.bracketed();
    return this.namedClass() ?? this.cased(single(this.character()));
  }

  private bracketed(): CharSet {
    const isNegated = this.takeHere(/\^/y);
    const operands: CharSet[][] = [[]];
    for (let isFirst = true; isFirst || !this.take(/]/y); isFirst = false) {
      if (this.take(/$/y)) throw this.invalid("has a [ that is not closed");
      if (this.take(/&&/y)) operands.push([]);
      else
        operands[operands.length - 1].push(this.take(/\[/y) ? this.bracketed() : (this.namedClass() ?? this.range()));
    }
    const sides = operands.filter((members) => members.length > 0).map((members) => union(...members));
    if (sides.length === 0) throw this.invalid("has && with nothing beside it");
    const set = sides.reduce(intersection);
    return isNegated ? complement(set) : set;
  }

  private range(): CharSet {
    const first = this.character();
    const last = this.take(/-(?![[\]]|$)/y) ? this.character() : first;
    if (last < first) throw this.invalid("has a range that runs backwards");
    return this.cased([[first, last]]);
  }

  private cased(set: CharSet): CharSet {
    if (this.flags.includes("i")) return inBothCases(set, /[uU]/.test(this.flags));
    this.heedsCase ||= set[0][1] >= 65;
    return set;
  }

  private namedClass(): CharSet | undefined {
    const [written, shorthand, braced, letter] = this.take(/\\(?:([dswhv])|p(?:\{([^}]*)\}|(\w)))/iy) ?? [];
    if (!written) return undefined;
    const unicode = this.flags.includes("U");
    const set = shorthand
      ? shorthandClass(shorthand, unicode)
      : propertyClass(braced ?? letter, unicode, this.flags.includes("i"));
    if (!set) throw this.invalid(`has the unknown class ${written}`);
    return written[1] === written[1].toUpperCase() ? complement(set) : set;
  }

  private character(): number {
    const plain = this.take(/[^\\]|\\([^a-zA-Z\d])/uy);
    if (plain) return (plain[1] ?? plain[0]).codePointAt(0) as number;
    const pair = this.take(/\\u([dD][89abAB]\w\w)\\u([dD][c-fC-F]\w\w)/y);
    if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0) as number;
    const hex = this.take(/\\(?:x[\da-fA-F]{2}|x\{[\da-fA-F]+\}|u[\da-fA-F]{4})/y);
    const code = hex ? parseInt(hex[0].slice(2).replace("{", ""), 16) : Infinity;
    if (code <= 0x10ffff) return code;
    const [, octal, control, letter] = this.take(/\\(?:0([0-3][0-7]{2}|[0-7]{1,2})|c(.)|(.))/y) ?? [];
    if (octal) return parseInt(octal, 8);
    if (control) return control.charCodeAt(0) ^ 64;
    if (letter && letter in CONTROLS) return CONTROLS[letter];
    if (letter && "GXN".includes(letter))
      throw unsupported(`\\${letter} in a regular expression`, "Write the pattern without it.");
    throw this.invalid(letter ? `has the unknown escape \\${letter}` : "has an escape that is not complete");
  }
}
