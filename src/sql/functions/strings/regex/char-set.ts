/** Sets of code points. Every class of a pattern becomes one, so no engine's own idea of a class matters. */

/** Sorted, separate ranges, each with both ends. */
export type CharSet = readonly (readonly [first: number, last: number])[];

const LAST_CODE_POINT = 0x10ffff;

export const EVERYTHING: CharSet = [[0, LAST_CODE_POINT]];

export function single(code: number): CharSet {
  return [[code, code]];
}

export function union(...sets: CharSet[]): CharSet {
  const merged: [number, number][] = [];
  for (const [first, last] of sets.flat().sort(([a], [b]) => a - b)) {
    const before = merged.at(-1);
    if (before && first <= before[1] + 1) before[1] = Math.max(before[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function complement(set: CharSet): CharSet {
  const starts = [0, ...set.map(([, last]) => last + 1)];
  const gaps = starts.map((start, index) => [start, (set[index]?.[0] ?? LAST_CODE_POINT + 1) - 1] as const);
  return gaps.filter(([first, last]) => first <= last);
}

export function intersection(a: CharSet, b: CharSet): CharSet {
  return complement(union(complement(a), complement(b)));
}

const known = new Map<string, CharSet>();

/** The members of a class in JavaScript's syntax, without its brackets. Only a property can reach beyond U+3000. */
export function membersOf(source: string): CharSet {
  let set = known.get(source);
  if (!set) {
    const test = new RegExp(`[${source}]`, "u");
    const ranges: [number, number][] = [];
    for (let code = 0, end = /\\p/i.test(source) ? LAST_CODE_POINT : 0x3000; code <= end; code++) {
      if (!test.test(String.fromCodePoint(code))) continue;
      if (ranges.at(-1)?.[1] === code - 1) ranges[ranges.length - 1][1] = code;
      else ranges.push([code, code]);
    }
    known.set(source, (set = ranges));
  }
  return set;
}

/** The set with the other case of each of its letters. */
export function inBothCases(set: CharSet, unicode: boolean): CharSet {
  const has = (code: number): boolean => set.some(([first, last]) => first <= code && code <= last);
  return union(
    set,
    ...casePartners(unicode)
      .filter((codes) => codes.some(has))
      .flat()
      .map(single),
  );
}

const partners = new Map<boolean, number[][]>();

/** Letters that differ only in case. */
function casePartners(unicode: boolean): number[][] {
  if (!partners.has(unicode)) {
    const byLower = new Map<string, number[]>();
    const simple = (mapped: string, letter: string): string => ([...mapped].length === 1 ? mapped : letter);
    for (const [first, last] of membersOf(unicode ? String.raw`\p{Changes_When_Casemapped}` : "A-Za-z")) {
      for (let code = first; code <= last; code++) {
        const letter = String.fromCodePoint(code);
        const [lower] = simple(letter.toUpperCase(), letter).toLowerCase();
        byLower.set(lower, [...(byLower.get(lower) ?? []), code]);
      }
    }
    partners.set(unicode, [...byLower.values()]);
  }
  return partners.get(unicode) as number[][];
}

/** As a class, given how the engine writes a code point. */
export function classSource(set: CharSet, escape: (hex: string) => string): string {
  const write = (code: number): string => {
    const character = String.fromCodePoint(code);
    return /\w/.test(character) ? character : escape(code.toString(16));
  };
  const ranges = (of: CharSet): string =>
    of.map(([first, last]) => (first === last ? write(first) : `${write(first)}-${write(last)}`)).join("");
  if (set.length === 0) return `[^${ranges(EVERYTHING)}]`;
  return set.length === 1 && set[0][0] === set[0][1] ? ranges(set) : `[${ranges(set)}]`;
}
