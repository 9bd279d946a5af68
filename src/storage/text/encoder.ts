import { PermanentError } from "../../config/errors.js";
import { isOneByte, standardLabel } from "./encoding.js";

export interface Encoder {
  /** What a file starts with. */
  readonly mark: Buffer;
  readonly encode: (text: string) => Buffer;
}

const NO_MARK = Buffer.alloc(0);
const utf8 = (text: string): Buffer => Buffer.from(text);
const utf16le = (text: string): Buffer => Buffer.from(text, "utf16le");
const utf16be = (text: string): Buffer => utf16le(text).swap16();

/** By label, without its punctuation. Excel takes a file for UTF-8 only if it has the mark. */
const UNICODE = new Map<string, Encoder>([
  ["utf8", { mark: NO_MARK, encode: utf8 }],
  ["utf8bom", { mark: utf8("\ufeff"), encode: utf8 }],
  ["utf8sig", { mark: utf8("\ufeff"), encode: utf8 }],
  ["utf16", { mark: utf16be("\ufeff"), encode: utf16be }],
  ["utf16be", { mark: NO_MARK, encode: utf16be }],
  ["utf16le", { mark: NO_MARK, encode: utf16le }],
]);

/** `TextDecoder` takes these for windows-1252, which has more characters. */
const FIRST_CODE_POINTS = new Map([
  ["usascii", 128],
  ["ascii", 128],
  ["iso88591", 256],
  ["latin1", 256],
]);

export function textEncoder(label: string): Encoder {
  const name = label.toLowerCase().replace(/[-_]/g, "");
  const unicode = UNICODE.get(name);
  if (unicode) return unicode;
  const first = FIRST_CODE_POINTS.get(name);
  const characters = first ? String.fromCharCode(...Array(first).keys()) : charactersOf(label);
  const bytes = new Map([...characters].map((character, byte) => [character.charCodeAt(0), byte]));
  bytes.delete(0xfffd);
  const encode = (text: string): Buffer => {
    const encoded = Buffer.allocUnsafe(text.length);
    for (let at = 0; at < text.length; at++) encoded[at] = bytes.get(text.charCodeAt(at)) ?? lacks(label, text, at);
    return encoded;
  };
  return { mark: NO_MARK, encode };
}

/** In the order of their bytes. */
function charactersOf(label: string): string {
  try {
    const decoder = new TextDecoder(standardLabel(label));
    // Streaming keeps Node from its shortcut, which reads windows-1252 as Latin-1.
    if (isOneByte(decoder.encoding)) return decoder.decode(Uint8Array.from(Array(256).keys()), { stream: true });
  } catch {
    // An unknown label is refused like one that cannot be written.
  }
  throw new PermanentError(
    "INVALID_PARAMETER_VALUE.CHARSET",
    `Text cannot be written as "${label}". Use utf-8, utf-8-bom, utf-16, utf-16le, utf-16be, ` +
      "or an encoding of one byte a character, such as windows-1252.",
  );
}

function lacks(label: string, text: string, at: number): never {
  const character = String.fromCodePoint(text.codePointAt(at) as number);
  throw new PermanentError(
    "MALFORMED_CHARACTER_CODING",
    `The encoding ${label} has no ${JSON.stringify(character)}. Write utf-8, or replace such characters first.`,
  );
}
