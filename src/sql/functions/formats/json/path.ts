/** The paths of `get_json_object`, which are Hive's and not quite JSONPath. */
import type { JsonCursor } from "./cursor.js";
import { copied } from "./write.js";

/** A field's name, an index, or null for every element. */
export type Step = string | number | null;

/** How a match is written: a string bare, everything as JSON, or arrays as their elements. */
type Style = "bare" | "json" | "flat";

const STEP = /\[(\d+)\]|\[\*\]|\.\s*([^.[]+)|\['\s*([^']+)'\]/gy;

/** Undefined for a path that is malformed or can match nothing. */
export function parsePath(path: string): Step[] | undefined {
  const written = path.trimStart();
  const tokens = [...written.slice(1).matchAll(STEP)];
  if (`$${tokens.map(([token]) => token).join("")}` !== written) return undefined;
  const steps = tokens.map(([, index, dotted, quoted]): Step => (index ? Number(index) : (dotted ?? quoted ?? null)));
  return steps.includes("*") ? undefined : steps;
}

export function extract(cursor: JsonCursor, steps: readonly Step[]): string | null {
  /** Reads the next value, adds what it writes to `out`, and says whether anything matched. */
  function follow(at: number, style: Style, out: string[]): boolean {
    const kind = cursor.peek();
    if (at === steps.length) {
      if (kind === "array" && style === "flat") return eachElement(at, style, out) > 0;
      out.push(kind === "string" && style === "bare" ? cursor.string() : copied(cursor));
      return true;
    }
    const step = steps[at];
    let hasMatched = false;
    if (kind === "object" && typeof step === "string") {
      for (let more = cursor.open(); more; more = cursor.moreFields()) {
        const isWanted = cursor.name() === step && !hasMatched && cursor.peek() !== "null";
        if (isWanted) hasMatched = follow(at + 1, style, out);
        else cursor.skip();
      }
    } else if (kind === "array" && typeof step === "number") {
      for (let more = cursor.open(), index = 0; more; more = cursor.moreElements(), index++) {
        if (index === step) hasMatched = follow(at + 1, steps[at + 1] === null ? "json" : style, out);
        else cursor.skip();
      }
    } else if (kind === "array" && step === null) return everyElement(at, style, out);
    else cursor.skip();
    return hasMatched;
  }

  function everyElement(at: number, style: Style, out: string[]): boolean {
    const isDouble = steps[at + 1] === null;
    const items: string[] = [];
    const count = eachElement(at + (isDouble ? 2 : 1), isDouble || style === "flat" ? "flat" : "json", items);
    // The outermost wildcard gives a lone match without brackets.
    if (isDouble || style === "json" || count > 1) out.push(`[${items.join(",")}]`);
    else if (count === 1) out.push(items.join(","));
    return count > 0;
  }

  function eachElement(at: number, style: Style, out: string[]): number {
    let count = 0;
    for (let more = cursor.open(); more; more = cursor.moreElements()) count += Number(follow(at, style, out));
    return count;
  }

  const out: string[] = [];
  return follow(0, "bare", out) ? out.join(" ") : null;
}
