import { placingErrors, SqlError } from "../../errors.js";
import { writtenCast } from "../../functions/casts/cast.js";
import { intervalLiteral, temporalLiteral } from "../../functions/temporal/literals.js";
import { literal } from "../../plan/expr.js";
import { checkSize } from "../../syntax/limits.js";
import type { Syntax } from "../../syntax/tree.js";
import { isNested, typeName, typeSql } from "../../types/data-type.js";
import { boundColumn, derived, type Bound } from "../bound.js";
import { overKeys, type Site, type SyntaxOf } from "../site.js";
import { bindCall } from "./calls.js";
import { bindField } from "./fields.js";
import { boundLiteral } from "./literals.js";
import { bindReference } from "./names.js";
import { bindSubquery } from "./subqueries.js";

export function bind(syntax: Syntax, site: Site): Bound {
  return placingErrors(syntax.position, () => {
    const bound = bindByKind(syntax, site);
    checkSize(bound.expr);
    return overKeys(bound, site);
  });
}

function bindByKind(syntax: Syntax, site: Site): Bound {
  const { context, settings } = site.analysis;
  switch (syntax.kind) {
    case "literal":
      return boundLiteral({ ...literal(syntax.value, syntax.type), isProgramDate: syntax.isProgramDate }, context);
    case "temporal":
      return boundLiteral(temporalLiteral(syntax.type, syntax.text, settings), context);
    case "interval":
      return boundLiteral(intervalLiteral(syntax.interval, settings), context);
    case "name":
    case "attribute":
      return bindReference(syntax, site);
    case "ordinal":
      return bindOrdinal(syntax, site);
    case "field":
      return bindField(bind(syntax.expr, site), syntax.name, site);
    case "cast":
      return bindCast(syntax, site);
    case "alias":
      return bindAlias(syntax, site);
    case "call":
      return bindCall(syntax, site);
    case "subquery":
      return bindSubquery(syntax, site);
    case "star":
      throw new SqlError(
        "INVALID_USAGE_OF_STAR_OR_REGEX",
        "`*` may stand only in a select list, or as a function's arguments. Name a column.",
      );
    case "lambda":
      throw new SqlError(
        "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION",
        "A lambda may stand only as the argument of a function such as `transform`.",
      );
    case "sort":
      throw new SqlError(
        "UNSUPPORTED_EXPR_FOR_OPERATOR",
        "A sort direction may stand only where rows are sorted. Leave it out here.",
      );
  }
}

function bindOrdinal({ place, position }: SyntaxOf<"ordinal">, { scope: { columns } }: Site): Bound {
  if (place >= 1 && place <= columns.length) return boundColumn(columns[place - 1], undefined, position);
  throw new SqlError(
    "GROUP_BY_POS_OUT_OF_RANGE",
    `GROUP BY ${place} refers to no column: the input has 1 to ${columns.length}.`,
  );
}

function bindCast({ expr, type, isTry }: SyntaxOf<"cast">, site: Site): Bound {
  const value = bind(expr, site);
  const word = isTry ? "TRY_CAST" : "CAST";
  const result = writtenCast(value.expr, type, isTry, site.analysis.context);
  const label = (): string => (isNested(type) ? value.label() : `${word}(${value.label()} AS ${typeSql(type)})`);
  const keepsName = value.column !== undefined || expr.kind === "alias";
  return {
    ...derived(result, `${word} ${typeName(type)}`, [value], label),
    title: keepsName ? value.title : undefined,
  };
}

function bindAlias({ expr, names, metadata }: SyntaxOf<"alias">, site: Site): Bound {
  const value = bind(expr, site);
  if (names.length !== 1) {
    throw new SqlError(
      "MULTI_ALIAS_WITHOUT_GENERATOR",
      `\`${value.label()}\` is one column, but is given ${names.length} names. Only a generator takes several.`,
    );
  }
  const [name] = names;
  const label = (): string => `${value.label()} AS ${name}`;
  return { ...value, label, name, title: name, column: undefined, metadata: metadata ?? value.metadata };
}
