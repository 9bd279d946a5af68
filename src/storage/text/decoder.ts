import { isAscii, isUtf8 } from "node:buffer";
import type { TextDecoder as Decoder } from "node:util";
import { isOneByte } from "./encoding.js";

export interface ReadHooks {
  /** A file's splits all word a warning alike, so that the driver can drop the repeats. */
  warn(message: string): void;
  bytesRead(count: number): void;
}

/** Decodes bytes that end between two characters. */
export type Decode = (bytes: Buffer) => string;

/** Bytes that are not valid become U+FFFD, with one warning. */
export function decoderFor(path: string, encoding: string, hooks: ReadHooks): Decode {
  let warned = false;
  const warn = (): void => {
    warned = true;
    warnOfEncoding(path, encoding, hooks);
  };

  if (encoding === "utf-8") {
    return (bytes) => {
      if (isAscii(bytes)) return bytes.toString("latin1");
      if (!warned && !isUtf8(bytes)) warn();
      return bytes.toString("utf8");
    };
  }

  const strict = new TextDecoder(encoding, { ignoreBOM: true, fatal: true });
  const lenient = new TextDecoder(encoding, { ignoreBOM: true });
  // Any bytes are valid in a code page, but its accents are next to never valid UTF-8.
  let mayBeUtf8 = isOneByte(encoding);
  return (bytes) => {
    if (mayBeUtf8 && !isAscii(bytes)) {
      mayBeUtf8 = false;
      if (isUtf8(bytes))
        hooks.warn(`${path} seems to be UTF-8, not ${encoding}. If so, read it without the encoding option.`);
    }
    try {
      if (!warned) return decodeAll(strict, bytes);
    } catch {
      warn();
    }
    return decodeAll(lenient, bytes);
  };
}

/** Unless it streams, some releases of Node read windows-1252 as ISO-8859-1, and lose € and curly quotes. */
function decodeAll(decoder: Decoder, bytes: Buffer): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

export function warnOfEncoding(path: string, encoding: string, hooks: ReadHooks): void {
  hooks.warn(
    `${path} is not valid ${encoding.toUpperCase()}: some bytes were read as \ufffd. If it is in another encoding, ` +
      'name it with the encoding option, such as { encoding: "windows-1252" }, or save the file as UTF-8.',
  );
}
