/** Builds the function that writes rows in an Avro schema: the user's, or the one made for their columns. */
import { SqlError } from "../../sql/errors.js";
import { typeSql, type DataType, type Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import type { AvroOutput } from "./binary.js";
import { encodeDefault } from "./defaults.js";
import { floorDivide } from "./leaves.js";
import { fieldFinder, pathTo, type Matching } from "./matching.js";
import { describeType, isStructUnion, presentBranches } from "./schema.js";
import type { AvroRecord, AvroType, AvroUnion } from "./schema.js";

export type Encode = (output: AvroOutput, value: Value) => void;

const INTS: readonly DataType["kind"][] = ["tinyint", "smallint", "int"];

export function encoderOf(type: DataType, stored: AvroType, matching: Matching, column: string = ""): Encode {
  if (stored.kind === "union") return unionEncoder(type, stored, matching, column);
  if (stored.kind === "null" && type.kind === "void") return () => {};
  const encode = presentEncoder(type, stored, matching, column);
  if (!encode) throw mismatch(type, stored, column);
  return (output, value) => {
    if (value === null) throw refusedNull(stored, column);
    encode(output, value);
  };
}

function presentEncoder(type: DataType, stored: AvroType, matching: Matching, column: string): Encode | undefined {
  if (stored.kind === "record" && type.kind === "struct") return recordEncoder(type.fields, stored, matching, column);
  if (stored.kind === "array" && type.kind === "array") {
    return listEncoder(encoderOf(type.element, stored.items, matching, column));
  }
  if (stored.kind !== "map" || type.kind !== "map" || type.key.kind !== "string")
    return leafEncoder(type, stored, column);
  const encodeValue = encoderOf(type.value, stored.values, matching, column);
  return listEncoder((output, entry) => {
    output.string((entry as Value[])[0] as string);
    encodeValue(output, (entry as Value[])[1]);
  });
}

function leafEncoder(type: DataType, stored: AvroType, column: string): Encode | undefined {
  const { kind } = type;
  const number: Encode = (output, value) => output.number(value as number);
  if (kind === "decimal") return decimalEncoder(type.precision, type.scale, stored);
  switch (stored.kind) {
    case "boolean":
      return kind === "boolean" ? (output, value) => output.byte(value ? 1 : 0) : undefined;
    case "int":
      return INTS.includes(kind) || kind === "date" || kind === "yearMonth" ? number : undefined;
    case "long":
      return INTS.includes(kind) ? number : longEncoder(type, stored.logical);
    case "float":
      return kind === "float" ? (output, value) => output.float(value as number) : undefined;
    case "double":
      return kind === "float" || kind === "double" ? (output, value) => output.double(value as number) : undefined;
    case "string":
      return kind === "string" ? (output, value) => output.string(value as string) : undefined;
    case "bytes":
      return kind === "binary" ? (output, value) => output.binary(value as Uint8Array) : undefined;
    case "fixed":
      if (kind !== "binary") return undefined;
      return (output, value) => {
        const bytes = value as Uint8Array;
        if (bytes.length === stored.size) return output.append(bytes);
        throw refusal(
          `\`${column}\` has a value of ${bytes.length} bytes, but avroSchema fixes them at ${stored.size}.`,
        );
      };
    case "enum": {
      if (kind !== "string") return undefined;
      const places = new Map<Value, number>(stored.symbols.map((symbol, place) => [symbol, place]));
      return (output, value) => {
        const place = places.get(value);
        if (place !== undefined) return output.number(place);
        throw refusal(`\`${column}\` has "${value as string}", but avroSchema allows ${stored.symbols.join(", ")}.`);
      };
    }
    default:
      return undefined;
  }
}

function longEncoder({ kind }: DataType, logical: string | undefined): Encode | undefined {
  const asItIs: Encode = (output, value) => output.long(value as bigint);
  if (kind === "bigint" || kind === "dayTime") return asItIs;
  if (kind !== "timestamp" && kind !== "timestamp_ntz") return undefined;
  const name = kind === "timestamp" ? "timestamp" : "local-timestamp";
  if (logical === `${name}-micros`) return asItIs;
  if (logical !== undefined && logical !== `${name}-millis`) return undefined;
  return (output, value) => output.long(floorDivide(value as bigint, 1000n));
}

function decimalEncoder(precision: number, scale: number, stored: AvroType): Encode | undefined {
  const room = stored.decimal;
  if (!room || room.scale < scale || room.precision - room.scale < precision - scale) return undefined;
  if (stored.kind === "fixed" && 8 * stored.size - 1 < room.precision * Math.log2(10)) return undefined;
  const factor = 10n ** BigInt(room.scale - scale);
  return (output, value) => {
    const unscaled = (value as bigint) * factor;
    const size = stored.kind === "fixed" ? stored.size : bytesFor(unscaled);
    if (stored.kind === "bytes") output.number(size);
    const at = output.extend(size);
    if (size <= 6) output.bytes.writeIntBE(Number(unscaled), at, size);
    else if (size === 8) output.bytes.writeBigInt64BE(unscaled, at);
    else {
      const digits = BigInt.asUintN(8 * size, unscaled).toString(16);
      output.bytes.write(digits.padStart(2 * size, "0"), at, "hex");
    }
  };
}

function bytesFor(value: bigint): number {
  let size = 1;
  while (BigInt.asIntN(8 * size, value) !== value) size++;
  return size;
}

function listEncoder(encodeItem: Encode): Encode {
  return (output, value) => {
    const items = value as Value[];
    if (items.length > 0) output.number(items.length);
    for (const item of items) encodeItem(output, item);
    output.byte(0);
  };
}

function recordEncoder(fields: readonly Field[], record: AvroRecord, matching: Matching, outer: string): Encode {
  const find = fieldFinder(record.fields, matching);
  const places = record.fields.map(() => -1);
  fields.forEach(({ name }, place) => {
    const at = find(name, place);
    if (at === -1) throw refusal(`avroSchema has no field for \`${pathTo(outer, name)}\`.`);
    places[at] = place;
  });
  const steps = record.fields.map(({ name, type }, at): Encode => {
    const column = pathTo(outer, name);
    if (places[at] !== -1) return encoderOf(fields[places[at]].type, type, matching, column);
    const nothing = encodeDefault(null, type);
    if (!nothing) throw refusal(`avroSchema requires \`${column}\`, which the data lacks.`);
    return (output) => output.append(nothing);
  });
  return (output, value) => {
    for (let at = 0; at < steps.length; at++) steps[at](output, places[at] < 0 ? null : (value as Value[])[places[at]]);
  };
}

function unionEncoder(type: DataType, union: AvroUnion, matching: Matching, column: string): Encode {
  const nullAt = union.branches.findIndex(({ kind }) => kind === "null");
  const writeNull = (output: AvroOutput): void => {
    if (nullAt === -1) throw refusedNull(union, column);
    output.number(nullAt);
  };
  if (type.kind === "void") return writeNull;
  const taking = (branch: AvroType, own: DataType): Encode => {
    const place = union.branches.indexOf(branch);
    const encode = presentEncoder(own, branch, matching, column);
    if (!encode) throw mismatch(own, branch, column);
    return (output, value) => {
      if (value === null) return writeNull(output);
      output.number(place);
      encode(output, value);
    };
  };

  const present = presentBranches(union);
  if (present.length === 0) throw mismatch(type, union, column);
  if (!isStructUnion(union)) {
    return taking(present.find(({ kind }) => kind === "long" || kind === "double") ?? present[0], type);
  }
  if (type.kind !== "struct" || type.fields.length !== present.length) throw mismatch(type, union, column);
  const members = present.map((branch, at) => taking(branch, type.fields[at].type));
  return (output, value) => {
    const values = (value ?? []) as Value[];
    const at = values.findIndex((member) => member !== null);
    if (at === -1) return writeNull(output);
    if (values.some((member, other) => other > at && member !== null)) {
      throw refusal(`\`${column}\` has a value in several members of a union, of which avroSchema can store one.`);
    }
    members[at](output, values[at]);
  };
}

function refusedNull(stored: AvroType, column: string): SqlError {
  return new SqlError(
    "AVRO_CANNOT_WRITE_NULL_FIELD",
    `\`${column}\` has a null, but its Avro type is ${describeType(stored)}. Fill the nulls, or allow "null" in avroSchema.`,
  );
}

function mismatch(type: DataType, stored: AvroType, column: string): SqlError {
  return refusal(
    `${column ? `\`${column}\`` : "A row"} is ${typeSql(type)}, but avroSchema has ${describeType(stored)}.`,
  );
}

function refusal(problem: string): SqlError {
  return new SqlError("AVRO_INCOMPATIBLE_WRITE_TYPE", `${problem} Change the data or the schema.`);
}
