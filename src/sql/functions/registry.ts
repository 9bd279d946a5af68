import { aggregateFunctions } from "./aggregates/family.js";
import { collectionFunctions } from "./collections/family.js";
import type { FunctionEntry } from "./entry.js";
import { formatFunctions } from "./formats/family.js";
import { numberFunctions } from "./numbers/family.js";
import { operatorFunctions } from "./operators/family.js";
import { stringFunctions } from "./strings/family.js";
import { systemFunctions } from "./system/family.js";
import { temporalFunctions } from "./temporal/family.js";

export const families = {
  "Operators and conditions": operatorFunctions,
  Numbers: numberFunctions,
  "Text and bytes": stringFunctions,
  "Dates, times and intervals": temporalFunctions,
  "Arrays, maps and structs": collectionFunctions,
  "JSON and CSV": formatFunctions,
  "Aggregates and windows": aggregateFunctions,
  "Hashes, randomness and the system": systemFunctions,
} as const;

type Families = typeof families;
export type FunctionName = { [Title in keyof Families]: keyof Families[Title] }[keyof Families];

export const builtInFunctions: ReadonlyMap<string, FunctionEntry> = new Map(
  Object.values(families).flatMap((family) => Object.entries<FunctionEntry>(family)),
);
