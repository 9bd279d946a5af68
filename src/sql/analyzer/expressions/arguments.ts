/** From a call as it was written to its function and its arguments. */
import { nearestName } from "../../../config/suggestions.js";
import { SqlError } from "../../errors.js";
import type { FunctionEntry, OpenLambda } from "../../functions/entry.js";
import { builtInFunctions } from "../../functions/registry.js";
import { refusalOf } from "../../functions/unsupported.js";
import type { CallSyntax, Syntax } from "../../syntax/tree.js";
import { INT, STRING } from "../../types/data-type.js";
import type { Bound } from "../bound.js";
import type { SqlFunction } from "../environment.js";
import { sameName } from "../scope.js";
import type { Site, Surroundings, SyntaxOf } from "../site.js";
import { bindAll } from "./stars.js";

/** Their names, with the defaults of those that may be skipped. */
type Parameters = Record<string, Syntax | string | null | undefined>;

/** Spark names those of no other built-in function. */
const PARAMETERS: readonly (readonly [RegExp, Parameters])[] = [
  [/^(pos)?explode(_outer)?$/, { collection: undefined }],
  [/^inline(_outer)?$/, { input: undefined }],
  [/^mask$/, { str: undefined, upperChar: "X", lowerChar: "x", digitChar: "n", otherChar: null }],
];

const OPERATOR = /^(\W+|and|or|not|div|case|isnull|isnotnull)$/;

const VARIABLE_LABEL = "namedlambdavariable()";

export function findFunction(call: CallSyntax, { analysis }: Surroundings): FunctionEntry | undefined {
  const name = call.name.toLowerCase();
  const own = call.entry ?? analysis.environment.functions.get(name) ?? analysis.environment.definedFunction?.(name);
  return own?.kind === "sql" ? undefined : (own ?? builtInFunctions.get(name));
}

export function findSqlFunction(call: CallSyntax, { analysis }: Surroundings): SqlFunction | undefined {
  const defined = call.entry ? undefined : analysis.environment.definedFunction?.(call.name.toLowerCase());
  return defined?.kind === "sql" ? defined : undefined;
}

export function unknownFunction({ name }: CallSyntax, { analysis }: Surroundings): SqlError {
  const refused = refusalOf(name);
  if (refused) return refused;
  const words = [...analysis.environment.functions.keys(), ...builtInFunctions.keys()].filter((known) =>
    /^\w/.test(known),
  );
  const nearest = nearestName(name, words, Math.min(3, Math.floor(name.length / 2)));
  const remedy = nearest ? `Did you mean \`${nearest}\`?` : "SHOW FUNCTIONS lists those that there are.";
  return new SqlError("UNRESOLVED_ROUTINE", `There is no function \`${name}\`. ${remedy}`);
}

export function refuseSyntax(call: CallSyntax, what: string): SqlError {
  return new SqlError(
    "INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX",
    `\`${call.name}\` does not take ${what}. Leave it out.`,
  );
}

export function inPosition({ name, args, argNames }: CallSyntax, defined?: Parameters): readonly Syntax[] {
  const firstNamed = argNames?.findIndex((given) => given !== undefined) ?? -1;
  if (!argNames || firstNamed < 0) return args;
  const parameters = defined ?? PARAMETERS.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1];
  if (!parameters)
    throw new SqlError("NAMED_PARAMETERS_NOT_SUPPORTED", `\`${name}\` takes no named arguments. Give them in order.`);
  const names = Object.keys(parameters);
  const placed = args.slice(0, firstNamed);
  for (let at = firstNamed; at < args.length; at++) {
    const given = argNames[at];
    if (given === undefined)
      throw new SqlError(
        "UNEXPECTED_POSITIONAL_ARGUMENT",
        `An argument of \`${name}\` without a name follows a named one. Move it ahead.`,
      );
    const place = names.findIndex((known) => known.toLowerCase() === given.toLowerCase());
    if (place < 0)
      throw new SqlError(
        "UNRECOGNIZED_PARAMETER_NAME",
        `\`${name}\` has no parameter \`${given}\`. It has: ${names.join(", ")}.`,
      );
    if (placed[place])
      throw new SqlError(
        "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT",
        `\`${name}\` is given \`${given}\` twice. Give it once.`,
      );
    placed[place] = args[at];
  }
  return names.map((parameter, place): Syntax => {
    const value = parameters[parameter];
    if (placed[place]) return placed[place];
    if (value && typeof value === "object") return value;
    if (value !== undefined) return { kind: "literal", value, type: STRING };
    throw new SqlError("REQUIRED_PARAMETER_NOT_FOUND", `\`${name}\` needs a value for \`${parameter}\`.`);
  });
}

export interface Arguments {
  readonly values: Bound[];
  readonly lambdas: OpenLambda[];
  /** Filled as the function binds its lambdas. */
  readonly bodies: Bound[];
}

export function bindArguments(call: CallSyntax, site: Site): Arguments {
  const args = countsRows(call) ? [{ kind: "literal", value: 1, type: INT } as const] : inPosition(call);
  const bodies: Bound[] = [];
  const lambdas = args
    .filter((arg) => arg.kind === "lambda")
    .map((syntax, index) => openLambda(syntax, site, (body) => (bodies[index] = body)));
  const plain = args.filter((arg) => arg.kind !== "lambda");
  const takesStars = !OPERATOR.test(call.name);
  return {
    values: takesStars ? bindAll(plain, site) : plain.map((arg) => site.analysis.bind(arg, site)),
    lambdas,
    bodies,
  };
}

function countsRows({ name, args, distinct }: CallSyntax): boolean {
  const [star] = args;
  if (args.length !== 1 || star.kind !== "star" || star.except || distinct || name.toLowerCase() !== "count")
    return false;
  if (star.qualifier.length === 0) return true;
  throw new SqlError(
    "INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT",
    "`count` does not take a table's `.*`. Use count(*) for all rows, or name the columns that must not be null.",
  );
}

function openLambda({ params, body }: SyntaxOf<"lambda">, site: Site, onBound: (body: Bound) => void): OpenLambda {
  const { variables: around = [], analysis } = site;
  if (params.some((name, at) => params.slice(0, at).some((other) => sameName(name, other, analysis.settings)))) {
    throw new SqlError(
      "INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES",
      `The lambda's parameters (${params.join(", ")}) repeat a name. Rename one.`,
    );
  }
  return {
    arity: params.length,
    bind(exprs) {
      if (exprs.length !== params.length) {
        throw new SqlError(
          "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH",
          `The lambda has ${params.length} parameters, but must have ${exprs.length}.`,
        );
      }
      const variables = params.map((name, at): Bound => ({
        expr: exprs[at],
        name,
        signature: `$${around.length + at}`,
        uses: 0,
        label: () => VARIABLE_LABEL,
      }));
      const bound = analysis.bind(body, { ...site, variables: [...variables, ...around] });
      onBound({
        ...bound,
        label: () => `lambdafunction(${[bound.label(), ...params.map(() => VARIABLE_LABEL)].join(", ")})`,
      });
      return bound.expr;
    },
  };
}
