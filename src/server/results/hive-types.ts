import type { DataType } from "../../sql/types/data-type.js";
import type { Column } from "../calls.js";

export interface HiveType {
  readonly name: string;
  /** In the protocol. */
  readonly id: number;
  /** In java.sql.Types. */
  readonly jdbc: number;
  /** The kind of column that its values travel in, unless that is text. */
  readonly carrier?: keyof Column;
  /** Of a number: the most that it has. */
  readonly digits?: number;
}

const STRING: HiveType = { name: "STRING", id: 7, jdbc: 12 };
const TIMESTAMP: HiveType = { name: "TIMESTAMP", id: 8, jdbc: 93 };

export const HIVE_TYPES: Readonly<Record<DataType["kind"], HiveType>> = {
  void: { name: "VOID", id: 16, jdbc: 0 },
  boolean: { name: "BOOLEAN", id: 0, jdbc: 16, carrier: "bool" },
  string: STRING,
  binary: { name: "BINARY", id: 9, jdbc: -2, carrier: "binary" },
  tinyint: { name: "TINYINT", id: 1, jdbc: -6, carrier: "byte", digits: 3 },
  smallint: { name: "SMALLINT", id: 2, jdbc: 5, carrier: "i16", digits: 5 },
  int: { name: "INT", id: 3, jdbc: 4, carrier: "i32", digits: 10 },
  bigint: { name: "BIGINT", id: 4, jdbc: -5, carrier: "i64", digits: 19 },
  float: { name: "FLOAT", id: 5, jdbc: 6, carrier: "double", digits: 7 },
  double: { name: "DOUBLE", id: 6, jdbc: 8, carrier: "double", digits: 15 },
  decimal: { name: "DECIMAL", id: 15, jdbc: 3, digits: 38 },
  date: { name: "DATE", id: 17, jdbc: 91 },
  timestamp: TIMESTAMP,
  timestamp_ntz: TIMESTAMP,
  array: { name: "ARRAY", id: 10, jdbc: 2003 },
  map: { name: "MAP", id: 11, jdbc: 2000 },
  struct: { name: "STRUCT", id: 12, jdbc: 2002 },
  yearMonth: { name: "INTERVAL_YEAR_MONTH", id: 20, jdbc: 1111 },
  dayTime: { name: "INTERVAL_DAY_TIME", id: 21, jdbc: 1111 },
  interval: STRING,
};
