/** The conversions of java.util.Formatter. */
import { SqlError, unsupported } from "../../errors.js";
import { jsFunction } from "../../plan/js-function.js";
import { isFloating, isIntegral, isNested, STRING, typeSql, type DataType } from "../../types/data-type.js";
import { decimalText, type Value } from "../../types/value.js";
import { defineFunctions, type FunctionEntry } from "../entry.js";
import { ANY } from "../type-classes.js";

interface Conversion {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly letter: string;
}

interface Operand {
  readonly type: DataType;
  readonly value: Value;
  /** As CAST AS STRING gives it, for types whose value does not show that. */
  readonly text: Value;
}

const SPECIFIER = /%(\d+\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?([a-zA-Z%]?)/g;
const BITS = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

function badFormat(problem: string, subclass: string = "FORMAT"): SqlError {
  return new SqlError(`INVALID_PARAMETER_VALUE.${subclass}`, `The format of \`format_string\` ${problem}.`);
}

/** `digits` times ten to the `exponent`. Java rounds these shortest digits half up, and not the exact binary value. */
interface Magnitude {
  readonly digits: bigint;
  readonly exponent: number;
}

function magnitudeOf({ type, value }: Operand): Magnitude {
  if (type.kind === "decimal") return { digits: BigInt(String(value).replace("-", "")), exponent: -type.scale };
  const [mantissa, power] = Math.abs(value as number)
    .toExponential()
    .split("e");
  const digits = mantissa.replace(".", "");
  return { digits: BigInt(digits), exponent: Number(power) - digits.length + 1 };
}

function fixed({ digits, exponent }: Magnitude, places: number): string {
  const shift = exponent + places;
  const unit = 10n ** BigInt(Math.abs(shift));
  return decimalText(shift >= 0 ? digits * unit : (digits + unit / 2n) / unit, places);
}

function scientific({ digits, exponent }: Magnitude, places: number): { text: string; power: number } {
  let power = digits === 0n ? 0 : exponent + String(digits).length - 1;
  if (fixed({ digits, exponent: exponent - power }, places).startsWith("10")) power++;
  const suffix = `e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
  return { text: fixed({ digits, exponent: exponent - power }, places) + suffix, power };
}

function fraction(operand: Operand, conversion: Conversion): string {
  const { value } = operand;
  const { letter, flags, precision = 6 } = conversion;
  const isNegative = (value as number) < 0 || Object.is(value, -0);
  if (Number.isNaN(value)) return "NaN";
  if (value === Infinity || value === -Infinity) return signed("Infinity", isNegative, { ...conversion, width: 0 });
  const magnitude = magnitudeOf(operand);
  if (letter === "e") return signed(scientific(magnitude, precision).text, isNegative, conversion);
  if (letter === "f") {
    return signed(
      fixed(magnitude, precision) + (precision === 0 && flags.includes("#") ? "." : ""),
      isNegative,
      conversion,
    );
  }
  const significant = Math.max(1, precision);
  const { text, power } = scientific(magnitude, significant - 1);
  return signed(
    power < -4 || power >= significant ? text : fixed(magnitude, significant - 1 - power),
    isNegative,
    conversion,
  );
}

function signed(digits: string, isNegative: boolean, { flags, width }: Conversion): string {
  const grouped = flags.includes(",")
    ? digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","))
    : digits;
  const plus = flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  const [before, after] = !isNegative ? [plus, ""] : flags.includes("(") ? ["(", ")"] : ["-", ""];
  return before + grouped.padStart(flags.includes("0") ? width - before.length - after.length : 0, "0") + after;
}

function whole(value: bigint, bits: number, conversion: Conversion): string {
  const { letter, flags, width } = conversion;
  if (letter === "d") return signed(String(value < 0n ? -value : value), value < 0n, conversion);
  if (letter === "c") return String.fromCodePoint(Number(value));
  const prefix = !flags.includes("#") ? "" : letter === "x" ? "0x" : "0";
  const digits = BigInt.asUintN(bits, value).toString(letter === "x" ? 16 : 8);
  return prefix + digits.padStart(flags.includes("0") ? width - prefix.length : 0, "0");
}

function converted(operand: Operand, conversion: Conversion): string {
  const { type, value, text } = operand;
  const { letter, precision } = conversion;
  if (letter === "b") return String(value !== null && value !== false).slice(0, precision);
  if (letter === "s" || value === null) return String(text ?? value).slice(0, precision);
  // Spark hands Java the number that it keeps for a date or a time.
  const counted = typeof value === "bigint" ? 64 : 32;
  const isCount = ["date", "timestamp", "timestamp_ntz", "yearMonth", "dayTime"].includes(type.kind);
  if ("doxc".includes(letter) && (isIntegral(type) || isCount)) {
    return whole(BigInt(value as number), isIntegral(type) ? BITS[type.kind] : counted, conversion);
  }
  if ("efg".includes(letter) && (isFloating(type) || type.kind === "decimal")) return fraction(operand, conversion);
  throw badFormat(`has %${letter} for a value of type ${typeSql(type)}. Cast the value, or use %s`);
}

function formatted(format: string, operands: readonly Operand[]): string {
  let [next, last] = [0, -1];
  return format.replace(SPECIFIER, (written: string, ...parts: (string | undefined)[]) => {
    const [place, flags = "", width = "0", precision, given = ""] = parts;
    const letter = given.toLowerCase();
    if (given === "n") return "\n";
    if (/[aht]/.test(letter))
      throw unsupported(`%${given} in \`format_string\``, "Convert the value first, and use %s.");
    if (!/[%bscdoxefg]/.test(letter))
      throw badFormat(`has ${written}, which is no conversion. Write %% for a percent sign`);
    if (place === "0$") throw badFormat("counts its values from %1$, but has %0$", "ZERO_INDEX");
    let text = "%";
    if (letter !== "%") {
      last = flags.includes("<") ? last : place ? parseInt(place) - 1 : next++;
      if (!operands[last]) throw badFormat(`has no value for ${written}. Pass one for each conversion`);
      const places = precision === undefined ? undefined : Number(precision);
      text = converted(operands[last], { flags, width: Number(width), precision: places, letter });
    }
    const cased = given === letter ? text : text.toUpperCase();
    return flags.includes("-") ? cased.padEnd(Number(width)) : cased.padStart(Number(width));
  });
}

/** After the format come the values, then their texts. */
const formatInJs = jsFunction<DataType[]>(
  "format_string",
  (types) =>
    (format: string | null, ...values: Value[]) => {
      let nextText = types.length;
      const operands = types.map((type, at) => ({
        type,
        value: values[at],
        text: needsText(type) ? values[nextText++] : null,
      }));
      return format && formatted(format, operands);
    },
  { seesNulls: true },
);

function needsText(type: DataType): boolean {
  return isFloating(type) || isNested(type) || ["decimal", "binary", "interval"].includes(type.kind);
}

const formatString: FunctionEntry = {
  summary: "Puts values into a format as Java's `printf` does.",
  usage: "'strfmt', obj, ...",
  args: [STRING],
  rest: ANY,
  bind([format, ...values], context) {
    const texts = values.filter(({ type }) => needsText(type)).map((value) => context.cast(value, STRING));
    const types = values.map(({ type }) => type);
    return { ...formatInJs(STRING, [format, ...values, ...texts], types), nullable: format.nullable };
  },
};

export const printfFunctions = defineFunctions({ format_string: formatString, printf: formatString });
