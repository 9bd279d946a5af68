/** Guesses at the share of rows that pass a condition. */
import type { Expr } from "../plan/expr.js";
import { conjuncts, isCall } from "../plan/logic.js";
import { boundOf, idsIn, type Bound } from "./conditions.js";

export interface ColumnProfile {
  readonly width: number;
  /** Of the table or aggregate that the column comes from. */
  readonly tableRows: number;
  readonly distinct?: number;
  readonly nullShare?: number;
  readonly min?: number;
  readonly max?: number;
}

export interface Profile {
  readonly rows: number;
  readonly columns: ReadonlyMap<number, ColumnProfile>;
}

const EQUAL = 0.1;
const UNKNOWN = 0.25;

export function distinctIn(profile: Profile, expr: Expr): number | undefined {
  let product = 1;
  for (const id of idsIn(expr)) product *= profile.columns.get(id)?.distinct ?? NaN;
  return Number.isNaN(product) ? undefined : Math.max(1, Math.min(product, profile.rows));
}

export function selectivity(terms: readonly Expr[], profile: Profile): number {
  // The two ends of a range are not independent: what each leaves out adds up.
  const ranges = new Map<number, number>();
  let share = 1;
  for (const term of terms) {
    const bound = boundOf(term);
    const inRange = bound && shareInRange(bound, profile);
    if (bound && inRange !== undefined) ranges.set(bound.column.id, (ranges.get(bound.column.id) ?? 1) - (1 - inRange));
    else share *= shareOf(term, profile);
  }
  for (const [id, inRange] of ranges) share *= Math.max(inRange, 1 / (profile.columns.get(id)?.distinct ?? 1000));
  return share;
}

function shareInRange({ column, operator, values }: Bound, profile: Profile): number | undefined {
  const { min, max } = profile.columns.get(column.id) ?? {};
  if (operator === "in" || min === undefined || max === undefined || max <= min) return undefined;
  const below = Math.min(1, Math.max(0, (Number(values[0].value) - min) / (max - min)));
  if (Number.isNaN(below)) return undefined;
  return operator.startsWith("<") ? below : 1 - below;
}

function shareOf(term: Expr, profile: Profile): number {
  if (term.kind === "literal") return term.value === true ? 1 : 0;
  if (isCall(term, "and")) return selectivity(conjuncts(term), profile);
  if (isCall(term, "or")) return 1 - term.args.reduce((rest, arg) => rest * (1 - selectivity([arg], profile)), 1);
  if (isCall(term, "not")) return Math.max(EQUAL, 1 - selectivity(term.args, profile));
  if (isCall(term, "isnull", "isnotnull")) {
    const nulls = profile.columns.get(idsIn(term)[0])?.nullShare || EQUAL / 2;
    return term.name === "isnull" ? nulls : 1 - nulls;
  }
  if (isCall(term, "=", "<=>", "in")) {
    const column = term.args.find((arg) => arg.kind === "column");
    const distinct = column && distinctIn(profile, column);
    return Math.min(1, (term.args.length - 1) * (distinct ? 1 / distinct : EQUAL));
  }
  return isCall(term, "like") ? EQUAL : UNKNOWN;
}

/** The two sides of an equality between a join's inputs, the left one first. */
function keyPair(term: Expr, left: Profile, right: Profile): Expr[] | undefined {
  if (!isCall(term, "=", "<=>")) return undefined;
  const isOf = (side: Profile, expr: Expr): boolean =>
    idsIn(expr).length > 0 && idsIn(expr).every((id) => side.columns.has(id));
  const [a, b] = term.args;
  if (isOf(left, a) && isOf(right, b)) return [a, b];
  return isOf(left, b) && isOf(right, a) ? [b, a] : undefined;
}

/** Where nothing says otherwise, the keys are taken to identify the rows of the smaller table. */
export function matchingPairs(left: Profile, right: Profile, terms: readonly Expr[]): number {
  const tableRows = (side: Profile, key: Expr): number => side.columns.get(idsIn(key)[0])?.tableRows ?? side.rows;
  let [share, largest, product, smallerTable] = [1, 1, 1, 1];
  for (const term of terms) {
    const pair = keyPair(term, left, right);
    if (!pair) {
      share *= isCall(term, "not") ? 1 - EQUAL : UNKNOWN;
      continue;
    }
    const rows = Math.min(tableRows(left, pair[0]), tableRows(right, pair[1]));
    const distinct = Math.max(distinctIn(left, pair[0]) ?? rows, distinctIn(right, pair[1]) ?? rows);
    largest = Math.max(largest, distinct);
    product *= distinct;
    smallerTable = Math.max(smallerTable, rows);
  }
  return (left.rows * right.rows * share) / Math.max(largest, Math.min(product, smallerTable));
}

/** The share of the left's rows that have a match. */
export function matchedShare(left: Profile, right: Profile, terms: readonly Expr[]): number {
  const shares = terms.map((term) => {
    const pair = keyPair(term, left, right);
    if (!pair) return 1;
    return (distinctIn(right, pair[1]) ?? right.rows) / (distinctIn(left, pair[0]) ?? Math.max(1, left.rows));
  });
  return Math.min(1, ...shares);
}
