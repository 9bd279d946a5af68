/** Values as JSON, in the spelling of Spark's library. */
import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { doubleText, floatText } from "../../casts/java-text.js";
import { textWriter, type Write } from "../value-text.js";
import type { JsonCursor } from "./cursor.js";
import type { JsonOptions } from "./options.js";

function quoted(text: string): string {
  const json = JSON.stringify(text);
  return json.includes("\\u")
    ? json.replace(/\\(?:u(\w{4})|.)/g, (escape, hex?: string) => (hex ? `\\u${hex.toUpperCase()}` : escape))
    : json;
}

/** Where Spark copies JSON it writes bytes, and then escapes what lies beyond U+FFFF. */
export function copiedString(text: string): string {
  return quoted(text).replace(/[\ud800-\udfff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase()}`);
}

function numberJson(value: number, text: (value: number) => string): string {
  return Number.isFinite(value) ? text(value) : `"${value}"`;
}

/** The next value, without spaces and with its numbers as Java prints them. */
export function copied(cursor: JsonCursor): string {
  const parts: string[] = [];
  switch (cursor.peek()) {
    case "object":
      for (let more = cursor.open(); more; more = cursor.moreFields()) {
        parts.push(`${copiedString(cursor.name())}:${copied(cursor)}`);
      }
      return `{${parts.join(",")}}`;
    case "array":
      for (let more = cursor.open(); more; more = cursor.moreElements()) parts.push(copied(cursor));
      return `[${parts.join(",")}]`;
    case "string":
      return copiedString(cursor.string());
    case "boolean":
    case "null":
      return String(cursor.word());
    default: {
      const written = cursor.number();
      return cursor.isInteger ? String(BigInt(written)) : numberJson(Number(written), doubleText);
    }
  }
}

/** A map's key shows what Spark holds inside: a date is its number of days. */
function keyText(value: Value, type: DataType, options: JsonOptions): string {
  if (value === null || typeof value === "string") return String(value);
  if (!Array.isArray(value)) {
    return ["float", "double", "decimal"].includes(type.kind) ? textWriter(type, options)(value) : String(value);
  }
  const typeAt = (index: number): DataType =>
    type.kind === "struct" ? type.fields[index].type : type.kind === "array" ? type.element : type;
  return `[${value.map((part, index) => keyText(part, typeAt(index), options)).join(",")}]`;
}

export function jsonWriter(type: DataType, options: JsonOptions, indent: string = "\n"): Write {
  const write = presentWriter(type, options, indent);
  return (value) => (value === null ? "null" : write(value));
}

function presentWriter(type: DataType, options: JsonOptions, indent: string): Write {
  const { pretty, sortKeys, ignoreNullFields } = options;
  const deeper = `${indent}  `;
  const label = (name: string): string => quoted(name) + (pretty ? " : " : ":");
  const object = (members: string[]): string =>
    !pretty
      ? `{${members.join(",")}}`
      : members.length === 0
        ? "{ }"
        : `{${deeper}${members.join(`,${deeper}`)}${indent}}`;
  const ordered = <Member extends { name: string }>(members: Member[]): Member[] =>
    sortKeys ? members.sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name))) : members;

  switch (type.kind) {
    case "struct": {
      const fields = ordered(
        type.fields.map(({ name, type }, place) => ({
          name,
          place,
          start: label(name),
          write: jsonWriter(type, options, deeper),
        })),
      );
      return (value) => {
        const row = value as Value[];
        const shown = ignoreNullFields ? fields.filter(({ place }) => row[place] !== null) : fields;
        return object(shown.map(({ place, start, write }) => start + write(row[place])));
      };
    }
    case "map": {
      const write = jsonWriter(type.value, options, deeper);
      return (value) => {
        const entries = (value as Value[][]).map(([key, item]) => ({ name: keyText(key, type.key, options), item }));
        return object(ordered(entries).map(({ name, item }) => label(name) + write(item)));
      };
    }
    case "array": {
      const write = jsonWriter(type.element, options, indent);
      return (value) => {
        const items = (value as Value[]).map(write);
        return pretty ? `[${items.map((item) => ` ${item}`).join(",")} ]` : `[${items.join(",")}]`;
      };
    }
    case "float":
    case "double":
      return (value) => numberJson(value as number, type.kind === "float" ? floatText : doubleText);
    case "binary":
      return (value) => `"${Buffer.from(value as Uint8Array).toString("base64")}"`;
    default: {
      const write = textWriter(type, options);
      const isBare = ["boolean", "tinyint", "smallint", "int", "bigint", "decimal"].includes(type.kind);
      return isBare ? write : (value) => quoted(write(value));
    }
  }
}
