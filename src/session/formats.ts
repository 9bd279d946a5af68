import type { Formats } from "../sql/api/formats.js";

export const formats: Formats = {
  avro: async () => (await import("../sources/avro/format.js")).avro,
  binaryfile: async () => (await import("../sources/binary/format.js")).binaryFile,
  csv: async () => (await import("../sources/csv/format.js")).csv,
  jdbc: async () => (await import("../sources/jdbc/format.js")).jdbc,
  json: async () => (await import("../sources/json/format.js")).json,
  libsvm: async () => (await import("../sources/libsvm/format.js")).libsvm,
  orc: async () => (await import("../sources/orc/format.js")).orc,
  parquet: async () => (await import("../sources/parquet/format.js")).parquet,
  text: async () => (await import("../sources/text/format.js")).text,
};
