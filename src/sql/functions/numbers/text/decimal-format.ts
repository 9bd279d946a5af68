/** The patterns of java.text.DecimalFormat, such as `#,##0.00`, in the US locale. */
import { SqlError, unsupported } from "../../../errors.js";
import { decimalText } from "../../../types/value.js";
import { magnitude, parseDigits, rescale, tenTo, type Digits } from "../../casts/decimals.js";

type Affixes = readonly [prefix: string, suffix: string];

export interface DecimalFormat {
  readonly positive: Affixes;
  readonly negative: Affixes;
  readonly multiplier: number;
  readonly groupSize: number;
  readonly leastWhole: number;
  readonly leastFraction: number;
  readonly mostFraction: number;
  readonly alwaysShowsPoint: boolean;
}

const AFFIX = "(?:'[^']*'|[^#0,.;'])*";
const SIDE = `(${AFFIX})([#0,.]*)(${AFFIX})`;
const PATTERN = new RegExp(`^${SIDE}(?:;${SIDE})?$`);
/** Java shows no more of a double. */
const DOUBLE_FRACTION_DIGITS = 340;

function affixText(affix: string): string {
  return affix.replace(/(?:'[^']*')+|¤¤?/g, (part) => {
    if (part.startsWith("¤")) return part === "¤" ? "$" : "USD";
    return part.replace(/''?/g, (quotes) => quotes.slice(1));
  });
}

export function readDecimalFormat(pattern: string): DecimalFormat {
  if (/[#0.]E0/.test(pattern)) throw unsupported("an exponent in `format_number`", "Use format_string with %e.");
  const match = PATTERN.exec(pattern);
  const [, prefix, number = "", suffix, minusPrefix = "", , minusSuffix = ""] = match ?? [];
  const [whole, fraction, ...more] = number.split(".");
  const digits = number.replace(/[,.]/g, "");
  const isValid = /^#*0*#*$/.test(digits) && !/0#|,$/.test(whole.replace(/,(?!$)/g, "")) && !/,|#0/.test(fraction);
  if (!match || more.length > 0 || !isValid) {
    throw new SqlError(
      "INVALID_FORMAT",
      `'${pattern}' is no pattern for \`format_number\`. Write one like '#,##0.00'.`,
    );
  }
  const positive: Affixes = [affixText(prefix), affixText(suffix)];
  const negative: Affixes = [affixText(minusPrefix), affixText(minusSuffix)];
  const hasOwnMinus = /;./.test(pattern.replace(/'[^']*'/g, "x")) && negative.join("\n") !== positive.join("\n");
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, "");
  const zeros = (part: string = ""): number => part.replace(/[^0]/g, "").length;
  // Java reads `#.#` as `0.#`, and `.#` as `.0`.
  const lacksZero = fraction !== undefined && digits !== "" && zeros(number) === 0;
  return {
    positive,
    negative: hasOwnMinus ? negative : [`-${positive[0]}`, positive[1]],
    multiplier: unquoted.includes("%") ? 100 : unquoted.includes("‰") ? 1000 : 1,
    groupSize: whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : 0,
    leastWhole: lacksZero && whole ? 1 : zeros(whole),
    leastFraction: lacksZero && !whole ? 1 : zeros(fraction),
    mostFraction: fraction?.length ?? 0,
    alwaysShowsPoint: fraction === "" || (fraction !== undefined && whole === ""),
  };
}

const GROUPED = readDecimalFormat("#,##0");

export function withPlaces(places: number): DecimalFormat {
  return { ...GROUPED, leastFraction: places, mostFraction: places };
}

/** The shortest digits that stand for the double. Where they end in a tie, its binary value decides. */
function doubleDigits(value: number, places: number): Digits {
  const shortest = parseDigits(value.toExponential()) as Digits;
  if (shortest.scale !== places + 1 || shortest.unscaled % 10n !== 5n) return shortest;
  return parseDigits(value.toExponential(100)) as Digits;
}

export function formatDouble(value: number, format: DecimalFormat): string {
  if (Number.isNaN(value)) return "NaN";
  const [prefix, suffix] = value < 0 || Object.is(value, -0) ? format.negative : format.positive;
  const size = Math.abs(value * format.multiplier);
  if (size === Infinity) return `${prefix}∞${suffix}`;
  const mostFraction = Math.min(format.mostFraction, DOUBLE_FRACTION_DIGITS);
  return prefix + digitsText(doubleDigits(size, mostFraction), { ...format, mostFraction }) + suffix;
}

export function formatExact({ unscaled, scale }: Digits, format: DecimalFormat): string {
  const [prefix, suffix] = unscaled < 0n ? format.negative : format.positive;
  return prefix + digitsText({ unscaled: magnitude(unscaled) * BigInt(format.multiplier), scale }, format) + suffix;
}

function digitsText({ unscaled, scale }: Digits, format: DecimalFormat): string {
  const { groupSize, mostFraction } = format;
  const kept = Math.max(0, Math.min(scale, mostFraction));
  const rounded = rescale(unscaled, scale, kept, "halfEven");
  const [allWhole, allFraction = ""] = decimalText(rounded, kept).split(".");
  const fraction = allFraction.replace(/0+$/, "").padEnd(Math.min(format.leastFraction, mostFraction), "0");
  const whole = (rounded < tenTo(kept) ? "" : allWhole).padStart(Math.max(format.leastWhole, fraction ? 0 : 1), "0");
  let grouped = whole;
  for (let at = whole.length - groupSize; groupSize > 0 && at > 0; at -= groupSize) {
    grouped = `${grouped.slice(0, at)},${grouped.slice(at)}`;
  }
  return fraction || format.alwaysShowsPoint ? `${grouped}.${fraction}` : grouped;
}
