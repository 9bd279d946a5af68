/** Works out the type of a DataFrame's rows. Where it cannot, a column is `unknown`. */
import type { Decimal } from "../rows/decimal.js";
import type { Row } from "../rows/row.js";
import type { HasSyntax } from "./operands.js";

/** Never set: under it a Column carries its value's type and its name. */
export declare const described: unique symbol;

export interface Described<Value, Name> {
  readonly [described]?: { value: Value; name: Name };
}

/** Any string will do, but an editor offers these. */
export type NameIn<T> = (keyof T & string) | (string & {});

export type ColumnOf<T> = HasSyntax | NameIn<T>;

export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

/** Unlike Omit, it keeps the other names of a type that has an index signature. */
export type Without<T, Name> = { [Key in keyof T as Key extends Name ? never : Key]: T[Key] };

export type ValueIn<T, Name> = Name extends keyof T ? T[Name] : unknown;

/** Stands for the value of the column with that name, which only the DataFrame knows. */
export interface ValueOfColumn<Name> {
  readonly [described]: Name;
}

type Resolved<T, Value> = Value extends ValueOfColumn<infer Name> ? ValueIn<T, Name> : Value;

export type ValueOf<T, Item> = Item extends Described<infer Value, string> ? Resolved<T, Value> : unknown;

export type PickedFrom<Item> = Item extends string
  ? ValueOfColumn<Item>
  : Item extends Described<infer Value, string>
    ? Value
    : unknown;

type Single<Name, Value> = string extends Name
  ? Row
  : Name extends `${string}${"." | "*" | "`"}${string}`
    ? Row
    : { [Key in Name & string]: Value };

type Given<T, Item> = Item extends "*"
  ? T
  : Item extends string
    ? Single<Item, ValueIn<T, Item>>
    : Item extends HasSyntax & Described<unknown, infer Name>
      ? Single<Name, ValueOf<T, Item>>
      : Row;

type Together<T, Items> = Items extends readonly [infer First, ...infer Rest]
  ? Given<T, First> & Together<T, Rest>
  : Items extends readonly []
    ? unknown
    : Row;

export type Selected<T, Items> = Flat<Together<T, Items>>;

export type With<T, Name extends string, Value> = string extends Name
  ? Flat<T & Row>
  : Flat<Without<Columns<T>, Name> & { [Key in Name]: Value }>;

export type Nullable<T> = { [Key in keyof T]: T[Key] | null };

type Merged<Left, Right> = Flat<Left & Without<Right, string extends keyof Left ? never : keyof Left>>;

export type Joined<Left, Right, How extends string> = How extends `${string}${"semi" | "anti"}`
  ? Left
  : How extends "inner" | "cross"
    ? Merged<Left, Right>
    : How extends `left${string}`
      ? Merged<Left, Nullable<Right>>
      : Nullable<Merged<Left, Right>>;

interface CastValues {
  string: string;
  boolean: boolean;
  tinyint: number;
  smallint: number;
  int: number;
  integer: number;
  bigint: number;
  long: number;
  float: number;
  double: number;
  date: Date;
  timestamp: Date;
  binary: Uint8Array;
}

/** With the default mapping of BIGINT and TIMESTAMP. */
export type CastValue<Type> = Type extends string
  ? Lowercase<Type> extends `decimal${string}`
    ? Decimal | null
    : ValueIn<CastValues, Lowercase<Type>> | null
  : unknown;

/** The rows that records of this type become. */
export type RowOf<Record> = Record extends readonly unknown[] | Date | Decimal | Uint8Array
  ? Row
  : Record extends object
    ? Flat<Record>
    : Row;

/** The row that a Dataset's record is kept as. */
export type Columns<Record> = [Record] extends [readonly unknown[]]
  ? Row
  : [Record] extends [string | number | bigint | boolean | Date | Decimal | Uint8Array | null]
    ? { value: Record }
    : Record;
