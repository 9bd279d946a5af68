import { codeOf, messageOf } from "../../../config/errors.js";
import { doubleQuoted, type Dialect } from "../dialect.js";
import { textWithOffset } from "../encoding.js";
import { connect, PROPERTIES } from "./link.js";
import { typeName } from "./types.js";

export const postgresql: Dialect = {
  properties: PROPERTIES,
  drivers: /postgres/i,
  connect,
  faultOf(error) {
    const code = codeOf(error) ?? "";
    if (code === "42P01" || code === "3F000") return "noTable";
    if (code === "42501") return "denied";
    if (/^\d[\dA-Z]{4}$|^[PXFH][\dXV][\dA-Z]{3}$/.test(code))
      return /^(08|40|53|57P)/.test(code) ? "passing" : "lasting";
    return /SASL|SSL|certificate/.test(messageOf(error)) ? "lasting" : "passing";
  },
  remedyOf: (error) =>
    codeOf(error) === "2BP01" ? "To keep the table and replace only its rows, set the option truncate." : undefined,

  quote: doubleQuoted,
  bind: (parameters, cell) => `$${parameters.push(Object.is(cell, -0) ? "-0" : cell)}`,
  mostParameters: 32_767,
  position: "strpos",
  asDouble: "::float8",
  hasNaN: true,
  // A column without a zone ignores the offset.
  timestampCell: textWithOffset,

  typeName,
  begin: (level) => [level === undefined ? "BEGIN" : `BEGIN ISOLATION LEVEL ${level}`],
  createStaging: "CREATE UNLOGGED TABLE",
  async clear(table, cascades, run) {
    // ONLY spares the tables that inherit from it, and is an error for one that is partitioned.
    const [[kind]] = await run({ sql: "SELECT relkind FROM pg_class WHERE oid = $1::regclass", parameters: [table] });
    return `TRUNCATE TABLE ${kind === "p" ? "" : "ONLY "}${table}${cascades ? " CASCADE" : ""}`;
  },
};
