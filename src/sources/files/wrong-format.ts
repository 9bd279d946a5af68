/** Tells what a file is, once its reader has found that it is something else. */
import { compressionOf } from "../../storage/compression/codecs.js";
import { describeFormat } from "../../storage/file-signatures.js";
import { readInput } from "../../storage/input-bytes.js";
import type { InputFile } from "../../storage/listing.js";

const HEAD_BYTES = 512;

const TEXTS: readonly (readonly [format: string, start: RegExp, explanation: string])[] = [
  ["json", /^\s*[[{]/, "it looks like JSON. Read it with spark.read.json."],
  ["xml", /^\s*</, "it looks like XML or HTML, which Firesteel reads only as text."],
  ["libsvm", /^[-+.\d]+ +\d+:/, 'it looks like LIBSVM. Read it with spark.read.format("libsvm").'],
  ["csv", /^.*[,;\t|]/, "it looks like CSV. Read it with spark.read.csv."],
  ["text", /^/, "it looks like plain text. Read it with spark.read.text."],
];

/**
 * A clause with the remedy. Undefined if the file starts like the format `own`, or like none.
 * @param own In lower case.
 */
export async function otherFormatOf(file: InputFile, own: string): Promise<string | undefined> {
  if (compressionOf(file.path) && TEXTS.some(([format]) => format === own)) return undefined;
  const head = await readInput(file, 0, HEAD_BYTES);
  const binary = describeFormat(head);
  if (binary) return binary.toLowerCase().includes(` ${own} file`) ? undefined : binary;
  const text = head.toString().replace(/^\ufeff/, "");
  if (/[^\P{Cc}\s]/u.test(text)) return undefined;
  const [format, , explanation] = TEXTS.find(([, start]) => start.test(text)) ?? [];
  return format === own ? undefined : explanation;
}
