/** The columns that tell of a row's file. */
import { BIGINT, field, STRING, structOf, TIMESTAMP } from "../types/data-type.js";

export const FILE_FIELDS = {
  metadata: field(
    "_metadata",
    structOf([
      field("file_path", STRING, false),
      field("file_name", STRING, false),
      field("file_size", BIGINT, false),
      field("file_block_start", BIGINT, false),
      field("file_block_length", BIGINT, false),
      field("file_modification_time", TIMESTAMP, false),
    ]),
    false,
  ),
  name: field("input_file_name()", STRING, false),
  blockStart: field("input_file_block_start()", BIGINT, false),
  blockLength: field("input_file_block_length()", BIGINT, false),
};
