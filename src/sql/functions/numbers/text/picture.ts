/** The formats of `to_number` and `to_char`, such as `$99,990.00S`. */
import { SqlError } from "../../../errors.js";
import { decimalText } from "../../../types/value.js";
import { magnitude } from "../../casts/decimals.js";

export interface Picture {
  /** `S`, `MI` or nothing, before and after the number. */
  readonly leadingSigns: string;
  readonly trailingSigns: string;
  readonly hasBrackets: boolean;
  readonly hasDollar: boolean;
  /** The digits between the commas. A group that begins with 0 must be full. */
  readonly groups: readonly string[];
  readonly hasPoint: boolean;
  readonly precision: number;
  readonly scale: number;
}

const SHAPE = /^(S|MI)?(\$)?([09]+(?:,[09]+)*)?(\.)?([09]*)(S|MI)?(PR)?$/;

export function readPicture(format: string): Picture {
  const match = SHAPE.exec(format.toUpperCase().replaceAll("G", ",").replaceAll("D", "."));
  const [, leadingSigns = "", dollar, whole = "", point, fraction = "", trailingSigns = "", brackets] = match ?? [];
  if (whole + fraction === "" || (leadingSigns && leadingSigns === trailingSigns)) {
    throw new SqlError(
      "INVALID_FORMAT.UNEXPECTED_TOKEN",
      `'${format}' is no number format. Write one like [MI or S] [$] 9,990 [.00] [MI or S] [PR], with at least one digit.`,
    );
  }
  return {
    leadingSigns,
    trailingSigns,
    hasBrackets: !!brackets,
    hasDollar: !!dollar,
    groups: whole ? whole.split(",") : [],
    hasPoint: !!point,
    precision: whole.replaceAll(",", "").length + fraction.length,
    scale: fraction.length,
  };
}

/** Gives the unscaled value, or null for text of another shape. */
export function pictureParser(picture: Picture): (text: string) => bigint | null {
  const { groups, scale } = picture;
  const sign = (written: string): string => (written === "S" ? "([+-]?)" : written === "MI" ? "(-?)" : "()");
  const digits = (isPresent: boolean): string => (isPresent ? "([\\d,\\s]*)" : "()");
  const shape = new RegExp(
    [
      picture.hasBrackets ? "^(<?)" : "^()",
      sign(picture.leadingSigns),
      picture.hasDollar ? "\\$" : "",
      digits(groups.length > 0),
      picture.hasPoint ? `(?:\\.${digits(scale > 0)})?` : "()",
      sign(picture.trailingSigns),
      picture.hasBrackets ? "(>?)$" : "()$",
    ].join(""),
  );
  return (text) => {
    const match = shape.exec(text);
    if (!match) return null;
    const [, opening, before, whole, fraction, after, closing] = match.map((part = "") => part.replace(/\s/g, ""));
    const given = whole.split(",");
    const fits = (group: string, at: number): boolean => {
      const { length } = given[at + given.length - groups.length] ?? "";
      return group.startsWith("0") ? length === group.length : length <= group.length;
    };
    const wholeDigits = given.join("");
    if (!opening !== !closing || wholeDigits + fraction === "" || fraction.length > scale) return null;
    if (fraction.includes(",") || given.length > Math.max(1, groups.length) || !groups.every(fits)) return null;
    const value = BigInt(wholeDigits + fraction.padEnd(scale, "0"));
    return [opening, before, after].filter((mark) => mark === "<" || mark === "-").length % 2 ? -value : value;
  };
}

/** A number that the picture cannot hold shows as `#`s. */
export function pictured(unscaled: bigint, scale: number, picture: Picture): string {
  const isNegative = unscaled < 0n;
  const [givenWhole, givenFraction = ""] = decimalText(magnitude(unscaled), scale).split(".");
  const width = picture.precision - picture.scale;
  let [whole, fraction] = [givenWhole.replace(/^0+/, ""), givenFraction.replace(/0+$/, "")];
  if (whole.length > width || fraction.length > picture.scale) {
    [whole, fraction] = ["#".repeat(width), "#".repeat(picture.scale)];
  }
  let text = picture.hasBrackets && isNegative ? "<" : "";
  // Signs stay next to the digits, and spaces go outside them.
  const addSpace = (): void => void (text = text.replace(/[<+-]*$/, " $&"));
  const addMark = (mark: string): void => void (text = text.replace(/ *$/, `${mark}$&`));
  const dropLonePoint = (): void => void (text = text.replace(/\.( *)$/, " $1"));
  const addSign = (written: string): void => {
    if (written === "MI" && !isNegative) text += " ";
    else if (written) {
      dropLonePoint();
      addMark(isNegative ? "-" : "+");
    }
  };
  addSign(picture.leadingSigns);
  if (picture.hasDollar) text += "$";
  const digits = [...whole.padStart(width)];
  picture.groups.forEach((group, at) => {
    if (at > 0 && /\d$/.test(text)) text += ",";
    else if (at > 0) addSpace();
    for (const digit of digits.splice(0, group.length)) {
      if (digit === " " && !group.startsWith("0")) addSpace();
      else text += digit.replace(" ", "0");
    }
  });
  if (picture.hasPoint) text = `${text.replace(/ $/, "0")}.${fraction.padEnd(picture.scale, "0")}`;
  addSign(picture.trailingSigns);
  if (picture.hasBrackets) {
    dropLonePoint();
    if (isNegative) addMark(">");
    else text += "  ";
  }
  dropLonePoint();
  return /^[+-]?$/.test(text) ? "0" : text;
}
