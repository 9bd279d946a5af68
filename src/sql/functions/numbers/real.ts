/** Functions from doubles to a double. Outside its domain DuckDB fails, where Spark gives NaN or null. */
import { call, raw, sql, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { DAY_TIME, DOUBLE, YEAR_MONTH } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { oneOf } from "../type-classes.js";

const NAN = literal(NaN, DOUBLE);

function logarithm(of: (x: number) => number): (x: number) => number | null {
  return (x) => (x <= 0 ? null : of(x));
}

/** What constants, and the functions that DuckDB lacks, are computed with. */
const COMPUTE = {
  acos: Math.acos,
  acosh: Math.acosh,
  asin: Math.asin,
  asinh: Math.asinh,
  atan: Math.atan,
  atan2: (y, x) => Math.atan2(y + 0, x + 0),
  atanh: Math.atanh,
  cbrt: Math.cbrt,
  cos: Math.cos,
  cosh: Math.cosh,
  cot: (x) => 1 / Math.tan(x),
  csc: (x) => 1 / Math.sin(x),
  degrees: (x) => x * (180 / Math.PI),
  exp: Math.exp,
  expm1: Math.expm1,
  hypot: Math.hypot,
  ln: logarithm(Math.log),
  log: (base, x) => (base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base)),
  log10: logarithm(Math.log10),
  log1p: (x) => (x <= -1 ? null : Math.log1p(x)),
  log2: logarithm((x) => Math.log(x) / Math.LN2),
  power: Math.pow,
  radians: (x) => x * (Math.PI / 180),
  rint: (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
  sec: (x) => 1 / Math.cos(x),
  signum: (x) => Math.sign(Number(x)),
  sin: Math.sin,
  sinh: Math.sinh,
  sqrt: Math.sqrt,
  tan: Math.tan,
  tanh: Math.tanh,
} satisfies Record<string, (x: number, y: number) => number | null>;

type Name = keyof typeof COMPUTE;
type Unary = (x: Expr) => Sql;

const computeInJs = jsFunction("real", (name: Name) => COMPUTE[name]);

function capitals(labels: readonly string[], name: string): string {
  return `${name.toUpperCase()}(${labels.join(", ")})`;
}

function real(name: Name, summary: string, duckdb?: (...args: Expr[]) => Sql, usage: string = "expr"): BoundFunction {
  const compute: (...args: number[]) => number | null = COMPUTE[name];
  return {
    summary,
    usage,
    args: usage.split(",").map(() => DOUBLE),
    label: capitals,
    bind: (args) =>
      call(name, args, DOUBLE, duckdb?.(...args) ?? computeInJs(DOUBLE, args, name), {
        nullable: usage === "expr" || name === "log" || undefined,
        fold: (...values) => (values.includes(null) ? null : compute(...(values as number[]))),
      }),
  };
}

function inLowerCase(entry: BoundFunction): BoundFunction {
  return { ...entry, label: undefined };
}

function native(name: Name): Unary {
  return (x) => sql`${raw(name)}(${x})`;
}

function ofFinite(name: Name): Unary {
  return (x) => sql`CASE WHEN isinf(${x}) THEN ${NAN} ELSE ${native(name)(x)} END`;
}

function ofUnit(name: Name): Unary {
  return (x) => sql`CASE WHEN abs(${x}) > 1 THEN ${NAN} ELSE ${native(name)(x)} END`;
}

function ofPositive(name: Name): Unary {
  return (x) => sql`CASE WHEN ${x} > 0 THEN ${native(name)(x)} END`;
}

function reciprocal(name: Name): Unary {
  return (x) => sql`1 / ${ofFinite(name)(x)}`;
}

function times(factor: number): Unary {
  return (x) => sql`${x} * ${literal(factor, DOUBLE)}`;
}

const lnSql = ofPositive("ln");

function powerSql(base: Expr, exponent: Expr): Sql {
  const plain = sql`pow(${base}, ${exponent})`;
  if (exponent.kind === "literal" && Number.isFinite(exponent.value)) return plain;
  return sql`CASE WHEN abs(${base}) = 1 AND NOT isfinite(${exponent}) THEN ${NAN} ELSE ${plain} END`;
}

function constant(value: number, summary: string): BoundFunction {
  return { summary, usage: "", args: [], label: capitals, bind: () => literal(value, DOUBLE) };
}

const ln = real("ln", "The natural logarithm; null unless the number is positive.", lnSql);
const log = real("log", "", (base, x) => sql`${lnSql(x)} / ${lnSql(base)}`, "base, expr");
const power = real("power", "The base raised to the exponent.", powerSql, "base, exponent");
const signum: BoundFunction = {
  ...real(
    "signum",
    "-1, 0 or 1, as the number or interval is negative, zero or positive.",
    (x) => sql`CASE WHEN ${x} = 0 OR isnan(${x}) THEN ${x} ELSE sign(${x}) END`,
  ),
  args: [oneOf(DOUBLE, YEAR_MONTH, DAY_TIME)],
};

export const realFunctions = defineFunctions({
  acos: real("acos", "The inverse cosine, in radians.", ofUnit("acos")),
  acosh: real("acosh", "The inverse hyperbolic cosine."),
  asin: real("asin", "The inverse sine, in radians.", ofUnit("asin")),
  asinh: real("asinh", "The inverse hyperbolic sine."),
  atan: real("atan", "The inverse tangent, in radians.", native("atan")),
  atan2: real("atan2", "The angle of the point (x, y), in radians.", (y, x) => sql`atan2(${y} + 0, ${x} + 0)`, "y, x"),
  atanh: real("atanh", "The inverse hyperbolic tangent."),
  cbrt: real("cbrt", "The cube root."),
  cos: real("cos", "The cosine of an angle in radians.", ofFinite("cos")),
  cosh: real("cosh", "The hyperbolic cosine.", native("cosh")),
  cot: real("cot", "The cotangent of an angle in radians.", reciprocal("tan")),
  csc: real("csc", "The cosecant of an angle in radians.", reciprocal("sin")),
  degrees: real("degrees", "An angle in radians, as degrees.", times(180 / Math.PI)),
  e: constant(Math.E, "Euler's number."),
  exp: real("exp", "Euler's number raised to the value.", native("exp")),
  expm1: real("expm1", "exp(expr) - 1, precise near zero."),
  hypot: real("hypot", "The length of the vector (x, y).", undefined, "x, y"),
  ln: inLowerCase(ln),
  log: {
    summary: "The logarithm to a base, by default the natural one; null unless both are positive.",
    usage: "[base, ]expr",
    args: [DOUBLE, DOUBLE],
    optional: 1,
    label: (labels, name) => capitals(labels.length === 1 ? ["E()", ...labels] : labels, name),
    bind: (args, ...rest) => (args.length === 1 ? ln : log).bind(args, ...rest),
  },
  log10: real("log10", "The logarithm to base 10; null unless the number is positive.", ofPositive("log10")),
  log1p: real("log1p", "ln(1 + expr), precise near zero."),
  log2: real("log2", "The logarithm to base 2; null unless the number is positive.", (x) => sql`${lnSql(x)} / ln(2)`),
  pi: constant(Math.PI, "The ratio of a circle's circumference to its diameter."),
  pow: inLowerCase(power),
  power,
  radians: real("radians", "An angle in degrees, as radians.", times(Math.PI / 180)),
  rint: inLowerCase(real("rint", "The nearest whole number, as a double. A half goes to the even one.")),
  sec: real("sec", "The secant of an angle in radians.", reciprocal("cos")),
  sign: inLowerCase(signum),
  signum,
  sin: real("sin", "The sine of an angle in radians.", ofFinite("sin")),
  sinh: real("sinh", "The hyperbolic sine.", native("sinh")),
  sqrt: real("sqrt", "The square root.", (x) => sql`CASE WHEN ${x} < 0 THEN ${NAN} ELSE sqrt(${x}) END`),
  tan: real("tan", "The tangent of an angle in radians.", ofFinite("tan")),
  tanh: real("tanh", "The hyperbolic tangent.", native("tanh")),
});
