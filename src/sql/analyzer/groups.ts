import { keyOf, replace } from "../plan/expr-tree.js";
import { kept, literal, named, newAttribute, ref } from "../plan/expr.js";
import type { Aggregate, Attribute, Expr, Named } from "../plan/expr.js";
import { outputOf, type Plan } from "../plan/plan.js";
import { BIGINT, field, INT } from "../types/data-type.js";
import type { Bound } from "./bound.js";
import { normalized, withSortedMaps } from "./keys.js";

/** The keys of one aggregation, and the aggregates that its clauses have asked for so far. */
export class Groups {
  readonly keys: Named[] = [];
  /** With grouping sets: a bit for each key that the row's set leaves out. */
  groupingId?: Attribute;
  private sets: readonly (readonly number[])[] = [];
  private readonly places: Map<string, number> = new Map();
  private calls: Map<string, Named<Aggregate>> = new Map();

  get aggregates(): Named<Aggregate>[] {
    return [...this.calls.values()];
  }

  /** Gives its place among the keys. */
  addKey(key: Bound): number {
    const known = this.placeOf(key);
    if (known !== undefined) return known;
    const expr = normalized(key.expr);
    const isColumn = key.column && expr === key.expr;
    this.places.set(key.signature, this.keys.length).set(keyOf(key.expr), this.keys.length);
    return this.keys.push(isColumn ? kept(key.column.attribute) : named(key.name ?? "key", expr)) - 1;
  }

  /** @param sets The places of each set's keys. */
  useSets(sets: readonly (readonly number[])[]): void {
    this.sets = sets;
    this.groupingId = newAttribute(field("grouping_id", BIGINT, false));
    this.keys.forEach(({ attribute, expr }, place) => {
      this.keys[place] = { attribute: newAttribute({ ...attribute, nullable: true }), expr };
    });
  }

  placeOf(bound: Bound): number | undefined {
    if (this.keys.length === 0) return undefined;
    return this.places.get(bound.signature) ?? (bound.loose && this.places.get(keyOf(bound.expr)));
  }

  /** Reads it from the key, if it is one. */
  overKeys(bound: Bound): Bound {
    const isConstant = bound.uses === 0 && bound.expr.kind === "literal";
    const place = isConstant && !this.groupingId ? undefined : this.placeOf(bound);
    return place === undefined ? bound : { ...bound, expr: ref(this.keys[place].attribute), loose: undefined };
  }

  /** Takes the aggregates out of an expression, and leaves columns in their place. */
  lift(expr: Expr): Expr {
    return replace(expr, (part) => {
      if (part.kind !== "aggregate") return undefined;
      const key = keyOf(part);
      const call =
        this.calls.get(key) ??
        named(part.name, part.distinct ? { ...part, args: part.args.map(withSortedMaps) } : part);
      this.calls.set(key, call);
      return ref(call.attribute);
    });
  }

  /** For a later step that may ask for more aggregates. */
  fork(): Groups {
    return Object.assign(new Groups(), this, { calls: new Map(this.calls) });
  }

  plan(input: Plan): Plan {
    const { keys, sets, aggregates, groupingId } = this;
    if (!groupingId) return { kind: "aggregate", input, keys, aggregates };
    if (keys.length === 0 && sets.length === 1) {
      const columns = [
        ...aggregates.map(({ attribute }) => kept(attribute)),
        { attribute: groupingId, expr: literal(0n, BIGINT) },
      ];
      return { kind: "project", input: { kind: "aggregate", input, keys, aggregates }, columns };
    }
    const masks = sets.map((set) => keys.reduce((mask, _, at) => (mask << 1n) | (set.includes(at) ? 0n : 1n), 0n));
    const setNumber = new Set(masks).size < masks.length ? [newAttribute(field("set", INT, false))] : [];
    const added = [...keys.map(({ attribute }) => attribute), groupingId, ...setNumber];
    // Keys are computed once, below the copies of the row.
    const values = keys.map(({ attribute, expr }) => named(attribute.name, expr));
    const passed = outputOf(input);
    const projections = sets.map((set, number) => [
      ...passed.map(ref),
      ...values.map(({ attribute }, at) => (set.includes(at) ? ref(attribute) : literal(null, attribute.type))),
      literal(BigInt.asIntN(64, masks[number]), BIGINT),
      ...setNumber.map(() => literal(number, INT)),
    ]);
    const keyed: Plan = { kind: "project", input, columns: [...passed.map(kept), ...values] };
    const expanded: Plan = { kind: "expand", input: keyed, output: [...passed, ...added], projections };
    return { kind: "aggregate", input: expanded, keys: added.map(kept), aggregates };
  }
}
