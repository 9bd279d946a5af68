import { messageOf } from "../../../config/errors.js";
import { timestampText } from "../../../sql/functions/temporal/datetime-text.js";
import { UTC } from "../../../sql/functions/temporal/zones.js";
import type { Dialect, Fault } from "../dialect.js";
import { connect, PROPERTIES } from "./link.js";
import { backquoted, typeName } from "./types.js";

const FAULTS: Readonly<Record<string, Fault>> = {
  ER_NO_SUCH_TABLE: "noTable",
  ER_TABLEACCESS_DENIED_ERROR: "denied",
  ER_CON_COUNT_ERROR: "passing",
  ER_CONNECTION_KILLED: "passing",
  ER_LOCK_DEADLOCK: "passing",
  ER_LOCK_WAIT_TIMEOUT: "passing",
  ER_SERVER_SHUTDOWN: "passing",
  HANDSHAKE_NO_SSL_SUPPORT: "lasting",
  HANDSHAKE_SSL_ERROR: "lasting",
};

const OBSTACLES = `
  SELECT 'it is a view' FROM information_schema.VIEWS WHERE TABLE_SCHEMA = coalesce(?, DATABASE()) AND TABLE_NAME = ?
  UNION ALL
  SELECT concat('a foreign key of ', TABLE_NAME, ' refers to it') FROM information_schema.REFERENTIAL_CONSTRAINTS
  WHERE UNIQUE_CONSTRAINT_SCHEMA = coalesce(?, DATABASE()) AND REFERENCED_TABLE_NAME = ?
    AND NOT (CONSTRAINT_SCHEMA = UNIQUE_CONSTRAINT_SCHEMA AND TABLE_NAME = REFERENCED_TABLE_NAME)`;

/** Also MariaDB's. */
export const mysql: Dialect = {
  properties: PROPERTIES,
  drivers: /mysql|mariadb/i,
  connect,
  faultOf(error) {
    const { code = "", sqlState } = error as { code?: string; sqlState?: string };
    return FAULTS[code] ?? (sqlState === undefined || sqlState === "70100" ? "passing" : "lasting");
  },
  remedyOf: (error) =>
    /^Incorrect datetime value: '(?!19[7-9]|20[0-2]|203[0-7])\d{4}-/.test(messageOf(error))
      ? "Its TIMESTAMP holds only 1970 to 2038. For other years, set createTableColumnTypes to make that column a DATETIME(6)."
      : undefined,

  quote: backquoted,
  bind(parameters, cell) {
    if (cell instanceof Uint8Array) parameters.push(Buffer.from(cell.buffer, cell.byteOffset, cell.length));
    else parameters.push(typeof cell === "bigint" ? String(cell) : cell);
    return "?";
  },
  mostParameters: 65_535,
  position: "INSTR",
  asDouble: "",
  hasNaN: false,
  timestampCell: (micros, zone, column) => timestampText(micros, column?.hasZone ? UTC : zone),

  typeName,
  begin: (level) => [...(level === undefined ? [] : [`SET TRANSACTION ISOLATION LEVEL ${level}`]), "START TRANSACTION"],
  beforeWriting: (columns) => [
    // Otherwise a value that does not fit is cut short in silence.
    "SET sql_mode = concat_ws(',', nullif(@@sql_mode, ''), 'STRICT_ALL_TABLES')",
    ...(columns.some(({ hasZone }) => hasZone) ? ["SET time_zone = '+00:00'"] : []),
  ],
  createStaging: "CREATE TABLE",
  // TRUNCATE would commit at once.
  clear: (table) => Promise.resolve(`DELETE FROM ${table}`),
  swap: ({ fresh, table, retired }) => `RENAME TABLE ${retired ? `${table} TO ${retired}, ` : ""}${fresh} TO ${table}`,
  // DELETE would follow a foreign key into its table, and RENAME would take the key along.
  async obstacleToOverwrite(nameParts, run) {
    const name = [nameParts.at(-2) ?? null, nameParts.at(-1) ?? null];
    const [found] = await run({ sql: OBSTACLES, parameters: [...name, ...name] });
    return found && String(found[0]);
  },
};
