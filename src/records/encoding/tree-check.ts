import { isDriverOnly, kindOf } from "../object-kind.js";

const MAX_COLUMN_DEPTH = 16;
/** Up to this many objects, searching a list is quicker than hashing. */
const LIST_SEARCH_LIMIT = 24;

/** Whether no record reaches one object twice. Columns cannot express that. May say no when unsure. */
export function areTrees(records: readonly unknown[]): boolean {
  const walk = new TreeWalk();
  for (let i = 0; i < records.length; i++) {
    const record = records[i];
    if (typeof record === "object" && record !== null && !walk.isTree(record)) return false;
  }
  return true;
}

class TreeWalk {
  private readonly few: object[] = [];
  private count: number = 0;
  private many: Set<object> | undefined;

  isTree(record: object): boolean {
    this.count = 0;
    this.many = undefined;
    return this.visitParts(record, 0);
  }

  /** The record itself is not noted: a cycle back to it is caught on its second lap. */
  private visit(value: unknown, depth: number): boolean {
    if (typeof value !== "object" || value === null) return true;
    return depth < MAX_COLUMN_DEPTH && this.isNew(value) && this.visitParts(value, depth + 1);
  }

  private visitParts(value: object, depth: number): boolean {
    if (Array.isArray(value)) {
      for (let i = 0; i < value.length; i++) {
        const element: unknown = value[i];
        if (element === undefined ? !(i in value) : !this.visit(element, depth)) return false;
      }
      // A match of a regular expression is an array with named properties.
      return value.constructor === Array && (value as { index?: number }).index === undefined;
    }
    const { base, isInstance, hasPrivateFields } = kindOf(value);
    if (hasPrivateFields || isDriverOnly(value)) return false;
    if (base !== "Object") return !isInstance && (base === "Date" || base === "Binary");
    const properties = value as Record<string, unknown>;
    if (isInstance && Object.hasOwn(value, "constructor")) return false;
    if (isInstance) return Object.getOwnPropertyNames(value).every((name) => this.visit(properties[name], depth));
    for (const name in properties) if (!this.visit(properties[name], depth)) return false;
    return true;
  }

  private isNew(value: object): boolean {
    if (this.count < LIST_SEARCH_LIMIT) {
      for (let i = 0; i < this.count; i++) if (this.few[i] === value) return false;
      this.few[this.count++] = value;
      return true;
    }
    this.many ??= new Set(this.few);
    return this.many.size < this.many.add(value).size;
  }
}
