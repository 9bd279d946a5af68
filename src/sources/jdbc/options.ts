import { SqlError } from "../../sql/errors.js";
import type { Options } from "../../sql/functions/formats/options.js";

export { flagOption, type Options } from "../../sql/functions/formats/options.js";

export function invalidOptions(message: string): SqlError {
  return new SqlError("INVALID_OPTIONS", message);
}

export function wholeOption(options: Options, name: string, least: number = 0): number | undefined {
  const given = options[name.toLowerCase()];
  if (given === undefined) return undefined;
  if (/^\s*-?\d{1,10}\s*$/.test(given) && Number(given) >= least) return Number(given);
  throw invalidOptions(`The option ${name} must be a whole number, ${least} or more, but is "${given}".`);
}

/** Case, dashes and underscores are ignored. */
export function choiceOption<Meaning>(
  options: Options,
  name: string,
  choices: Readonly<Record<string, Meaning>>,
): Meaning | undefined {
  const given = options[name.toLowerCase()];
  if (given === undefined) return undefined;
  const bare = (text: string): string => text.toLowerCase().replace(/[-_]/g, "");
  const chosen = Object.keys(choices).find((choice) => bare(choice) === bare(given));
  if (chosen !== undefined) return choices[chosen];
  throw invalidOptions(`The option ${name} must be one of ${Object.keys(choices).join(", ")}, but is "${given}".`);
}
