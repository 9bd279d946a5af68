import { readFileSync } from "node:fs";
import { messageOf } from "../../config/errors.js";
import { invalidOptions } from "./options.js";

/** `prefer` and `require` encrypt without checking who answers, as JDBC's drivers do. */
export type TlsMode = "disable" | "prefer" | "require" | "verifyCa" | "verifyFull";

/** PEM text, given as it is or as a file's path. */
export function pem(name: string, given: string | undefined): string | undefined {
  if (given === undefined || given.includes("-----BEGIN")) return given;
  try {
    return readFileSync(given, "utf8");
  } catch (error) {
    throw invalidOptions(`The file of ${name} must be on the driver and on every executor: ${messageOf(error)}.`);
  }
}
