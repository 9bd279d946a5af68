/** Functions between numbers and formatted text. */
import { SqlError } from "../../../errors.js";
import { text } from "../../../plan/call.js";
import { literal, type Expr } from "../../../plan/expr.js";
import { jsFunction } from "../../../plan/js-function.js";
import {
  decimalType,
  INT,
  isFloating,
  isNumeric,
  MAX_PRECISION,
  STRING,
  type DataType,
} from "../../../types/data-type.js";
import { asDecimalType } from "../../casts/decimals.js";
import { isDatetime } from "../../casts/rules.js";
import { defineFunctions, type BoundFunction, type Context } from "../../entry.js";
import { requireConstant, wrongType } from "../../mistakes.js";
import { ANY, NUMERIC, typeClass } from "../../type-classes.js";
import { asDecimal } from "../rounding.js";
import { formatDouble, formatExact, readDecimalFormat, withPlaces, type DecimalFormat } from "./decimal-format.js";
import { pictured, pictureParser, readPicture } from "./picture.js";

const parseInJs = jsFunction("to_number", ({ format, isTry }: { format: string; isTry: boolean }) => {
  const parse = pictureParser(readPicture(format));
  return (written: string) => {
    const value = parse(written);
    if (value !== null || isTry) return value;
    throw new SqlError(
      "INVALID_FORMAT.MISMATCH_INPUT",
      `'${written}' is no number of the format '${format}'. Use try_to_number to get null.`,
    );
  };
});

function toNumber(isTry: boolean): BoundFunction {
  return {
    summary: `Reads a decimal by a format such as '$9,990.00S'${isTry ? "; null if the text does not match" : ""}.`,
    usage: "expr, fmt",
    args: [STRING, STRING],
    bind([written, formatArg], { name }) {
      const format = requireConstant(formatArg, name, "format") as string | null;
      if (format === null) return literal(null, decimalType(10, 0));
      const { precision, scale } = readPicture(format);
      if (precision > MAX_PRECISION) {
        throw new SqlError(
          "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
          `The format of \`${name}\` has ${precision} digits, but a decimal has at most ${MAX_PRECISION}. Shorten it.`,
        );
      }
      const result = parseInJs(decimalType(precision, scale), [written], { format, isTry });
      return { ...result, nullable: isTry || written.nullable };
    },
  };
}

const writeInJs = jsFunction("to_char", ({ format, scale }: { format: string; scale: number }) => {
  const picture = readPicture(format);
  return (unscaled: bigint) => pictured(unscaled, scale, picture);
});

function bytesAsText(bytes: Expr, formatArg: Expr, { name, call }: Context): Expr {
  const format = requireConstant(formatArg, name, "format", "NON_FOLDABLE_ARGUMENT") as string | null;
  const encoding = format?.toLowerCase().trim();
  if (encoding === "base64" || encoding === "hex") return call(encoding, bytes);
  if (encoding === "utf-8") return call("decode", bytes, text(encoding));
  throw new SqlError(
    "INVALID_PARAMETER_VALUE.BINARY_FORMAT",
    `\`${name}\` cannot write bytes as '${format}'. Give 'base64', 'hex' or 'utf-8'.`,
  );
}

const toChar: BoundFunction = {
  summary:
    "Writes a number by a format such as '$9,990.00S', a time by a pattern, or bytes as 'hex', 'base64' or 'utf-8'.",
  usage: "expr, fmt",
  args: [ANY, STRING],
  label(labels, _, [{ type }]) {
    if (type.kind !== "binary") return `${isDatetime(type) ? "date_format" : "to_char"}(${labels.join(", ")})`;
    const encoding = labels[1].toLowerCase().trim();
    return encoding === "utf-8" ? `decode(${labels.join(", ")})` : `${encoding}(${labels[0]})`;
  },
  bind([given, formatArg], context) {
    if (isDatetime(given.type)) return context.call("date_format", given, formatArg);
    if (given.type.kind === "binary") return bytesAsText(given, formatArg, context);
    if (!NUMERIC.accept(given.type, context.settings)) {
      throw wrongType(context.name, 0, "a number, a date, a timestamp or bytes", given.type);
    }
    const format = requireConstant(formatArg, context.name, "format") as string | null;
    if (format === null) return literal(null, STRING);
    readPicture(format);
    const value = asDecimal(given, context);
    return {
      ...writeInJs(STRING, [value], { format, scale: asDecimalType(value.type).scale }),
      nullable: value.nullable,
    };
  },
};

const formatInJs = jsFunction("format_number", (type: DataType) => {
  let last: { given: number | string; format: DecimalFormat } | undefined;
  return (value: number | bigint, given: number | string) => {
    if (typeof given === "number" && given < 0) return null;
    if (last?.given !== given) {
      last = { given, format: typeof given === "number" ? withPlaces(given) : readDecimalFormat(given || "#,##0") };
    }
    if (isFloating(type)) return formatDouble(value as number, last.format);
    return formatExact({ unscaled: BigInt(value), scale: asDecimalType(type).scale }, last.format);
  };
});

export const numberTextFunctions = defineFunctions({
  to_number: toNumber(false),
  try_to_number: toNumber(true),
  to_char: toChar,
  to_varchar: toChar,
  format_number: {
    summary: "Writes a number with commas and so many digits after the point, or by a pattern such as '#,##0.0#'.",
    usage: "expr, 'digitsOrPattern'",
    args: [
      typeClass("NUMERIC", isNumeric, INT),
      typeClass("(INT or STRING)", ({ kind }) => kind === "int" || kind === "string", INT),
    ],
    bind: (args) => formatInJs(STRING, args, args[0].type),
  },
});
