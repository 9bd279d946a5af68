/** Two letters that have changed places are one edit. */
function editDistance(a: string, b: string): number {
  let earlier: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        current[j] = Math.min(current[j], earlier[j - 2] + 1);
      }
    }
    [earlier, previous] = [previous, current];
  }
  return previous[b.length];
}

/** The candidate that `name` is most likely a misspelling of, if any is within `maxEdits`. */
export function nearestName(name: string, candidates: Iterable<string>, maxEdits: number = 3): string | undefined {
  let nearest: string | undefined;
  let least = maxEdits + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}
