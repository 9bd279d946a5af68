/**
 * Builds the function that turns a file's bytes into rows. Three schemas meet in it: the one that the file was written
 * with (`stored`), the one that it is read with (`read`), which Avro's rules of evolution relate to that, and SQL's.
 */
import { SqlError } from "../../sql/errors.js";
import { typeSql, type DataType, type Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { AvroInput } from "./binary.js";
import { encodeDefault } from "./defaults.js";
import { leafDecoder, type Calendar, type Decode } from "./leaves.js";
import { fieldFinder, pathTo, type Matching } from "./matching.js";
import { describeType, isStructUnion, presentBranches } from "./schema.js";
import type { AvroEnum, AvroField, AvroRecord, AvroType, AvroUnion } from "./schema.js";
import { chosen, skipperOf } from "./skipping.js";

const PROMOTIONS: Partial<Record<AvroType["kind"], readonly AvroType["kind"][]>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

export class Decoders {
  constructor(
    private readonly path: string,
    private readonly calendar: Calendar,
    private readonly matching: Matching,
  ) {}

  /** @param columns The places in `fields` of those that a row is to have. */
  row(stored: AvroType, read: AvroType, fields: readonly Field[], columns: readonly number[]): Decode<Value[]> {
    if (stored.kind === "record" && read.kind === "record") return this.record(stored, read, fields, columns, "");
    const whole = this.value(stored, read, { kind: "struct", fields }, "");
    return (input) => {
      const values = whole(input) as Value[] | null;
      return columns.map((place) => values?.[place] ?? null);
    };
  }

  private value(stored: AvroType, read: AvroType, type: DataType, column: string): Decode {
    if (type.kind === "void") {
      const skip = skipperOf(stored);
      return (input) => (skip(input), null);
    }
    if (stored.kind === "union") {
      const branches = stored.branches.map((branch) => this.branch(branch, read, type, column));
      return (input) => chosen(branches, input)(input);
    }
    if (read.kind === "union") return this.member(stored, read, type, column);
    if (!canResolve(stored, read)) throw this.unresolved(stored, read, column);
    const decode = this.resolved(stored, read, type, column);
    if (decode) return decode;
    throw this.mismatch(read, type, column);
  }

  private resolved(stored: AvroType, read: AvroType, type: DataType, column: string): Decode | undefined {
    if (stored.kind === "null") return () => null;
    if (stored.kind === "record" && read.kind === "record" && type.kind === "struct") {
      return this.record(stored, read, type.fields, [...type.fields.keys()], column);
    }
    if (stored.kind === "array" && read.kind === "array" && type.kind === "array") {
      return listOf(this.value(stored.items, read.items, type.element, column));
    }
    if (stored.kind === "map" && read.kind === "map" && type.kind === "map" && type.key.kind === "string") {
      const value = this.value(stored.values, read.values, type.value, column);
      const entries = listOf((input) => [input.string(), value(input)]);
      return (input) => withoutRepeatedKeys(entries(input) as [string, Value][]);
    }
    if (stored.kind === "enum" && read.kind === "enum" && type.kind === "string") {
      return this.symbol(stored, read, column);
    }
    return leafDecoder(stored, read, type, { path: this.path, column, calendar: this.calendar });
  }

  /** A branch that the reader's schema lacks is a fault only of the values that take it. */
  private branch(stored: AvroType, read: AvroType, type: DataType, column: string): Decode {
    if (read.kind === "union" ? branchFor(stored, read) : canResolve(stored, read)) {
      return this.value(stored, read, type, column);
    }
    return () => {
      throw this.unresolved(stored, read, column);
    };
  }

  private member(stored: AvroType, read: AvroUnion, type: DataType, column: string): Decode {
    const branch = branchFor(stored, read);
    if (!branch) throw this.unresolved(stored, read, column);
    if (branch.kind === "null" || !isStructUnion(read)) return this.value(stored, branch, type, column);
    const members = presentBranches(read);
    if (type.kind !== "struct" || type.fields.length !== members.length) throw this.mismatch(read, type, column);
    const place = members.indexOf(branch);
    const decode = this.value(stored, branch, type.fields[place].type, pathTo(column, type.fields[place].name));
    return (input) => members.map((_, at) => (at === place ? decode(input) : null));
  }

  private record(
    stored: AvroRecord,
    read: AvroRecord,
    fields: readonly Field[],
    wanted: readonly number[],
    outer: string,
  ): Decode<Value[]> {
    const find = fieldFinder(read.fields, this.matching);
    const blank: Value[] = wanted.map(() => null);
    const steps = stored.fields.map(({ type }) => skipperOf(type));
    const slots = stored.fields.map(() => -1);
    const copies: [to: number, from: number][] = [];
    wanted.forEach((place, slot) => {
      const { name, type } = fields[place];
      const field = read.fields[find(name, place)] as AvroField | undefined;
      if (!field) return;
      const at = storedPlace(stored, field);
      if (at === -1) blank[slot] = this.defaultOf(field, type, pathTo(outer, name));
      else if (slots[at] !== -1) copies.push([slot, slots[at]]);
      else [steps[at], slots[at]] = [this.value(stored.fields[at].type, field.type, type, pathTo(outer, name)), slot];
    });
    return (input) => {
      const row = blank.slice();
      for (let at = 0; at < steps.length; at++) {
        const value = steps[at](input);
        if (slots[at] !== -1) row[slots[at]] = value as Value;
      }
      for (const [to, from] of copies) row[to] = row[from];
      return row;
    };
  }

  private defaultOf(field: AvroField, type: DataType, column: string): Value {
    const bytes = encodeDefault(field.default, field.type);
    if (bytes) return this.value(field.type, field.type, type, column)(new AvroInput(bytes));
    throw this.refusal(`lacks \`${column}\`. Give that field a default of its type in avroSchema.`);
  }

  private symbol(stored: AvroEnum, read: AvroEnum, column: string): Decode {
    const known = new Set(read.symbols);
    const symbols = stored.symbols.map((symbol): (() => string) => {
      const taken = known.has(symbol) ? symbol : read.default;
      if (typeof taken === "string") return () => taken;
      return () => {
        throw this.refusal(
          `has ${symbol} in \`${column}\`. Add it to that enum in avroSchema, or give the enum a default.`,
        );
      };
    });
    return (input) => chosen(symbols, input)();
  }

  private unresolved(stored: AvroType, read: AvroType, column: string): SqlError {
    return this.refusal(
      `has ${describeType(stored)} in \`${column}\`, where avroSchema has ${describeType(read)}. Give it a union that holds both.`,
    );
  }

  private mismatch(read: AvroType, type: DataType, column: string): SqlError {
    return this.refusal(
      `has ${describeType(read)} in \`${column}\`, which cannot be read as ${typeSql(type)}. ` +
        "Give a schema that suits every file, or read it as it is stored and cast it.",
    );
  }

  private refusal(problem: string): SqlError {
    return new SqlError("AVRO_INCOMPATIBLE_READ_TYPE", `${this.path} ${problem}`);
  }
}

function listOf(item: Decode): Decode<Value[]> {
  return (input) => {
    const items: Value[] = [];
    for (let left = input.run(); left > 0; left = left > 1 ? left - 1 : input.run()) items.push(item(input));
    return items;
  };
}

/** The last value counts, as in Avro's own readers. */
function withoutRepeatedKeys(entries: [string, Value][]): Value {
  const distinct = entries.length < 2 ? undefined : new Map(entries);
  return distinct && distinct.size < entries.length ? [...distinct] : entries;
}

function storedPlace({ fields }: AvroRecord, { name, aliases }: AvroField): number {
  const place = fields.findIndex((field) => field.name === name);
  return place === -1 ? fields.findIndex((field) => aliases.includes(field.name)) : place;
}

function canResolve(stored: AvroType, read: AvroType): boolean {
  if (stored.kind === "fixed" && read.kind === "fixed") return stored.size === read.size;
  return stored.kind === read.kind || !!PROMOTIONS[stored.kind]?.includes(read.kind);
}

/** Named types are told apart by name. Where none has the name, the only one of its kind will do. */
function branchFor(stored: AvroType, { branches }: AvroUnion): AvroType | undefined {
  if (branches.includes(stored)) return stored;
  const possible = branches.filter((branch) => canResolve(stored, branch));
  if (!("name" in stored)) return possible.find(({ kind }) => kind === stored.kind) ?? possible[0];
  const namesake = possible.find((it) => "name" in it && [it.name, ...it.aliases].includes(stored.name));
  return namesake ?? (possible.length === 1 ? possible[0] : undefined);
}
