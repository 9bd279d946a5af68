/** Runs a Java pattern in JavaScript. */
import { SqlError, unsupported } from "../../../errors.js";
import { parsePattern } from "./parser.js";
import type { ParsedPattern } from "./pattern.js";
import { toJavaScript, unsureGroups, type Translated } from "./to-javascript.js";

export interface Match {
  readonly start: number;
  readonly end: number;
  /** The whole match, then each group. */
  readonly groups: readonly (string | undefined)[];
}

/** Texts, and the numbers of groups. */
export type Replacement = readonly (string | number)[];

export class JavaRegex {
  readonly parsed: ParsedPattern;
  private readonly translated: Translated;
  private readonly unsure: ReadonlySet<number>;

  constructor(readonly source: string) {
    this.parsed = parsePattern(source);
    this.translated = toJavaScript(this.parsed);
    this.unsure = unsureGroups(this.parsed);
  }

  /** Empty if it took no part. Group 0 is the whole match. */
  group({ groups }: Match, index: number): string {
    if (index < 0 || index >= groups.length) {
      throw new SqlError(
        "INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX",
        `The regular expression '${this.source}' has no group ${index}: it has ${groups.length - 1}. Group 0 is the whole match.`,
      );
    }
    this.requireSure(index);
    return groups[index] ?? "";
  }

  private requireSure(index: number): void {
    if (!this.unsure.has(index)) return;
    throw unsupported(
      `group ${index} of the regular expression '${this.source}', which repeats a part that can be empty or skipped`,
      "Make each round match at least one character, and capture outside the repetition.",
    );
  }

  first(text: string, from: number = 0): Match | undefined {
    const { regExp, places } = this.translated;
    regExp.lastIndex = from;
    const match = regExp.exec(text);
    if (!match) return undefined;
    const groups = match.length === places.length ? match : places.map((place) => match[place]);
    return { start: match.index, end: regExp.lastIndex, groups };
  }

  all(text: string): Match[] {
    const matches: Match[] = [];
    for (let match = this.first(text); match;) {
      this.requireSure(0);
      matches.push(match);
      const { start, end } = match;
      const step = start < end ? 0 : (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
      match = this.first(text, end + step);
    }
    return matches;
  }

  /** Reads `$1`, `${name}` and backslashes. Gives the fault if there is one, since that is an error only on a match. */
  replacement(written: string): Replacement | SqlError {
    const { groupCount, groupNames } = this.parsed;
    const parts: (string | number)[] = [];
    for (const [token, escaped, digits, name] of written.matchAll(/\\([^])|\$(\d+)|\$\{(\w+)\}|[^\\$]+|[\\$]/g)) {
      // Further digits belong to the number only while there is such a group.
      let used = 1;
      while (digits && used < digits.length && Number(digits.slice(0, used + 1)) <= groupCount) used++;
      const group = digits ? Number(digits.slice(0, used)) : name ? (groupNames.get(name) ?? Infinity) : undefined;
      if (token === "$" || token === "\\" || (group ?? 0) > groupCount) {
        return new SqlError(
          "INVALID_REGEXP_REPLACE",
          `The replacement '${written}' has ${token}, which names no group of '${this.source}'. A backslash before $ or \\ makes it plain.`,
        );
      }
      parts.push(...(group === undefined ? [escaped ?? token] : [group, digits?.slice(used) ?? ""]));
    }
    return parts;
  }
}

const MAX_KEPT = 256;
const kept = new Map<string, JavaRegex>();

export function compiledRegex(source: string): JavaRegex {
  let regex = kept.get(source);
  if (!regex) {
    if (kept.size >= MAX_KEPT) kept.clear();
    kept.set(source, (regex = new JavaRegex(source)));
  }
  return regex;
}
