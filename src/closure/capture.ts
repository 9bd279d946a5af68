import { randomUUID } from "node:crypto";
import { thisThread } from "./class-registry.js";
import { DriverClasses } from "./driver/class-sender.js";
import { writeParcel } from "./driver/parcel-writer.js";
import type { Capture } from "./travel.js";

const classes = new DriverClasses();
thisThread.sender = classes;

/**
 * Freezes `value`, with the functions in it and all that they capture, as it is now. Throws a `PermanentError` that
 * names the path to whatever cannot travel.
 *
 * @param site `file:line` of the user's call.
 * @param moment Any object, shared by captures between which none of the user's code runs.
 */
export function captureClosure<T>(value: T, site: string, moment: object = {}): Capture<T> {
  thisThread.captures = true;
  const written = writeParcel(value, site);
  const { bytes, attachments } = written;
  const { states, warnings } = classes.note(written, site, moment);
  return {
    closure: { id: randomUUID(), bytes },
    attachments,
    warnings: [...written.warnings, ...warnings],
    classes: states,
  };
}
