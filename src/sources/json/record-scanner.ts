/** Finds the records of JSON that is laid out freely, as its text goes by. The records of an array are its elements. */
import type { Dialect } from "../../sql/functions/formats/json/cursor.js";
import { LineFault } from "../text/faults.js";

export interface Records {
  readonly texts: string[];
  /** The line on which the record at that place starts, counted from 0 in its piece. */
  lineAt(place: number): number;
}

/** All that a scanner needs to take up a text at the character `at`. */
export interface RecordStart {
  readonly at: number;
  readonly line: number;
  readonly isInArray: boolean;
}

const [LF, SPACE, QUOTE, APOSTROPHE, STAR, COMMA, SLASH] = Buffer.from("\n \"'*,/");
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from("[\\]{}");
const IS_MARK = Uint8Array.from({ length: 128 }, (_, code) => Number("\n'/[]{}".includes(String.fromCharCode(code))));

/** Just under the longest string that V8 can make. */
const MAX_RECORD_CHARACTERS = 500 * 1024 * 1024;

/** It only matches brackets, so a malformed record whose brackets match costs no other record. */
export class RecordScanner {
  line: number = 0;
  /** What earlier texts had of the open record. Undefined between records. */
  private begun: string | undefined;
  private firstLine: number = 0;
  private depth: number = 0;
  /** What ends the open string or comment: a quote, LF, or the STAR before a slash. Otherwise 0. */
  private closer: number = 0;
  /** The last character, unless it has been used up as the second of a pair. */
  private previous: number = 0;

  constructor(
    private readonly dialect: Dialect,
    private isInArray: boolean = false,
  ) {}

  /** Whether the text so far ends inside brackets. */
  get isCutShort(): boolean {
    return this.isInArray || this.depth > 0;
  }

  /** The records that end in this text, whose line ends are all LF, and the first that starts in it. */
  push(text: string): Records & { readonly first?: RecordStart } {
    let first: RecordStart | undefined;
    const [texts, lines]: [string[], number[]] = [[], []];
    for (let at = 0; at < text.length;) {
      if (this.begun === undefined) {
        at = this.nextStart(text, at);
        if (at === text.length) break;
        [this.begun, this.firstLine] = ["", this.line];
        first ??= { at, line: this.line, isInArray: this.isInArray };
      }
      const end = this.recordEnd(text, at);
      this.begun += text.slice(at, end ?? text.length);
      if (end === undefined) break;
      texts.push(this.begun);
      lines.push(this.firstLine);
      [this.begun, at] = [undefined, end];
    }
    if ((this.begun?.length ?? 0) > MAX_RECORD_CHARACTERS) {
      const remedy = "Close its brackets, or make its parts the elements of an array.";
      throw new LineFault(this.firstLine, `The record there is longer than the limit of 500 MiB. ${remedy}`);
    }
    return { texts, lineAt: (place) => lines[place], first };
  }

  /** The record that is still open, if any. */
  finish(): Records {
    return { texts: this.begun === undefined ? [] : [this.begun], lineAt: () => this.firstLine };
  }

  private nextStart(text: string, from: number): number {
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === LF) this.line++;
      else if (code === (this.isInArray ? CLOSE_ARRAY : OPEN_ARRAY)) this.isInArray = !this.isInArray;
      else if (code !== SPACE && code !== COMMA && text[at] !== "\t") return at;
    }
    return text.length;
  }

  /** What is not in brackets ends with its line or its element. A comment between records is one that reads as blank. */
  private recordEnd(text: string, from: number): number | undefined {
    const { allowComments, allowSingleQuotes, allowUnquotedControlChars } = this.dialect;
    let { depth, closer, previous, line } = this;
    let end: number | undefined;
    for (let at = from; at < text.length && end === undefined; at++) {
      let code = text.charCodeAt(at);
      if (depth > 0 && closer === 0 && previous !== SLASH) {
        const stop = pastPlainText(text, at);
        if (stop > at) previous = 0;
        at = stop;
        code = text.charCodeAt(at);
      }
      if (code === LF && (closer === LF || (closer !== STAR && !allowUnquotedControlChars))) closer = 0;
      if (closer === STAR) {
        if (code === SLASH && previous === STAR) [closer, code, end] = [0, 0, depth === 0 ? at + 1 : undefined];
      } else if (closer !== 0) {
        if (previous === BACKSLASH) code = code === LF ? LF : 0;
        else if (code === closer) closer = 0;
      } else if (code === QUOTE || (code === APOSTROPHE && allowSingleQuotes)) closer = code;
      else if (code === OPEN_OBJECT || code === OPEN_ARRAY) depth++;
      else if (previous === SLASH && allowComments && (code === SLASH || code === STAR))
        [closer, code] = [code === STAR ? STAR : LF, 0];
      else if (depth > 0) {
        if ((code === CLOSE_OBJECT || code === CLOSE_ARRAY) && --depth === 0) end = at + 1;
      } else if (code === LF || (this.isInArray && (code === COMMA || code === CLOSE_ARRAY))) end = at;
      if (code === LF && end === undefined) line++;
      previous = code;
    }
    this.depth = depth;
    this.closer = closer;
    this.previous = end === undefined ? previous : 0;
    this.line = line;
    return end;
  }
}

/** Passes whole strings, and whatever else changes no state inside brackets. It stops at the last character at most. */
function pastPlainText(text: string, from: number): number {
  const last = text.length - 1;
  for (let at = from; at < last; at++) {
    let code = text.charCodeAt(at);
    if (code === QUOTE) {
      const opening = at;
      do code = text.charCodeAt(++at);
      while (code !== QUOTE && code !== BACKSLASH && code !== LF && at < last);
      if (code !== QUOTE || at === last) return opening;
    } else if (code < IS_MARK.length && IS_MARK[code] === 1) return at;
  }
  return last;
}
