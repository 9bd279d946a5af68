import { invalidArgument } from "../../rdd/arguments.js";
import type { SqlSession } from "../catalog/sql-session.js";
import type { Attribute } from "../plan/expr.js";
import { outputOf } from "../plan/plan.js";
import type { Analyzed, Query, Syntax } from "../syntax/tree.js";

/** A DataFrame as the engine sees it. The public class is a typed handle on one. */
export class Frame {
  constructor(
    readonly session: SqlSession,
    readonly analyzed: Analyzed,
  ) {}

  get output(): readonly Attribute[] {
    return outputOf(this.analyzed.plan);
  }

  get query(): Query {
    return { kind: "analyzed", analyzed: this.analyzed };
  }

  /** Analyzes at once, so that a wrong name fails on the line that has it. */
  derive(query: Query): Frame {
    return new Frame(this.session, this.session.analyze(query));
  }

  select(items: readonly Syntax[]): Frame {
    return this.derive({ kind: "select", items, from: this.query, fromApi: true });
  }

  column(attribute: Attribute): Syntax {
    return { kind: "attribute", attribute, origin: this.analyzed.plan };
  }

  get columns(): Syntax[] {
    return this.output.map((attribute) => this.column(attribute));
  }

  /** Tells whether two names are the same in this session. */
  get sameName(): (a: string, b: string) => boolean {
    return this.session.settings.caseSensitive
      ? (a, b) => a === b
      : (a, b) => a === b || a.toLowerCase() === b.toLowerCase();
  }
}

/** The key under which a DataFrame holds its frame, out of its users' way. */
export const frame: unique symbol = Symbol("frame");

export interface HasFrame {
  readonly [frame]: Frame;
}

export function frameOf(given: HasFrame): Frame {
  if (given?.[frame] instanceof Frame) return given[frame];
  throw invalidArgument("The argument", "a DataFrame", given);
}
