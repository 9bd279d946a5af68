/** What a task found in one piece of a file. The driver adds these up for each action. */
export interface PieceReport {
  readonly path: string;
  /** In bytes. A file's pieces meet at these offsets. */
  readonly start: number;
  readonly end: number;
  /** Set once the piece has been read to its end, so that the lines of later pieces can be numbered. */
  lines?: number;
  /** Set where it is known without the earlier pieces. */
  readonly linesBefore?: number;
  /** Records that were kept, with null for what did not fit. */
  nulled: number;
  dropped: number;
  /** The line of the first of either. Lines are counted from 0 in the piece. */
  firstLine?: number;
  readonly examples: { line: number; fault: string }[];
}
