import type { Format } from "../api/formats.js";
import type { DataSource } from "./contract.js";
import { sourceRelation } from "./relation.js";
import { writeToSink } from "./writing.js";

export function formatOf(source: DataSource): Format {
  return {
    relation: (request) => sourceRelation(source, request),
    write: source.writer && ((request) => writeToSink(source, request)),
  };
}
