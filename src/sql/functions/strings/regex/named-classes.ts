/** What Java means by \d, \p{Alpha} and the like. */
import { unsupported } from "../../../errors.js";
import { membersOf, type CharSet } from "./char-set.js";

const r = String.raw;
const WORD = r`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;
const GRAPHIC = r`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`;

/** In ASCII, and under the flag U. */
const POSIX: Readonly<Record<string, readonly [string, string]>> = {
  lower: ["a-z", r`\p{Lowercase}`],
  upper: ["A-Z", r`\p{Uppercase}`],
  ascii: [r`\0-\x7f`, r`\0-\x7f`],
  alpha: ["a-zA-Z", r`\p{Alphabetic}`],
  digit: ["0-9", r`\p{Nd}`],
  alnum: ["a-zA-Z0-9", r`\p{Alphabetic}\p{Nd}`],
  punct: [r`!-/:-@\[-\x60{-~`, r`\p{P}`],
  graph: ["!-~", GRAPHIC],
  print: [" -~", r`${GRAPHIC}\p{Zs}`],
  blank: [r` \t`, r`\p{Zs}\t`],
  cntrl: [r`\0-\x1f\x7f`, r`\p{Cc}`],
  xdigit: ["0-9a-fA-F", r`\p{Nd}\p{Hex_Digit}`],
  space: [r` \t-\r`, r`\p{White_Space}`],
};

const SPACES = r` \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000`;
const BREAKS = r`\n-\r\x85\u2028\u2029`;

const SHORTHANDS: Readonly<Record<string, readonly [string, string]>> = {
  d: POSIX.digit,
  s: POSIX.space,
  w: [r`\w`, WORD],
  h: [SPACES, SPACES],
  v: [BREAKS, BREAKS],
};

/** After `Is` or `java`. */
const PROPERTIES: Readonly<Record<string, string>> = {
  alphabetic: r`\p{Alphabetic}`,
  assigned: r`\p{Assigned}`,
  control: r`\p{Cc}`,
  isocontrol: r`\p{Cc}`,
  hexdigit: POSIX.xdigit[1],
  ideographic: r`\p{Ideographic}`,
  letter: r`\p{L}`,
  letterordigit: r`\p{L}\p{Nd}`,
  lowercase: r`\p{Lowercase}`,
  uppercase: r`\p{Uppercase}`,
  titlecase: r`\p{Lt}`,
  punctuation: r`\p{P}`,
  spacechar: r`\p{Z}`,
  whitespace: r`\p{White_Space}`,
  word: WORD,
};

const JAVA_WHITESPACE = r`\t-\r\x1c- \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`;

/** JavaScript knows no blocks. These are the ones in common use. */
const BLOCKS: Readonly<Record<string, readonly [number, number]>> = {
  basiclatin: [0, 0x7f],
  latin1supplement: [0x80, 0xff],
  latinextendeda: [0x100, 0x17f],
  combiningdiacriticalmarks: [0x300, 0x36f],
  greek: [0x370, 0x3ff],
  cyrillic: [0x400, 0x4ff],
  hebrew: [0x590, 0x5ff],
  arabic: [0x600, 0x6ff],
  devanagari: [0x900, 0x97f],
  thai: [0xe00, 0xe7f],
  hiragana: [0x3040, 0x309f],
  katakana: [0x30a0, 0x30ff],
  cjkunifiedideographs: [0x4e00, 0x9fff],
  hangulsyllables: [0xac00, 0xd7af],
  emoticons: [0x1f600, 0x1f64f],
};

function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  const key = name.toLowerCase().replace(/[ _-]/g, "");
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

export function shorthandClass(letter: string, unicode: boolean): CharSet | undefined {
  const sources = lookUp(SHORTHANDS, letter);
  return sources && membersOf(sources[Number(unicode)]);
}

/** Undefined if Java has no such class. */
export function propertyClass(name: string, unicode: boolean, ignoresCase: boolean): CharSet | undefined {
  const [, prefix = "", rest] = /^(Is|In|java|\w+=)?(.*)$/s.exec(name) as RegExpExecArray;
  if (/^(In|blk=|block=)$/.test(prefix)) {
    const block = lookUp(BLOCKS, rest);
    if (block) return [block];
    throw unsupported(
      `the block \\p{${name}} in a regular expression`,
      "Give its range, or a script such as \\p{IsLatin}.",
    );
  }
  const source = name === "javaWhitespace" ? JAVA_WHITESPACE : sourceOf(prefix, rest, unicode);
  const cased =
    source === "a-z" || source === "A-Z" ? "a-zA-Z" : source?.replace(/^\\p\{(L[ult]|...ercase)\}$/, r`\p{LC}`);
  try {
    return source === undefined ? undefined : membersOf(ignoresCase ? (cased as string) : source);
  } catch {
    return undefined;
  }
}

function sourceOf(prefix: string, name: string, unicode: boolean): string | undefined {
  if (/^[A-Z][a-zC]?$/.test(name) && name !== "Yi") return r`\p{gc=${name}}`.replace(/gc=(?=L[ult])/, "");
  const posix = lookUp(POSIX, name)?.[Number(unicode || prefix !== "")];
  if (prefix === "" || !/^\w+$/.test(name)) return posix;
  const script = name.toLowerCase().replace(/(?<=^|_)./g, (letter) => letter.toUpperCase());
  return lookUp(PROPERTIES, name) ?? posix ?? r`\p{Script=${script}}`;
}
