/** A Java pattern for DuckDB's engine, which is much the faster, where the two agree. */
import { sql, joinSql, type Sql } from "../../../plan/call.js";
import type { Expr } from "../../../plan/expr.js";
import { isAscii } from "../text-function.js";
import { classSource } from "./char-set.js";
import { mayBeEmpty, nodesOf, quantifierSource, type Anchor, type Pattern } from "./pattern.js";

const ANCHORS: Partial<Record<Anchor, string>> = {
  start: "\\A",
  end: "\\z",
  endOfLastLine: "\\z",
  boundary: "\\b",
  notBoundary: "\\B",
};

/** RE2 writes counted repeats out, and refuses more than this many or a program that is too long. */
const MAX_COPIES = 1000;
const MAX_RANGES = 20_000;

/** Undefined if RE2 cannot do it. */
export function re2Source(root: Pattern): string | undefined {
  let ranges = 0;
  let isPossible = true;
  const write = (node: Pattern, copies: number): string => {
    switch (node.kind) {
      case "set":
        ranges += copies * node.set.length;
        return classSource(node.set, (hex) => `\\x{${hex}}`);
      case "sequence":
        return node.parts.map((part) => write(part, copies)).join("");
      case "choice":
        return `(?:${node.parts.map((part) => write(part, copies)).join("|")})`;
      case "capture":
        return `(${write(node.body, copies)})`;
      case "repeat": {
        const inner = copies * Math.max(1, node.max === Infinity ? node.min : node.max);
        // The engines differ on a round that matches nothing.
        isPossible &&= inner <= MAX_COPIES && (node.max <= 1 || !mayBeEmpty(node.body));
        return `(?:${write(node.body, inner)})${quantifierSource(node)}`;
      }
      default: {
        const anchor = node.kind === "anchor" ? ANCHORS[node.anchor] : undefined;
        isPossible &&= anchor !== undefined;
        return anchor ?? "";
      }
    }
  };
  const source = write(root, 1);
  return isPossible && ranges <= MAX_RANGES ? source : undefined;
}

/** The rows for which that source is right, if not all: Java's $ also matches before a last line end, and its words are Unicode's. */
export function re2Condition(root: Pattern, value: Expr): Sql | undefined {
  const anchors = nodesOf(root).flatMap((node) => (node.kind === "anchor" ? [node.anchor] : []));
  const conditions = [
    ...(anchors.includes("endOfLastLine") ? [sql`ascii(right(${value}, 1)) NOT IN (10, 13, 133, 8232, 8233)`] : []),
    ...(anchors.includes("boundary") || anchors.includes("notBoundary") ? [isAscii(value)] : []),
  ];
  return conditions.length > 0 ? joinSql(conditions, " AND ") : undefined;
}
