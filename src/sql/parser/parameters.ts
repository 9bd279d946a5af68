/** `:name` and `?`. */
import type { Syntax } from "../syntax/tree.js";
import type { Cursor } from "./cursor.js";

export function parameter(input: Cursor): Syntax {
  const first = input.next();
  const { bindings } = input;
  const name = first.key === ":" ? input.next().value : undefined;
  const bound =
    "get" in bindings ? bindings.get(name ?? "?") : name === undefined ? bindings[input.nextParameter++] : undefined;
  const remedy = name === undefined ? "an array with a value for each `?`" : `{ ${name}: value }`;
  return bound ?? input.reject("UNBOUND_SQL_PARAMETER", `This parameter has no value. Pass ${remedy} to sql().`, first);
}

export function seesParameter(input: Cursor, ahead: number = 0): boolean {
  const { key } = input.peek(ahead);
  return key === "?" || (key === ":" && input.peek(ahead + 1).kind === "word");
}
