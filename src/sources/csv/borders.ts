/**
 * Where a piece's first record starts. The guess is its first line, which is wrong if that line is inside quotes.
 *
 * A line starts either outside quotes or inside them. Both are supposed, and both readings are followed to the border.
 * If they agree there, so does the previous piece, whichever is true. If not, the same is tried from further back, at
 * worst from the start of the file. So no task waits for another, and none reads a row that it must take back.
 */
import type { CsvFile } from "./csv-file.js";
import type { LineWindow } from "./line-window.js";
import { NEEDS_MORE, RecordEnds } from "./record-ends.js";

const FIRST_STEP_BACK = 16 * 1024;
const GROWTH = 8;
/** No encoding takes more for a byte of UTF-8, or for its mark. */
const MOST_BYTES_EACH = 4;

/** How many bytes of UTF-8, from the first line after the border, are not the following piece's to read. */
export async function overhangAt(csv: CsvFile, border: number): Promise<number> {
  if (border === 0) return csv.dataStart;
  const aboveData = (csv.dataStart + 1) * MOST_BYTES_EACH;
  if (border > aboveData && !(await hasQuoteInReach(csv, border))) return 0;
  for (let back = 0; ; back = Math.max(FIRST_STEP_BACK, back * GROWTH)) {
    const mayBeAboveData = border - back <= aboveData;
    const window = csv.window(mayBeAboveData ? 0 : border - back, border);
    try {
      const ends = new RecordEnds(csv.options);
      const starts = mayBeAboveData ? [csv.dataStart] : await possibleStarts(window, ends);
      const overhang = await agreedOverhang(window, ends, starts);
      if (overhang !== undefined) return overhang;
    } finally {
      await window.close();
    }
  }
}

/** Without one, no field can be open at the border. This finds that out without keeping what it reads. */
async function hasQuoteInReach(csv: CsvFile, border: number): Promise<boolean> {
  const { quote, quoteReach } = csv.options;
  const window = csv.window(border, border);
  try {
    for (let seen = 0; seen < quoteReach && !window.isLast; seen += window.bytes.length) {
      await window.slide(window.bytes.length);
      if (window.bytes.includes(quote)) return true;
    }
    return false;
  } finally {
    await window.close();
  }
}

async function possibleStarts(window: LineWindow, ends: RecordEnds): Promise<number[]> {
  let end: number | undefined;
  while ((end = ends.endFromInside(window, 0)) === NEEDS_MORE) await window.slide(0);
  return end === undefined ? [0] : [0, window.after(end)];
}

async function agreedOverhang(window: LineWindow, ends: RecordEnds, starts: number[]): Promise<number | undefined> {
  let [behind, ahead] = [Math.min(...starts), Math.max(...starts)];
  while (behind < window.rangeEnd) {
    const end = behind < window.bytes.length ? ends.endOf(window, behind) : NEEDS_MORE;
    if (end === NEEDS_MORE) {
      const passed = Math.min(behind, window.bytes.length);
      await window.slide(passed);
      [behind, ahead] = [behind - passed, ahead - passed];
    } else {
      const next = window.after(end);
      [behind, ahead] = behind === ahead ? [next, next] : [Math.min(next, ahead), Math.max(next, ahead)];
    }
  }
  return behind === ahead ? behind - window.rangeEnd : undefined;
}
