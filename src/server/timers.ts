/** Node takes a longer delay as none at all. */
const LONGEST_MS = 2 ** 31 - 1;

/** A limit of 0 is no limit. */
export function timeLimit(ms: number, onPassed: () => void): NodeJS.Timeout | undefined {
  return ms > 0 && ms <= LONGEST_MS ? setTimeout(onPassed, ms).unref() : undefined;
}
