/** Matches the columns that a query wants with those of one file. */
import { SqlError, unsupported } from "../../../sql/errors.js";
import { canCast } from "../../../sql/functions/casts/rules.js";
import type { SqlSettings } from "../../../sql/settings.js";
import { arrayOf, isNested, mapOf, structOf, TINYINT, typeSql } from "../../../sql/types/data-type.js";
import type { DataType, Field } from "../../../sql/types/data-type.js";
import { sameName } from "../../files/discovery.js";
import type { TypeKind } from "../layout.js";
import type { Footer } from "./footer.js";
import { fieldsOf, type StoredColumn } from "./stored-types.js";

/** What to decode, as plain data. */
export interface Selected {
  /** `missing` gives nulls, and `tag` is that of the union around it. */
  readonly kind: TypeKind | "missing" | "tag";
  /** The number of a stored column, or -1. */
  readonly id: number;
  /** As it is decoded. It has the shape of the wanted type, to which a cast leads. */
  readonly type: DataType;
  readonly children: readonly Selected[];
  /** Below a union, the tag of the rows that have a value here. */
  readonly tag?: number;
}

/** The types that a stored kind is decoded into at once, with no cast. */
const DECODED_AS: Partial<Record<TypeKind, readonly DataType["kind"][]>> = {
  int: ["int", "yearMonth"],
  bigint: ["bigint", "dayTime", "timestamp_ntz"],
  binary: ["string"],
  timestamp: ["timestamp_ntz"],
};

export class Selection {
  constructor(
    private readonly path: string,
    private readonly footer: Footer,
    private readonly settings: SqlSettings,
  ) {}

  /** @param place In the table's schema. Hive once left the names out of its files, so that only this tells. */
  column(wanted: Field, place: number): Selected {
    const { root } = this.footer;
    const isUnnamed = fieldsOf(root).every(({ name }) => /^_col\d+$/.test(name));
    const named = this.placeOf(wanted.name, root);
    return this.select(root.children[named < 0 && isUnnamed ? place : named], wanted.name, wanted.type);
  }

  private placeOf(name: string, parent: StoredColumn): number {
    const isIt = (field: Field): boolean => sameName(field.name, name, this.settings);
    const place = fieldsOf(parent).findIndex(isIt);
    if (place === fieldsOf(parent).findLastIndex(isIt)) return place;
    throw new SqlError(
      "COLUMN_ALREADY_EXISTS",
      `${this.path} has several columns that could be \`${name}\`. Set spark.sql.caseSensitive to true to tell them apart.`,
    );
  }

  private select(stored: StoredColumn | undefined, name: string, wanted: DataType): Selected {
    if (!stored || wanted.kind === "void") return { kind: "missing", id: -1, type: wanted, children: [] };
    const { id, kind, type } = stored;
    if (this.footer.encrypted.includes(id))
      throw unsupported(`encrypted ORC columns, such as \`${name}\` in ${this.path}`, "Select only the others.");
    if (type.kind === "struct" && wanted.kind === "struct") {
      const children = wanted.fields.map((field) => this.field(stored, field));
      const fields = wanted.fields.map((field, at) => ({ ...field, type: children[at].type }));
      return { kind, id, type: structOf(fields), children };
    }
    if (kind === "array" && wanted.kind === "array") {
      const element = this.select(stored.children[0], name, wanted.element);
      return { kind, id, type: arrayOf(element.type), children: [element] };
    }
    if (kind === "map" && wanted.kind === "map") {
      const [key, value] = [wanted.key, wanted.value].map((inner, at) => this.select(stored.children[at], name, inner));
      const decoded = mapOf(key.type, value.type);
      if (canCast(decoded, wanted, "try")) return { kind, id, type: decoded, children: [key, value] };
    } else if (DECODED_AS[kind]?.includes(wanted.kind) && (type.kind === kind || type.kind === wanted.kind)) {
      return { kind, id, type: wanted, children: [] };
    } else if (!isNested(type) && !isNested(wanted) && canCast(type, wanted, "try")) {
      return { kind, id, type, children: [] };
    }
    throw new SqlError(
      "FAILED_READ_FILE.COLUMN_DATA_TYPE_MISMATCH",
      `\`${name}\` in ${this.path} is ${typeSql(type)}, which cannot be read as ${typeSql(wanted)}. Read it as it is stored, and convert it.`,
    );
  }

  private field(parent: StoredColumn, { name, type }: Field): Selected {
    const place = this.placeOf(name, parent);
    if (parent.kind !== "union" || place < 0) return this.select(parent.children[place], name, type);
    if (place === 0) return { kind: "tag", id: -1, type: TINYINT, children: [] };
    return { ...this.select(parent.children[place - 1], name, type), tag: place - 1 };
  }
}

/** The numbers of the stored columns that these need. */
export function idsOf(columns: readonly Selected[]): number[] {
  return columns.flatMap(({ id, children }) => (id < 0 ? [] : [id, ...idsOf(children)]));
}
