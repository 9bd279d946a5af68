/**
 * Cuts files whose records span lines. No place in such a file tells how deep in brackets it is, so one task first follows
 * them from the start, with the scanner that reading uses, and notes places where records start.
 */
import type { ReadRequest } from "../../sql/api/formats.js";
import { compressionOf } from "../../storage/compression/codecs.js";
import type { InputFile } from "../../storage/listing.js";
import { LineFault } from "../text/faults.js";
import { piecesOf, type Layout, type Piece } from "../text/pieces.js";
import { survey, type Surveying } from "../text/survey.js";
import { RecordScanner, type RecordStart } from "./record-scanner.js";
import { hasSpanningRecords, type JsonFileOptions, type JsonPiece } from "./records.js";
import { streamText } from "./text-stream.js";

/** A record's start, in the text that begins at `byte`, after so many `characters` of the file. */
interface Border extends RecordStart {
  readonly byte: number;
  readonly characters: number;
}

interface Search {
  readonly options: JsonFileOptions;
  /** The least bytes between borders. */
  readonly spacing: number;
}

const FILE_START: Border = { byte: 0, characters: 0, at: 0, line: 0, isInArray: false };
const USUAL_SPACING = 256 * 1024;
const BORDERS_PER_PIECE = 4;
const MOST_BORDERS = 16_384;
/** Where other files keep the slots busy, a file of up to so many pieces is not worth the search. */
const FEW_PIECES = 4;

/** It keeps what it has found, so a file is searched once for inference and all queries. */
export class JsonCutter {
  private readonly found: Map<string, readonly Border[]> = new Map();
  private readonly bytesPerSlot: number;

  constructor(
    private readonly request: ReadRequest,
    files: readonly InputFile[],
    private readonly layout: Layout,
    private readonly options: JsonFileOptions,
  ) {
    const { coresPerExecutor, maxExecutors } = request.engine.driver.cluster.shape;
    this.bytesPerSlot = files.reduce((sum, { size }) => sum + size, 0) / (coresPerExecutor * maxExecutors);
  }

  async cut(file: InputFile, targetBytes: number): Promise<JsonPiece[]> {
    const { path, size } = file;
    const isLarge = size > Math.max(targetBytes, Math.min(this.bytesPerSlot, FEW_PIECES * targetBytes));
    const spacing = Math.ceil(Math.max(Math.min(targetBytes / BORDERS_PER_PIECE, USUAL_SPACING), size / MOST_BORDERS));
    const borders = isLarge && !compressionOf(path) ? await this.bordersOf(file, spacing) : [];
    const pieces = piecesOf(file, this.layout, targetBytes);
    return borders.length === 0 ? pieces : piecesBetween(pieces[0].file, borders, targetBytes);
  }

  private async bordersOf(file: InputFile, spacing: number): Promise<readonly Border[]> {
    const key = `${spacing} ${file.path}`;
    const borders = this.found.get(key) ?? (await this.search(file, spacing));
    this.found.set(key, borders);
    return borders;
  }

  private async search(file: InputFile, spacing: number): Promise<Border[]> {
    const { request, layout, options } = this;
    // The reading proper meets the same fault, and words it or skips the file.
    if (!(await hasSpanningRecords(file, layout, options).catch(() => false))) return [];
    const work = {
      layout: { ...layout, spansLines: true },
      look: findBorders,
      setup: { options, spacing },
      nothing: [],
    };
    return (await survey<Search, Border[]>(request, [file], work, { name: "findRecords" })).flat();
  }
}

export async function findBorders(
  { options, spacing }: Search,
  { file }: Piece,
  _: Border[],
  { layout, hooks }: Surveying,
): Promise<Border[]> {
  const scanner = new RecordScanner(options);
  const borders: Border[] = [];
  let characters = 0;
  try {
    for await (const { text, byte } of streamText(file, layout.encoding, hooks, { stepBytes: spacing })) {
      const { first } = scanner.push(text);
      if (first && byte - (borders.at(-1)?.byte ?? 0) >= spacing) borders.push({ ...first, byte, characters });
      characters += text.length;
    }
  } catch (error) {
    // The last piece meets it again, if a query reads that far.
    if (!(error instanceof LineFault)) throw error;
  }
  return borders;
}

function piecesBetween(file: InputFile, borders: readonly Border[], targetBytes: number): JsonPiece[] {
  const share = file.size / Math.ceil(file.size / targetBytes);
  const shareOf = ({ byte }: Border): number => Math.floor(byte / share);
  const starts = [
    FILE_START,
    ...borders.filter((one, place) => shareOf(one) > shareOf(borders[place - 1] ?? FILE_START)),
  ];
  return starts.map(({ byte, characters, at, line, isInArray }, place) => {
    const next = starts.at(place + 1);
    const stretch = { from: at, to: next && next.characters + next.at - characters, isInArray };
    return { file, start: byte, end: next?.byte ?? file.size, linesBefore: line, stretch };
  });
}
