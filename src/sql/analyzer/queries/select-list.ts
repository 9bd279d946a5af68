/** A select list, whose items may use the aliases before them. */
import { placingErrors, SqlError } from "../../errors.js";
import { substitute } from "../../plan/expr-tree.js";
import { newAttribute, ref, type Attribute, type Expr, type Named } from "../../plan/expr.js";
import type { Generate, Plan } from "../../plan/plan.js";
import { boundColumn, titleOf, Uses, type Bound, type ScopeColumn } from "../bound.js";
import { findColumn } from "../expressions/columns.js";
import { withFields } from "../expressions/fields.js";
import type { Item } from "../expressions/stars.js";
import { sameName, succeeded, withColumns } from "../scope.js";
import type { Reference, Site } from "../site.js";
import { bindGeneratorCall, generatorOf } from "./generators.js";

export interface Output extends Named {
  readonly bound: Bound;
  readonly column: ScopeColumn;
  /** One more than that of the deepest alias that it uses. */
  readonly depth: number;
}

/** The name that an item gives itself, with AS or as a struct's field. */
export function aliasOf({ syntax }: Item): string | undefined {
  if (syntax?.kind === "name" && syntax.parts.length > 1) return syntax.parts.at(-1);
  return syntax?.kind === "alias" && syntax.names.length === 1 ? syntax.names[0] : undefined;
}

export class SelectList {
  readonly outputs: Output[] = [];
  /** Generators' arguments, and the steps that they make. */
  readonly generators: { readonly bound: Bound; readonly step: Omit<Generate, "input"> }[] = [];
  private readonly aliases: Map<string, Output[]> = new Map();
  /** The aliases that later items use, by id. */
  private readonly shared: Map<number, Output> = new Map();
  private readonly ids: Set<number> = new Set();
  private readonly itemSite: Site;
  private depth: number = 0;

  constructor(
    readonly items: readonly Item[],
    private readonly site: Site,
  ) {
    this.itemSite = { ...site, find: (reference, at) => findColumn(reference, at) ?? this.findLateral(reference, at) };
  }

  bindAll(): void {
    for (const item of this.items) this.add(item);
  }

  /** One item alone, for GROUP BY. */
  alone(index: number): Bound {
    const find = (reference: Reference, at: Site): Bound | undefined => {
      const column = findColumn(reference, at);
      if (column || reference.kind !== "name") return column;
      const [name] = reference.parts;
      if (!this.items.slice(0, index).some((item) => sameName(aliasOf(item) ?? "", name, at.analysis.settings)))
        return undefined;
      throw new SqlError(
        "UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_GROUP_BY",
        `GROUP BY cannot refer to an item that uses \`${name}\`, an alias of the same select list. Repeat its expression.`,
      );
    };
    return this.items[index].bind({ ...this.site, find });
  }

  /** An item by its name, for the clauses that are computed before the list. */
  findItem(reference: Reference, site: Site): Bound | undefined {
    if (reference.kind !== "name") return undefined;
    const [name, ...fields] = reference.parts;
    const matches = this.outputs.filter(({ attribute }) => sameName(attribute.name, name, site.analysis.settings));
    if (new Set(matches.map(({ bound }) => bound.signature)).size > 1) {
      throw new SqlError(
        "AMBIGUOUS_REFERENCE",
        `The select list has ${matches.length} columns named \`${name}\`. Rename one.`,
      );
    }
    if (matches.length === 0) return undefined;
    const [{ bound, expr }] = matches;
    if (site.clause === "HAVING" && bound.uses & Uses.generator) return undefined;
    const uses = site.inAggregate ? bound.uses | Uses.item : bound.uses;
    return withFields({ ...bound, expr: this.writtenOut(expr), uses, label: () => name }, fields, site);
  }

