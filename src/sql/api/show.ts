/** What `show` prints, character for character as in Spark. */
import { shownText } from "../functions/casts/to-text.js";
import type { FunctionEntry } from "../functions/entry.js";
import { ANY } from "../functions/type-classes.js";
import { aliasOf } from "../syntax/build.js";
import type { Frame } from "./frame-handle.js";
import { valueSyntax } from "./operands.js";

export interface Layout {
  readonly numRows: number;
  /** The most characters of a cell. With 0, cells are whole and aligned left. */
  readonly truncate: number;
  readonly vertical: boolean;
}

const SHOWN: FunctionEntry = {
  summary: "A cell's text.",
  usage: "expr",
  args: [ANY],
  bind: ([value], context) => shownText(value, context),
};
const LEAST_WIDTH = 3;
/** Characters that take two columns of a terminal. */
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;
const CONTROLS = new Map(
  Object.entries({ "\n": "n", "\r": "r", "\t": "t", "\f": "f", "\b": "b", "\v": "v", "\x07": "a" }),
);

const widthOf = (text: string): number => text.length + (text.match(WIDE)?.length ?? 0);
const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), LEAST_WIDTH);
const padding = (text: string, width: number): string => " ".repeat(width - widthOf(text));
const escaped = (text: string): string =>
  text.replace(/\p{Cc}/gu, (sign) => (CONTROLS.has(sign) ? `\\${CONTROLS.get(sign)}` : sign));

function truncated(text: string, most: number): string {
  if (most <= 0 || text.length <= most) return text;
  return most < 4 ? text.slice(0, most) : `${text.slice(0, most - 3)}...`;
}

function table(names: string[], rows: string[][], alignsRight: boolean): string[] {
  const widths = names.map((name, index) => widest([name, ...rows.map((row) => row[index])]));
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const cell = (text: string, index: number): string =>
    alignsRight ? padding(text, widths[index]) + text : text + padding(text, widths[index]);
  const line = (cells: string[]): string => `|${cells.map(cell).join("|")}|`;
  return [rule, line(names), rule, ...rows.map(line), rule];
}

function records(names: string[], rows: string[][]): string[] {
  const [left, right] = [widest(names), widest(rows.flat())];
  return rows.flatMap((row, index) => [
    `-RECORD ${index}`.padEnd(left + right + 5, "-"),
    ...row.map((text, at) => ` ${names[at]}${padding(names[at], left)} | ${text}${padding(text, right)} `),
  ]);
}

export function shownCells(source: Frame): Frame {
  return source.select(
    source.columns.map((column) => aliasOf({ kind: "call", name: "show", entry: SHOWN, args: [column] }, "cell")),
  );
}

/** A table whose cells are whole. */
export function tableText(names: string[], rows: string[][]): string {
  const cells = rows.map((row) => row.map(escaped));
  return table(names.map(escaped), cells, false).join("\n");
}

export async function showString(source: Frame, { numRows, truncate, vertical }: Layout): Promise<string> {
  const texts = shownCells(source.derive({ kind: "limit", input: source.query, count: valueSyntax(numRows + 1) }));
  const { runner, settings } = source.session;
  const found = await runner.collect(texts.analyzed.plan, settings, "show");
  const rows = found.slice(0, numRows).map((row) => row.map((cell) => truncated(escaped(cell as string), truncate)));
  const names = source.output.map(({ name }) => escaped(name));
  if (vertical && rows.length === 0) return "(0 rows)";
  const lines = vertical ? records(names, rows) : table(names, rows, truncate > 0);
  const hasMore = found.length > numRows;
  return [...lines, hasMore ? `only showing top ${numRows} ${numRows === 1 ? "row" : "rows"}` : ""].join("\n");
}
