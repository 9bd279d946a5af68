/** Parses the dialect of java.util.regex. */
import { complement, EVERYTHING, membersOf, single } from "./char-set.js";
import type { Anchor, ParsedPattern, Pattern } from "./pattern.js";
import { PatternScanner } from "./scanner.js";

const ESCAPED_ANCHORS: Readonly<Record<string, Anchor>> = {
  A: "start",
  z: "end",
  Z: "endOfLastLine",
  b: "boundary",
  B: "notBoundary",
};

const MAX_DEPTH = 250;

const NOTHING: Pattern = { kind: "sequence", parts: [] };

export function parsePattern(text: string): ParsedPattern {
  return new PatternParser(new PatternScanner(text)).whole();
}

class PatternParser {
  private depth: number = 0;
  private groupCount: number = 0;
  private readonly groupNames: Map<string, number> = new Map();

  constructor(private readonly input: PatternScanner) {}

  whole(): ParsedPattern {
    const root = this.choice();
    if (!this.input.take(/$/y)) throw this.input.invalid("has a ) without its (");
    return { root, groupCount: this.groupCount, groupNames: this.groupNames, heedsCase: this.input.heedsCase };
  }

  private choice(): Pattern {
    const parts = [this.sequence()];
    while (this.input.take(/\|/y)) parts.push(this.sequence());
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  private sequence(): Pattern {
    const parts: Pattern[] = [];
    while (!this.input.take(/(?=[|)]|$)/y)) {
      const setting = this.input.take(/\(\?([idmsuxU]*)(?:-([idmsuxU]*))?\)/y);
      if (setting) this.setFlags(setting);
      else parts.push(this.repeated(this.atom()));
    }
    return parts.length === 1 ? parts[0] : { kind: "sequence", parts };
  }

  private setFlags([, on, off = ""]: RegExpExecArray): void {
    this.input.flags = [...(this.input.flags + on)].filter((flag) => !off.includes(flag)).join("");
  }

  private repeated(body: Pattern): Pattern {
    const [written, least, comma, most] = this.input.take(/[*+?]|\{(\d+)(?:(,)(\d*))?\}/y) ?? [];
    if (!written) {
      if (this.input.take(/\{/y)) throw this.input.invalid("has a { that starts no count");
      return body;
    }
    const min = least ? Number(least) : written === "+" ? 1 : 0;
    const max = written === "?" ? 1 : most ? Number(most) : least && !comma ? min : Infinity;
    if (max < min) throw this.input.invalid(`has the count ${written}, which runs backwards`);
    const manner = this.input.take(/[?+]/y)?.[0];
    const repeat: Pattern = { kind: "repeat", min, max, lazy: manner === "?", body };
    return manner === "+" ? { kind: "atomic", body: repeat } : repeat;
  }

  private atom(): Pattern {
    const { input } = this;
    const has = (flag: string): boolean => input.flags.includes(flag);
    const anchored = (anchor: Anchor): Pattern => ({ kind: "anchor", anchor, onlyLf: has("d") });
    const [special] = input.take(/[(.^$*+?]|(?=\{)|\\[AzZbBRk1-9]/y) ?? [];
    switch (special) {
      case undefined:
        return { kind: "set", set: input.set() };
      case "":
        return NOTHING;
      case "(":
        return this.group();
      case ".": {
        const lineEnds = has("d") ? single(10) : membersOf(String.raw`\n\r\x85\u2028\u2029`);
        return { kind: "set", set: has("s") ? EVERYTHING : complement(lineEnds) };
      }
      case "^":
        return anchored(has("m") ? "lineStart" : "start");
      case "$":
        return anchored(has("m") ? "lineEnd" : "endOfLastLine");
      case "\\R":
        return parsePattern(String.raw`\r\n|\v`).root;
      default:
        if (special.length === 1) throw input.invalid(`has a ${special} with nothing to repeat`);
        return special[1] in ESCAPED_ANCHORS ? anchored(ESCAPED_ANCHORS[special[1]]) : this.reference(special[1]);
    }
  }

  private reference(first: string): Pattern {
    const { input } = this;
    let index = first === "k" ? this.groupNames.get(input.takeHere(/<(\w+)>/y)?.[1] ?? "") : Number(first);
    if (index === undefined) throw input.invalid("has a \\k that names no group before it");
    // Further digits belong to it only while there is such a group.
    while (first !== "k" && index * 10 <= this.groupCount) {
      const digit = input.takeHere(new RegExp(`[0-${Math.min(9, this.groupCount - index * 10)}]`, "y"));
      if (!digit) break;
      index = index * 10 + Number(digit[0]);
    }
    return { kind: "reference", index, ignoresCase: input.flags.includes("i") };
  }

  private group(): Pattern {
    const { input } = this;
    const outerFlags = input.flags;
    const body = (): Pattern => {
      if (++this.depth > MAX_DEPTH) throw input.invalid(`nests more than ${MAX_DEPTH} groups`);
      const inner = this.choice();
      this.depth--;
      if (!input.take(/\)/y)) throw input.invalid("has a ( that is not closed");
      input.flags = outerFlags;
      return inner;
    };
    const setting = input.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?:/y);
    if (setting) {
      this.setFlags(setting);
      return body();
    }
    const [opening, name] = input.take(/\?(?:<?[=!]|>|<([a-zA-Z][a-zA-Z\d]*)>)?/y) ?? [];
    if (opening === "?") throw input.invalid("has a (? that starts no known kind of group");
    if (opening === "?>") return { kind: "atomic", body: body() };
    if (opening && !name) return { kind: "look", opening, body: body() };
    if (name && this.groupNames.has(name)) throw input.invalid(`has two groups named ${name}`);
    const index = ++this.groupCount;
    if (name) this.groupNames.set(name, index);
    return { kind: "capture", index, body: body() };
  }
}
