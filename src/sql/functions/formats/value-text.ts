import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { doubleText, floatText, scientificDecimalText } from "../casts/java-text.js";
import { temporalText } from "../temporal/value-text.js";
import { timeWriter, type TimeFormats } from "./times.js";

export type Write = (value: Value) => string;

/** A value that is not null, as a CSV field shows it before quoting. JSON shows simple values likewise. */
export function textWriter(type: DataType, formats: TimeFormats, nullText: string = ""): Write {
  // A null inside a nested value has no space before it, unless it has a text.
  const inner = (of: DataType): ((value: Value, space: string) => string) => {
    const write = textWriter(of, formats, nullText);
    return (value, space) => (value !== null ? space + write(value) : nullText && space + nullText);
  };
  switch (type.kind) {
    case "float":
      return floatText as Write;
    case "double":
      return doubleText as Write;
    case "decimal":
      return (value) => scientificDecimalText(value as bigint, type.scale);
    case "binary":
      return (value) =>
        `[${Buffer.from(value as Uint8Array)
          .toString("hex")
          .toUpperCase()
          .replace(/..(?!$)/g, "$& ")}]`;
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return timeWriter(type.kind, formats);
    case "yearMonth":
    case "dayTime":
    case "interval":
      return (value) => temporalText(value, type, formats.timeZone);
    case "array": {
      const write = inner(type.element);
      return (value) => `[${(value as Value[]).map((item, at) => write(item, at > 0 ? " " : "")).join(",")}]`;
    }
    case "struct": {
      const writers = type.fields.map((field) => inner(field.type));
      return (value) => `{${(value as Value[]).map((item, at) => writers[at](item, at > 0 ? " " : "")).join(",")}}`;
    }
    case "map": {
      const [key, item] = [inner(type.key), inner(type.value)];
      return (value) => `{${(value as Value[][]).map(([a, b]) => `${key(a, "")} ->${item(b, " ")}`).join(", ")}}`;
    }
    default:
      return String;
  }
}
