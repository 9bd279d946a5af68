/** Spark counts characters as code points, and JavaScript as UTF-16 units. */

const SURROGATE = /[\ud800-\udfff]/;

/** Something to index and measure by code point. */
export function charactersOf(text: string): string | string[] {
  return SURROGATE.test(text) ? [...text] : text;
}

export function lengthOf(text: string): number {
  return charactersOf(text).length;
}

export function sliceOf(text: string, start: number, end?: number): string {
  const part = charactersOf(text).slice(start, end);
  return typeof part === "string" ? part : part.join("");
}

/** The place, counted from 1, of the character at a UTF-16 offset. It is 0 for the offset -1. */
export function positionAt(text: string, offset: number): number {
  return offset < 0 ? 0 : lengthOf(text.slice(0, offset)) + 1;
}
