/** A file's tree of columns, and the types that Spark gives them. */
import { unsupported } from "../../../sql/errors.js";
import { parseType } from "../../../sql/parser/parse.js";
import { arrayOf, decimalType, field, mapOf, MAX_PRECISION, structOf } from "../../../sql/types/data-type.js";
import { STRING, TIMESTAMP, TINYINT, type DataType, type Field } from "../../../sql/types/data-type.js";
import { SPARK_TYPE, TYPE_KINDS, type TypeKind } from "../layout.js";
import type { Message } from "../protobuf.js";

export interface StoredColumn {
  /** Its number in the file. */
  readonly id: number;
  readonly kind: TypeKind;
  /** A union is a struct of `tag`, `field0`, `field1` and so on. */
  readonly type: DataType;
  readonly children: readonly StoredColumn[];
}

const DEEPEST = 100;
/** Hive 0.11 gave decimals no size. */
const UNSIZED_DECIMAL = decimalType(38, 10);

/** The types that Spark stores as whole numbers. */
const DISGUISED: Partial<Record<TypeKind, RegExp>> = {
  int: /^interval (year|month|year to month)$/,
  bigint: /^(timestamp_ntz|interval (day|hour|minute|second)( to (hour|minute|second))?)$/,
};

/** @param types Each before its children. */
export function storedRoot(types: readonly Message[], path: string): StoredColumn {
  let next = 0;
  const read = (id: number, depth: number): StoredColumn => {
    if (id !== next++ || id >= types.length) throw new RangeError("its columns do not form a tree");
    if (depth > DEEPEST) throw unsupported(`columns nested more than ${DEEPEST} deep, as in ${path}`, "Flatten them.");
    const code = types[id].number(1) ?? 0;
    const kind = TYPE_KINDS.at(code);
    if (!kind) throw unsupported(`ORC's type number ${code}, which ${path} has`, "Write that column as BINARY.");
    const children = types[id].numbers(2).map((child) => read(child, depth + 1));
    const inner = children.map(({ type }) => type);
    return { id, kind, children, type: typeOf(kind, types[id], inner) };
  };
  const root = read(0, 0);
  if (root.kind === "struct") return root;
  throw unsupported(`ORC files whose rows are not structs, such as ${path}`, "Write it with named columns.");
}

export function fieldsOf({ type }: StoredColumn): readonly Field[] {
  return type.kind === "struct" ? type.fields : [];
}

function typeOf(kind: TypeKind, description: Message, inner: readonly DataType[]): DataType {
  const names = description.buffers(3).map(String);
  const wanted = { array: 1, map: 2, struct: names.length, union: inner.length }[kind as string] ?? 0;
  if (inner.length !== wanted) throw new RangeError(`a column of the type ${kind} has ${inner.length} parts`);
  switch (kind) {
    case "array":
      return arrayOf(inner[0]);
    case "map":
      return mapOf(inner[0], inner[1]);
    case "struct":
      return structOf(inner.map((type, at) => field(names[at], type)));
    case "union":
      return structOf([field("tag", TINYINT), ...inner.map((type, at) => field(`field${at}`, type))]);
    case "decimal": {
      const [precision = 0, scale = 0] = [description.number(5), description.number(6)];
      if (precision > MAX_PRECISION || scale > (precision || MAX_PRECISION))
        throw new RangeError(`it has the type DECIMAL(${precision},${scale})`);
      return precision === 0 ? UNSIZED_DECIMAL : decimalType(precision, scale);
    }
    case "char":
    case "varchar":
      return STRING;
    case "instant":
      return TIMESTAMP;
    default: {
      const attribute = description.messages(7).find((pair) => pair.text(1) === SPARK_TYPE);
      const name = attribute?.text(2) ?? "";
      return DISGUISED[kind]?.test(name) ? parseType(name) : { kind };
    }
  }
}
