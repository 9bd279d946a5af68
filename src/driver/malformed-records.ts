/** Adds up the records that an action's tasks could not read. */
import type { PieceReport } from "../executor/piece-report.js";

export interface MalformedFile {
  path: string;
  /** Records that were kept, with null for what did not fit. */
  nulled: number;
  dropped: number;
  /** Of the first such record, counted from 1. */
  line: number;
  /** Lines are counted from the first that starts after this byte. It is 0 unless the file's start went unread. */
  afterByte: number;
  examples: { line: number; fault: string }[];
}

const SHOWN_FILES = 3;

export class MalformedRecords {
  /** By path, then by start. A piece that is read again, by a retry or a self-join, counts once. */
  private readonly pieces = new Map<string, Map<number, PieceReport>>();

  add(reports: readonly PieceReport[]): void {
    for (const report of reports) {
      const ofFile = this.pieces.get(report.path) ?? new Map<number, PieceReport>();
      const known = ofFile.get(report.start);
      if (!known || countOf(report) > countOf(known)) ofFile.set(report.start, report);
      this.pieces.set(report.path, ofFile);
    }
  }

  files(): MalformedFile[] {
    return [...this.pieces.keys()].sort().flatMap((path) => totalOf([...(this.pieces.get(path)?.values() ?? [])]));
  }
}

function countOf({ nulled, dropped }: Pick<PieceReport, "nulled" | "dropped">): number {
  return nulled + dropped;
}

function totalOf(pieces: PieceReport[]): MalformedFile[] {
  let total: MalformedFile | undefined;
  let previous: PieceReport | undefined;
  let [afterByte, linesBefore] = [0, 0];
  const mostExamples = pieces.reduce((most, { examples }) => Math.max(most, examples.length), 0);
  for (const piece of pieces.sort((a, b) => a.start - b.start)) {
    // Two scans may have cut the file differently.
    if (previous && piece.start < previous.end) continue;
    if (piece.linesBefore !== undefined) [afterByte, linesBefore] = [0, piece.linesBefore];
    else if (previous?.lines !== undefined && previous.end === piece.start) linesBefore += previous.lines;
    else [afterByte, linesBefore] = [piece.start, 0];
    previous = piece;
    if (piece.firstLine === undefined) continue;

    const line = linesBefore + piece.firstLine + 1;
    total ??= { path: piece.path, nulled: 0, dropped: 0, line, afterByte, examples: [] };
    total.nulled += piece.nulled;
    total.dropped += piece.dropped;
    const room = total.afterByte === afterByte ? mostExamples - total.examples.length : 0;
    for (const { line, fault } of piece.examples.slice(0, room))
      total.examples.push({ line: linesBefore + line + 1, fault });
  }
  return total ? [total] : [];
}

export function describeMalformed(files: readonly MalformedFile[]): string {
  const rest = files.slice(SHOWN_FILES);
  const together = (name: "nulled" | "dropped"): number => rest.reduce((sum, file) => sum + file[name], 0);
  const others = describeCounts({ nulled: together("nulled"), dropped: together("dropped") });
  return [
    ...files.slice(0, SHOWN_FILES).flatMap(describeFile),
    ...(rest.length > 0 ? [`In ${rest.length} more ${rest.length === 1 ? "file" : "files"}, ${others}.`] : []),
    "The mode FAILFAST stops at the first, and a column _corrupt_record in the schema shows them all.",
  ].join("\n  ");
}

function describeFile(file: MalformedFile): string[] {
  const place = (line: number): string => `line ${line}${file.afterByte > 0 ? ` after byte ${file.afterByte}` : ""}`;
  return [
    `In ${file.path}, ${describeCounts(file)}. The first is at ${place(file.line)}.`,
    ...file.examples.map(({ line, fault }) => `  ${place(line)}: ${fault}`),
  ];
}

function describeCounts({ nulled, dropped }: Pick<PieceReport, "nulled" | "dropped">): string {
  const records = (count: number): string => `${count} malformed ${count === 1 ? "record was" : "records were"}`;
  return [
    ...(nulled > 0 ? [`${records(nulled)} read with null for what does not fit the schema`] : []),
    ...(dropped > 0 ? [`${records(dropped)} dropped`] : []),
  ].join(", and ");
}
