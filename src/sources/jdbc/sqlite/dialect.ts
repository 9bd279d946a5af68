import { messageOf } from "../../../config/errors.js";
import { timestampText } from "../../../sql/functions/temporal/datetime-text.js";
import { offsetOf } from "../../../sql/functions/temporal/zones.js";
import { doubleQuoted, type Dialect } from "../dialect.js";
import { textWithOffset } from "../encoding.js";
import { connect, PROCESS_ENDED, PROPERTIES } from "./link.js";
import { typeName } from "./types.js";

export const sqlite: Dialect = {
  properties: PROPERTIES,
  drivers: /sqlite/i,
  connect,
  faultOf(error) {
    if (messageOf(error).startsWith("no such table")) return "noTable";
    return (error as { errcode?: number }).errcode === PROCESS_ENDED ? "passing" : "lasting";
  },

  quote: doubleQuoted,
  bind(parameters, cell) {
    // The driver would end a text at its first NUL.
    const hasNul = typeof cell === "string" && cell.includes("\0");
    parameters.push(hasNul ? Buffer.from(cell) : cell);
    return hasNul ? "CAST(? AS TEXT)" : "?";
  },
  mostParameters: 32_766,
  position: "instr",
  asDouble: "",
  hasNaN: false,
  // SQLite's own functions take a time without an offset for UTC.
  timestampCell: (micros, zone) => (offsetOf(micros, zone) === 0 ? timestampText : textWithOffset)(micros, zone),

  typeName,
  begin: () => ["BEGIN IMMEDIATE"],
  hasOneWriter: true,
  createStaging: "CREATE TABLE",
  clear: (table) => Promise.resolve(`DELETE FROM ${table}`),
};
