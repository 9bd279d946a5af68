/** A regular expression with its flags worked in. */
import type { CharSet } from "./char-set.js";

export type Anchor = "start" | "end" | "endOfLastLine" | "lineStart" | "lineEnd" | "boundary" | "notBoundary";

export type Pattern =
  | { readonly kind: "set"; readonly set: CharSet }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Pattern[] }
  | { readonly kind: "capture"; readonly index: number; readonly body: Pattern }
  | { readonly kind: "atomic"; readonly body: Pattern }
  | { readonly kind: "look"; readonly opening: string; readonly body: Pattern }
  | {
      readonly kind: "repeat";
      readonly min: number;
      readonly max: number;
      readonly lazy: boolean;
      readonly body: Pattern;
    }
  | { readonly kind: "reference"; readonly index: number; readonly ignoresCase: boolean }
  /** With `onlyLf`, nothing else ends a line. */
  | { readonly kind: "anchor"; readonly anchor: Anchor; readonly onlyLf: boolean };

export interface ParsedPattern {
  readonly root: Pattern;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  /** Whether any letter was written where case counts. */
  readonly heedsCase: boolean;
}

/** The pattern and all that is in it, in the order of their opening brackets. */
export function nodesOf(pattern: Pattern): Pattern[] {
  const inner = "parts" in pattern ? pattern.parts : "body" in pattern ? [pattern.body] : [];
  return [pattern, ...inner.flatMap(nodesOf)];
}

export function mayBeEmpty(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case "set":
      return false;
    case "sequence":
      return pattern.parts.every(mayBeEmpty);
    case "choice":
      return pattern.parts.some(mayBeEmpty);
    case "repeat":
      return pattern.min === 0 || mayBeEmpty(pattern.body);
    case "capture":
    case "atomic":
      return mayBeEmpty(pattern.body);
    default:
      return true;
  }
}

/** The one text that it matches, if it is as plain as that. */
export function plainText(pattern: Pattern): string | undefined {
  const parts = pattern.kind === "sequence" ? pattern.parts : [pattern];
  const codes = parts.map((part) =>
    part.kind === "set" && part.set.length === 1 && part.set[0][0] === part.set[0][1] ? part.set[0][0] : -1,
  );
  return codes.includes(-1) ? undefined : codes.map((code) => String.fromCodePoint(code)).join("");
}

export function quantifierSource({ min, max, lazy }: Extract<Pattern, { kind: "repeat" }>): string {
  return `{${min},${max === Infinity ? "" : max}}${lazy ? "?" : ""}`;
}
