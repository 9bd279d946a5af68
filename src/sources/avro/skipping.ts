/** Passes over values that nobody asked for, without making them. */
import type { AvroInput } from "./binary.js";
import type { AvroRecord, AvroType } from "./schema.js";

export type Skip = (input: AvroInput) => unknown;

const skipNumber: Skip = (input) => input.number();
const skipBytes: Skip = (input) => input.pass(input.number());
const OF_RECORDS = new WeakMap<AvroRecord, Skip>();

export function skipperOf(type: AvroType): Skip {
  switch (type.kind) {
    case "int":
    case "long":
    case "enum":
      return skipNumber;
    case "string":
    case "bytes":
      return skipBytes;
    case "array":
    case "map": {
      const isMap = type.kind === "map";
      const skipItem = skipperOf(isMap ? type.values : type.items);
      return (input) => {
        for (let left = input.run(); left > 0; left = left > 1 ? left - 1 : input.run()) {
          if (isMap) skipBytes(input);
          skipItem(input);
        }
      };
    }
    case "union": {
      const branches = type.branches.map(skipperOf);
      return (input) => chosen(branches, input)(input);
    }
    case "record":
      return OF_RECORDS.get(type) ?? recordSkipper(type);
    default: {
      const size = type.kind === "fixed" ? type.size : { null: 0, boolean: 1, float: 4, double: 8 }[type.kind];
      return (input) => input.pass(size);
    }
  }
}

/** The branch of a union, or the symbol of an enum, whose number comes next. */
export function chosen<Choice>(choices: readonly Choice[], input: AvroInput): Choice {
  const choice = choices[input.number()];
  if (choice === undefined) throw new Error("a value is none of those that its type allows");
  return choice;
}

/** It is known before its fields' are made, since they may lead back to it. */
function recordSkipper(record: AvroRecord): Skip {
  const fields: Skip[] = [];
  const skip: Skip = (input) => {
    const start = input.at;
    for (const skipField of fields) skipField(input);
    if (input.at === start) input.items(1);
  };
  OF_RECORDS.set(record, skip);
  for (const { type } of record.fields) fields.push(skipperOf(type));
  return skip;
}
