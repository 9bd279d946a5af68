import { AvroOutput } from "./binary.js";
import type { AvroType } from "./schema.js";

/** A field's default as a file would hold it, so that it is read as any value is. `undefined` if it does not fit. */
export function encodeDefault(json: unknown, type: AvroType): Buffer | undefined {
  const output = new AvroOutput();
  return write(json, type, output) ? output.take() : undefined;
}

function write(json: unknown, type: AvroType, output: AvroOutput): boolean {
  if (type.kind === "union") {
    const start = output.length;
    return type.branches.some((branch, at) => {
      output.length = start;
      output.number(at);
      return write(json, branch, output);
    });
  }
  if (json === null || json === undefined) return json === null && type.kind === "null";
  if (typeof json === "object") return writeNested(json, type, output);
  if (type.kind === "boolean" && typeof json === "boolean") output.byte(Number(json));
  else if ((type.kind === "int" || type.kind === "long") && Number.isInteger(json)) output.long(asLong(json as number));
  else if ((type.kind === "float" || type.kind === "double") && isNumber(json)) output[type.kind](Number(json));
  else if (typeof json !== "string") return false;
  else if (type.kind === "string") output.string(json);
  else if (type.kind === "bytes") output.binary(Buffer.from(json, "latin1"));
  else if (type.kind === "fixed" && json.length === type.size) output.append(Buffer.from(json, "latin1"));
  else if (type.kind === "enum" && type.symbols.includes(json)) output.number(type.symbols.indexOf(json));
  else return false;
  return true;
}

function writeNested(json: object, type: AvroType, output: AvroOutput): boolean {
  const entries = new Map<string, unknown>(Object.entries(json));
  if (Array.isArray(json) !== (type.kind === "array")) return false;
  if (type.kind === "record") {
    return type.fields.every((it) => write(entries.has(it.name) ? entries.get(it.name) : it.default, it.type, output));
  }
  if (type.kind !== "array" && type.kind !== "map") return false;
  if (entries.size > 0) output.number(entries.size);
  for (const [key, item] of entries) {
    if (type.kind === "map") output.string(key);
    if (!write(item, type.kind === "map" ? type.values : type.items, output)) return false;
  }
  output.number(0);
  return true;
}

function isNumber(json: unknown): boolean {
  return typeof json === "number" || json === "NaN" || json === "Infinity" || json === "-Infinity";
}

/** JSON.parse rounds the greatest long, a common default, up to one that does not fit. */
function asLong(value: number): bigint {
  return value >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(value);
}
