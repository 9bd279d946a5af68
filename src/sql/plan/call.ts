/** Builds calls from DuckDB's SQL. Text gets into that SQL only as a literal, or through `raw`. */
import { BOOLEAN, STRING, type DataType } from "../types/data-type.js";
import { mapChildren, replace } from "./expr-tree.js";
import { literal, newId, type Call, type Expr, type Lambda, type Template, type Variable } from "./expr.js";

/** A piece of DuckDB's SQL. */
export class Sql {
  constructor(readonly pieces: Template) {}
}

export type SqlPart = Expr | Sql | number | bigint;

function piecesOf(part: SqlPart): Template {
  if (part instanceof Sql) return part.pieces;
  if (typeof part === "object") return [part];
  if (typeof part === "string") throw new TypeError("A string cannot be put into SQL. Use text() or raw().");
  return [part < 0 ? `(${part})` : String(part)];
}

/** An expression's SQL needs no parentheses around it. A nested piece of SQL is pasted as it is. */
export function sql(texts: TemplateStringsArray, ...parts: SqlPart[]): Sql {
  return new Sql(texts.flatMap((piece, index) => (index === 0 ? [piece] : [...piecesOf(parts[index - 1]), piece])));
}

/** Only for Firesteel's own words, never a user's. */
export function raw(words: string): Sql {
  return new Sql([words]);
}

export function joinSql(parts: readonly SqlPart[], separator: string = ", "): Sql {
  return new Sql(parts.flatMap((part, index) => (index === 0 ? piecesOf(part) : [separator, ...piecesOf(part)])));
}

export function text(value: string): Expr {
  return literal(value, STRING);
}

export interface CallOptions extends Pick<Call, "volatile" | "fold"> {
  /** By default, whether any argument is. */
  nullable?: boolean;
}

/**
 * `body` may mention an argument any number of times: a costly one is still computed once, before the body. So an
 * argument that must be computed only on some condition has to be mentioned just once.
 */
export function call(
  name: string,
  args: readonly Expr[],
  type: DataType,
  body: Sql | Expr,
  options: CallOptions = {},
): Call {
  const all: Expr[] = args.filter((arg) => arg.kind !== "lambda");
  const places = new Map(all.map((arg, index) => [arg, index]));
  const bound = new Set<number>();
  let { volatile } = options;
  const close = (expr: Expr): Expr => {
    if (!places.has(expr)) {
      if (expr.kind === "lambda") expr.params.forEach(({ id }) => bound.add(id));
      if ("volatile" in expr && expr.volatile) volatile = true;
      if (expr.kind === "call" || expr.kind === "js" || expr.kind === "lambda") return mapChildren(expr, close);
      if (expr.kind === "literal" || (expr.kind === "variable" && bound.has(expr.id))) return expr;
      places.set(expr, all.push(expr) - 1);
    }
    return { kind: "argument", index: places.get(expr) as number, type: expr.type, nullable: expr.nullable };
  };
  const closed = piecesOf(body).map((piece) => (typeof piece === "string" ? piece : close(piece)));
  const nullable = options.nullable ?? args.some((arg) => arg.nullable);
  return { kind: "call", name, args: all, body: closed, type, nullable, volatile, fold: options.fold };
}

/** Gives a piece of SQL a type, so that it can be the argument of another call. */
export function typed(type: DataType, body: Sql, nullable: boolean = true): Expr {
  return call("sql", [], type, body, { nullable });
}

export function newVariable(type: DataType, nullable: boolean = true): Variable {
  return { kind: "variable", id: newId(), type, nullable };
}

export function lambdaOf(params: readonly Variable[], body: Expr): Lambda {
  return { kind: "lambda", params, body, type: body.type, nullable: body.nullable };
}

/** A lambda for DuckDB's list functions. A body of plain SQL is not cast to any type. */
export function lambda(types: readonly DataType[], body: (...params: Variable[]) => Sql | Expr): Lambda {
  const params = types.map((type) => newVariable(type));
  const result = body(...params);
  // Boolean calls are the ones that get no cast.
  return lambdaOf(params, result instanceof Sql ? typed(BOOLEAN, result) : result);
}

/** A user's lambda, with `values` in place of its parameters. Values beyond those are ignored. */
export function applied({ params, body }: Lambda, ...values: Expr[]): Expr {
  const byId = new Map(params.map(({ id }, index) => [id, values[index]]));
  return replace(body, (part) => (part.kind === "variable" ? byId.get(part.id) : undefined));
}

/** Fails the query for any row that reaches it. The message's parts are joined as text. */
export function raise(errorClass: string, ...message: (string | Expr | Sql)[]): Sql {
  const parts = [`[${errorClass}] `, ...message].map((part) => (typeof part === "string" ? text(part) : part));
  return sql`error(concat(${joinSql(parts)}))`;
}
