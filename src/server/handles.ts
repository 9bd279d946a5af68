import { randomBytes } from "node:crypto";
import type { Identifier } from "./calls.js";

/** Whoever has a handle may use what it names, so it cannot be guessed. */
export function newIdentifier(): Identifier {
  return { guid: randomBytes(16), secret: randomBytes(16) };
}

export function keyOf({ guid = new Uint8Array(), secret = new Uint8Array() }: Identifier = {}): string {
  return Buffer.concat([guid, secret]).toString("hex");
}
