import { PermanentError } from "../../config/errors.js";
import { describeFormat } from "../file-signatures.js";

export interface TextOptions {
  /** A label that `TextDecoder` knows. */
  encoding?: string;
}

export interface Encoding {
  /** `TextDecoder`'s name for it. */
  name: string;
  /** The length of the file's byte-order mark. */
  markBytes: number;
}

/** How much of a file's start decides its encoding. */
export const HEAD_BYTES = 4096;

const MARKS = new Map([
  ["utf-8", "\xef\xbb\xbf"],
  ["utf-16le", "\xff\xfe"],
  ["utf-16be", "\xfe\xff"],
]);

/** By label, without its punctuation. */
const OTHER_LABELS = new Map([
  ...["utf8", "utf8bom", "utf8sig"].map((label) => [label, "utf-8"] as const),
  ["utf16", "utf-16"],
  ["utf16le", "utf-16le"],
  ["utf16be", "utf-16be"],
  ["latin1", "latin1"],
  ["macroman", "macintosh"],
  ["cp874", "windows-874"],
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
]);

export function checkEncoding(label: string | undefined): void {
  if (label !== undefined) nameOf(label);
}

/** `head` is the start of the file's content: `HEAD_BYTES` of it, or all. */
export function encodingOf(
  path: string,
  head: Buffer,
  label: string | undefined,
  hooks: { warn(message: string): void },
): Encoding {
  const explanation = describeFormat(head);
  if (explanation) throw new PermanentError("FAILED_READ_FILE.NOT_TEXT", `Cannot read ${path} as text: ${explanation}`);

  const start = head.toString("latin1", 0, 3);
  const marked = [...MARKS].find(([, mark]) => start.startsWith(mark));
  if (marked) {
    const [name, mark] = marked;
    const agrees = label === undefined || name === nameOf(label) || name.startsWith(standardLabel(label));
    if (agrees) return { name, markBytes: mark.length };
    hooks.warn(
      `${path} starts with the byte-order mark of ${name.toUpperCase()}, but is read as ${label}. ` +
        "To go by the mark, read it without the encoding option.",
    );
  }

  const detected = unmarkedUtf16(head.subarray(0, HEAD_BYTES)) ?? "utf-8";
  // "utf-16" leaves the byte order to the file.
  const open = label === undefined || (standardLabel(label) === "utf-16" && detected === "utf-16be");
  return { name: open ? detected : nameOf(label), markBytes: 0 };
}

/** Whether the encoding that `TextDecoder` names so has a byte for each character. */
export function isOneByte(name: string): boolean {
  return /^(windows-|iso-8859-|koi8-|ibm866|macintosh)/.test(name);
}

/** Takes the spellings of Java and Python too. */
export function standardLabel(label: string): string {
  return OTHER_LABELS.get(label.toLowerCase().replace(/[-_]/g, "")) ?? label;
}

function nameOf(label: string): string {
  try {
    return new TextDecoder(standardLabel(label)).encoding;
  } catch {
    throw new PermanentError(
      "INVALID_PARAMETER_VALUE.CHARSET",
      `The encoding "${label}" is not supported. Use a name that TextDecoder knows, ` +
        "such as utf-8, utf-16le, windows-1252, iso-8859-2, shift_jis or gbk.",
    );
  }
}

/** UTF-16 is evident where most characters are ASCII beside a zero byte or, in other scripts, most line ends are. */
function unmarkedUtf16(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  const units = head.length >> 1;
  const count = (side: number, matches: (byte: number, other: number) => boolean): number => {
    let found = 0;
    for (let unit = 0; unit < units; unit++) if (matches(head[2 * unit + side], head[2 * unit + 1 - side])) found++;
    return found;
  };
  const isLineEnd = (byte: number): boolean => byte === 0x0a || byte === 0x0d;

  for (const [side, name] of ["utf-16le", "utf-16be"].entries()) {
    const ascii = count(side, (byte, other) => other === 0 && byte >= 0x09 && byte < 0x7f);
    if (ascii >= 2 && ascii > units / 2) return name;
    const lineEnds = count(side, (byte, other) => other === 0 && isLineEnd(byte));
    const lookalikes = count(side, isLineEnd) + count(1 - side, isLineEnd) - lineEnds;
    if (lineEnds >= 2 && lineEnds > lookalikes && count(side, (byte) => byte === 0) < ascii / 2) return name;
  }
  return undefined;
}