  /** Each alias that others use is computed once, in a projection below them. */
  plan(source: Plan): Plan {
    const layers: Named[][] = [];
    for (const { attribute, expr, depth } of this.shared.values()) (layers[depth] ??= []).push({ attribute, expr });
    const input = layers.reduce(withColumns, source);
    const columns = this.outputs.map(({ attribute, expr }) => ({
      attribute,
      expr: this.shared.has(attribute.id) ? ref(attribute) : expr,
    }));
    return { kind: "project", input, columns };
  }

  private writtenOut(expr: Expr): Expr {
    const exprs = new Map<number, Expr>();
    const inOrder = [...this.shared.values()].sort((a, b) => a.depth - b.depth);
    for (const output of inOrder) exprs.set(output.attribute.id, substitute(output.expr, exprs));
    return substitute(expr, exprs);
  }

  private add(item: Item): void {
    this.depth = 0;
    const generator = generatorOf(item.syntax, this.site);
    if (!generator) return this.addOutput(item.bind(this.itemSite), aliasOf(item) !== undefined);
    const { call, names } = generator;
    const { bound, step } = placingErrors(call.position, () => bindGeneratorCall(call, names, this.itemSite));
    this.generators.push({ bound, step: { ...step, array: this.writtenOut(step.array) } });
    this.depth = 0;
    for (const attribute of step.output)
      this.addOutput(
        { ...boundColumn({ attribute, qualifier: [] }), uses: bound.uses | Uses.generator, loose: undefined },
        true,
      );
  }

  private addOutput(bound: Bound, isAlias: boolean): void {
    const { expr, column: source, metadata } = bound;
    const name = titleOf(bound);
    const passesThrough = source && expr.kind === "column" && !this.ids.has(expr.id);
    const field = { name, type: expr.type, nullable: expr.nullable, metadata };
    const isUnchanged = passesThrough && expr.id === source.attribute.id && name === source.attribute.name;
    const attribute: Attribute = isUnchanged
      ? source.attribute
      : passesThrough
        ? { id: expr.id, ...field }
        : newAttribute(field);
    let column: ScopeColumn = { attribute, qualifier: source?.qualifier ?? [] };
    if (passesThrough) column = isUnchanged ? source : succeeded(source, attribute);
    else if (source && expr.kind === "column") column = { ...column, repeats: source.repeats ?? expr.id };
    const output = { attribute, expr, bound, column, depth: this.depth };
    this.ids.add(attribute.id);
    this.outputs.push(output);
    if (isAlias) this.aliases.set(name.toLowerCase(), [...(this.aliases.get(name.toLowerCase()) ?? []), output]);
  }

  private findLateral(reference: Reference, site: Site): Bound | undefined {
    if (reference.kind !== "name") return undefined;
    const [name, ...fields] = reference.parts;
    const matches = this.aliases
      .get(name.toLowerCase())
      ?.filter(({ attribute }) => sameName(attribute.name, name, site.analysis.settings));
    if (!matches?.length) return undefined;
    if (matches.length > 1) {
      throw new SqlError(
        "AMBIGUOUS_LATERAL_COLUMN_ALIAS",
        `${matches.length} earlier columns of the select list are named \`${name}\`. Rename one.`,
      );
    }
    const [output] = matches;
    const { attribute, bound } = output;
    const isComputedLater = site.inAggregate || (site.inWindow && bound.uses & Uses.window);
    if (bound.column && !isComputedLater) return withFields(bound, fields, site);
    if (site.inAggregate || site.inWindow) {
      throw new SqlError(
        `UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_${site.inAggregate ? "AGGREGATE_FUNC" : "WINDOW"}`,
        `An aggregate or a window cannot use \`${name}\`, an alias of the same select list. Repeat its expression.`,
      );
    }
    this.shared.set(attribute.id, output);
    this.depth = Math.max(this.depth, output.depth + 1);
    const label = (): string => `lateralAliasReference(${name})`;
    return withFields(
      { ...bound, expr: ref(attribute), signature: `#${attribute.id}`, chain: undefined, label, name, title: name },
      fields,
      site,
    );
  }
}
