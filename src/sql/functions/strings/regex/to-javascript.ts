import { unsupported } from "../../../errors.js";
import { classSource } from "./char-set.js";
import { mayBeEmpty, nodesOf, quantifierSource, type Anchor, type ParsedPattern, type Pattern } from "./pattern.js";

const r = String.raw;

/** Java 17 counts a mark as part of the word before it. */
const AFTER_WORD = r`(?<=[\p{L}\p{Nd}]\p{Mn}*|_)`;
const BEFORE_WORD = r`(?=[\p{L}\p{Nd}_]|(?<=[\p{L}\p{Nd}]\p{Mn}*)\p{Mn})`;
const BOUNDARY = `(?:${AFTER_WORD}(?!${BEFORE_WORD})|(?!${AFTER_WORD})${BEFORE_WORD})`;

function anchorSource(anchor: Anchor, onlyLf: boolean): string {
  const lineEnd = onlyLf ? r`\n` : r`(?:\r\n|(?<!\r)\n|\r(?!\n)|[\x85\u2028\u2029])`;
  return {
    start: "^",
    end: "$",
    endOfLastLine: `(?=${lineEnd}?$)`,
    lineStart: `(?<=^|${lineEnd})(?!$)`,
    lineEnd: `(?=${lineEnd}|$)`,
    boundary: BOUNDARY,
    notBoundary: `(?!${BOUNDARY})`,
  }[anchor];
}

export interface Translated {
  readonly regExp: RegExp;
  /** The place in a match of each of Java's groups. Atomic groups take places too. */
  readonly places: readonly number[];
}

/**
 * The groups whose text may not be Java's; with 0, the match's extent. In a loop, JavaScript rejects a round that matches
 * nothing, and forgets what earlier rounds captured.
 */
export function unsureGroups({ root, groupCount }: ParsedPattern): Set<number> {
  const capturesIn = (node: Pattern): number[] =>
    nodesOf(node).flatMap((it) => (it.kind === "capture" ? [it.index] : []));
  const prefersNothing = (node: Pattern): boolean =>
    node.kind === "choice"
      ? node.parts.slice(0, -1).some(mayBeEmpty)
      : node.kind === "repeat" && node.lazy && mayBeEmpty(node);
  return new Set(
    nodesOf(root).flatMap((loop) => {
      if (loop.kind !== "repeat" || loop.max <= 1) return [];
      if (loop.min === loop.max || !mayBeEmpty(loop.body)) return skippableIn(loop.body).flatMap(capturesIn);
      return nodesOf(loop.body).some(prefersNothing) ? [...Array(groupCount + 1).keys()] : capturesIn(loop);
    }),
  );
}

/** The parts that a match may leave out. */
function skippableIn(pattern: Pattern): Pattern[] {
  return nodesOf(pattern).flatMap((node) =>
    node.kind === "choice" ? node.parts : node.kind === "repeat" && node.min === 0 ? [node] : [],
  );
}

export function toJavaScript({ root, heedsCase }: ParsedPattern): Translated {
  const nodes = nodesOf(root);
  const groups: Pattern[] = nodes.filter(({ kind }) => kind === "capture" || kind === "atomic");
  const captures = nodes.filter((node) => node.kind === "capture");
  const places = [0, ...captures.map((capture) => groups.indexOf(capture) + 1)];
  const refuse = (what: string): Error =>
    unsupported(`${what} in a regular expression`, "Write the pattern without it.");

  function reference(node: Extract<Pattern, { kind: "reference" }>): string {
    const group = captures.at(node.index - 1);
    if (!group) return "(?!)";
    if (nodes.indexOf(node) < nodes.indexOf(group) + nodesOf(group).length)
      throw refuse("a reference to a later group");
    const source = `(?:\\${places[node.index]})`;
    if (
      !skippableIn(root)
        .map(nodesOf)
        .some((inner) => inner.includes(group) && !inner.includes(node))
    )
      return source;
    // A group that took no part fails in Java, and is empty here. Only an empty one matches at the very end.
    if (mayBeEmpty(group)) throw refuse("a reference to a group that may be either empty or skipped");
    return `(?![^]*$${source})${source}`;
  }

  function write(node: Pattern, isBehind: boolean): string {
    const inner = (part: Pattern): string => write(part, isBehind);
    switch (node.kind) {
      case "set":
        return classSource(node.set, (hex) => `\\u{${hex}}`);
      case "sequence":
        return node.parts.map(inner).join("");
      case "choice":
        return `(?:${node.parts.map(inner).join("|")})`;
      case "capture":
        return `(${inner(node.body)})`;
      case "atomic":
        if (isBehind) throw refuse("an atomic group or a possessive count inside a lookbehind");
        return `(?=(${inner(node.body)}))(?:\\${groups.indexOf(node) + 1})`;
      case "look":
        return `(${node.opening}${write(node.body, node.opening.includes("<"))})`;
      case "repeat":
        // JavaScript's own ? would pass over an empty match.
        if (node.min === 0 && node.max === 1)
          return node.lazy ? `(?:|${inner(node.body)})` : `(?:${inner(node.body)}|)`;
        return `(?:${inner(node.body)})${quantifierSource(node)}`;
      case "reference":
        return reference(node);
      case "anchor":
        return anchorSource(node.anchor, node.onlyLf);
    }
  }

  const ignoresCase = nodes.some((node) => node.kind === "reference" && node.ignoresCase);
  if (ignoresCase && heedsCase) throw refuse("a reference that ignores case beside letters that do not");
  return { regExp: new RegExp(write(root, false), ignoresCase ? "giu" : "gu"), places };
}
