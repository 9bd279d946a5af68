import { isInstalled, OWN_FOLDER, pathOf, shortPath } from "./installation.js";

const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/;
const DEPTH = 30;

let fixedSite: string | undefined;

/** For a command that runs no program, and so knows better than the stack where its work comes from. */
export function setCallSite(site: string): void {
  fixedSite = site;
}

/** `file:line` of the nearest call from outside Firesteel. */
export function callSite(): string {
  if (fixedSite) return fixedSite;
  const { stackTraceLimit } = Error;
  // Formatting is what costs, and the caller is nearly always within a few frames.
  try {
    for (const limit of [6, DEPTH]) {
      Error.stackTraceLimit = limit;
      const holder = { stack: "" };
      Error.captureStackTrace(holder, callSite);
      const [file] = framesOutside(holder.stack);
      if (file) return shortPath(file);
    }
    return "an unknown place";
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** `file:line` of the innermost frame in the user's own code or, failing that, in a package. */
export function userFrameOf(stack: string): string | undefined {
  const frames = framesOutside(stack);
  const frame = frames.find((place) => !isInstalled(place)) ?? frames[0];
  return frame && shortPath(frame);
}

function framesOutside(stack: string): string[] {
  const frames: string[] = [];
  for (const text of String(stack).split("\n")) {
    const [, place, line] = FRAME.exec(text) ?? [];
    if (!place || place.startsWith("node:") || place.startsWith("eval at ")) continue;
    const file = pathOf(place);
    if (!file.startsWith(OWN_FOLDER) || file.endsWith(".test.ts")) frames.push(`${file}:${line}`);
  }
  return frames;
}
