/** What SHOW FUNCTIONS, DESCRIBE FUNCTION and the reference say of each function. */
import type { Common } from "./entry.js";
import { families } from "./registry.js";

export type Description = Pick<Common, "usage" | "summary">;

const differs: Description = { usage: "left, right", summary: "Whether two values differ." };

/** These have no entry, because the parser or the analyzer builds them. */
const LANGUAGE: Readonly<Record<string, Description>> = {
  "!=": differs,
  "<>": differs,
  "||": { usage: "left, right", summary: "Two texts, binaries or arrays, joined." },
  cast: { usage: "expr AS type", summary: "The value in another type." },
  try_cast: { usage: "expr AS type", summary: "The value in another type, or null if it has no such form." },
  when: { usage: "condition, result", summary: "One branch of a CASE." },
  grouping: { usage: "key", summary: "1 if the row's grouping set leaves the key out, else 0." },
  grouping_id: { usage: "[key, ...]", summary: "`grouping` of each key, as the bits of one number." },
  input_file_name: { usage: "", summary: "The URL of the row's file, or empty text if it has none." },
  input_file_block_start: { usage: "", summary: "0, since a file counts as one block; -1 if the row has no file." },
  input_file_block_length: { usage: "", summary: "The size of the row's file in bytes; -1 if it has none." },
  window: {
    usage: "time, duration[, slide[, offset]]",
    summary: "The `start` and `end` of each fixed span of time that a row falls in, to group by.",
  },
  session_window: {
    usage: "time, gap",
    summary: "The `start` and `end` of a run of rows no further apart than `gap`, to group by.",
  },
  range: { usage: "[start, ]end[, step[, partitions]]", summary: "In FROM: a table of whole numbers, named `id`." },
};

/** Entries that only other code calls by name. */
const INTERNAL = /^[.[]/;

/** By title, each sorted by name. */
export const describedFamilies: ReadonlyMap<string, readonly (readonly [string, Description])[]> = new Map(
  Object.entries({ ...families, "Parts of the language": LANGUAGE }).map(([title, family]) => [
    title,
    Object.entries<Description>(family)
      .filter(([name]) => !INTERNAL.test(name))
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  ]),
);

export const descriptions: ReadonlyMap<string, Description> = new Map([...describedFamilies.values()].flat());
