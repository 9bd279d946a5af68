/** What commands answer with. */
import { newAttribute } from "../plan/expr.js";
import type { Analyzed } from "../syntax/tree.js";
import { field, STRING, type DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";

/** A column is text unless it is given a type. */
export function answer(columns: readonly (string | [string, DataType])[], rows: Value[][]): Analyzed {
  const output = columns.map((column) =>
    newAttribute(typeof column === "string" ? field(column, STRING) : field(...column)),
  );
  return { plan: { kind: "local", output, rows } };
}

export const NO_ANSWER: Analyzed = answer([], []);

/** In a pattern, `*` is any text and `|` separates choices. Case does not count. */
export function matches(pattern: string | undefined, name: string): boolean {
  const text = name.toLowerCase();
  return (pattern ?? "*")
    .trim()
    .toLowerCase()
    .split("|")
    .some((choice) => {
      const [head, ...pieces] = choice.split("*");
      const tail = pieces.pop();
      if (tail === undefined) return text === head;
      let at = head.length;
      for (const piece of pieces) {
        const found = text.indexOf(piece, at);
        if (found < 0) return false;
        at = found + piece.length;
      }
      return text.startsWith(head) && text.slice(at).endsWith(tail);
    });
}
