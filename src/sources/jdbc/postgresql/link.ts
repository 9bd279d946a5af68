import { once } from "node:events";
import { connect as dial } from "node:net";
import { checkServerIdentity, type ConnectionOptions } from "node:tls";
import pg from "pg";
import { messageOf } from "../../../config/errors.js";
import { offsetOf, offsetText, zoneOf } from "../../../sql/functions/temporal/zones.js";
import type { Address } from "../address.js";
import type { Cell, Column, Fetch, Link, Statement } from "../dialect.js";
import { choiceOption, flagOption, wholeOption, type Options } from "../options.js";
import { pem, type TlsMode } from "../tls.js";
import { columnOf } from "./types.js";

export const PROPERTIES: readonly string[] = [
  ...[
    "ssl",
    "sslmode",
    "sslrootcert",
    "sslcert",
    "sslkey",
    "sslpassword",
    "currentSchema",
    "options",
    "ApplicationName",
  ],
  ...["connectTimeout", "loginTimeout", "socketTimeout", "tcpKeepAlive", "readOnly"],
  // These tune Java's driver towards what this one always does.
  ...["reWriteBatchedInserts", "stringtype", "prepareThreshold"],
];

const CONNECT_SECONDS = 10;
const CANCEL_REQUEST = 80_877_102;
const CANCEL_MS = 500;
const TLS_MODES: Record<string, TlsMode> = {
  disable: "disable",
  allow: "prefer",
  prefer: "prefer",
  require: "require",
  "verify-ca": "verifyCa",
  "verify-full": "verifyFull",
};
/** Every value stays the server's text. */
const AS_TEXT = { getTypeParser: () => String } as pg.CustomTypesConfig;

const TYPES_OF_COLUMNS = `
  SELECT coalesce(e.typname, t.typname), coalesce(e.typtype, t.typtype),
    CASE WHEN e.oid IS NULL THEN 0 ELSE greatest(1, a.attndims) END, current_setting('server_encoding')
  FROM unnest($1::oid[], $2::oid[], $3::int[]) WITH ORDINALITY AS c(type, relation, number, place)
  JOIN pg_type t ON t.oid = c.type
  LEFT JOIN pg_type e ON e.typarray = t.oid
  LEFT JOIN pg_attribute a ON a.attrelid = c.relation AND a.attnum = c.number
  ORDER BY c.place`;

export async function connect(address: Address, { timeZone }: { timeZone: string }): Promise<Link> {
  const { properties } = address;
  const mode =
    choiceOption(properties, "sslmode", TLS_MODES) ?? (flagOption(properties, "ssl") ? "verifyFull" : "prefer");
  const client = await clientOf(address, mode).catch((error: unknown) => {
    if (mode === "prefer" && /does not support SSL|pg_hba.*SSL (on|encryption)/.test(messageOf(error)))
      return clientOf(address, "disable");
    throw error;
  });
  const link = new PostgresLink(client, address);
  const zone = zoneOf(timeZone);
  // PostgreSQL counts offsets westwards.
  const offsetNow = `UTC${offsetText(-offsetOf(BigInt(Date.now()) * 1000n, zone))}`;
  const setUp = (zoneName: string): Promise<unknown> => link.run(settingsOf(properties, zoneName));
  try {
    // A server may lack a zone's name. Values are exact all the same, as they carry their offsets.
    await (zone.fixedOffset === undefined ? setUp(zone.id).catch(() => setUp(offsetNow)) : setUp(offsetNow));
  } catch (error) {
    await client.end();
    throw error;
  }
  return link;
}

function settingsOf(properties: Options, zoneName: string): Statement {
  const settings = Object.entries({
    DateStyle: "ISO",
    bytea_output: "hex",
    extra_float_digits: "3",
    // Otherwise a cursor is planned as if a tenth of its rows were wanted.
    cursor_tuple_fraction: "1",
    TimeZone: zoneName,
    ...(properties.currentschema !== undefined && { search_path: properties.currentschema }),
    ...(flagOption(properties, "readOnly") && { default_transaction_read_only: "on" }),
  });
  const calls = settings.map(([name], at) => `set_config('${name}', $${at + 1}, false)`);
  return { sql: `SELECT ${calls.join(", ")}`, parameters: settings.map(([, value]) => value) };
}

async function clientOf({ host, port, database, properties }: Address, mode: TlsMode): Promise<pg.Client> {
  const seconds =
    wholeOption(properties, "loginTimeout") ?? wholeOption(properties, "connectTimeout") ?? CONNECT_SECONDS;
  const client = new pg.Client({
    host,
    port,
    database,
    user: properties.user,
    password: properties.password,
    ssl: mode !== "disable" && tlsOf(mode, host, properties),
    options: properties.options,
    application_name: properties.applicationname ?? "Firesteel",
    connectionTimeoutMillis: seconds * 1000,
    keepAlive: flagOption(properties, "tcpKeepAlive", true),
    types: AS_TEXT,
  });
  // The next statement reports a connection that broke while it was idle.
  client.on("error", () => {});
  try {
    await client.connect();
    return client;
  } catch (error) {
    client.connection.stream.destroy();
    if (!messageOf(error).includes("client password must be")) throw error;
  }
  throw new Error("The server wants a password for SASL, and none was given");
}

function tlsOf(mode: TlsMode, host: string, { sslrootcert, sslcert, sslkey, sslpassword }: Options): ConnectionOptions {
  return {
    rejectUnauthorized: mode.startsWith("verify"),
    checkServerIdentity: (_, certificate) =>
      mode === "verifyFull" ? checkServerIdentity(host, certificate) : undefined,
    ca: pem("sslrootcert", sslrootcert),
    cert: pem("sslcert", sslcert),
    key: pem("sslkey", sslkey),
    passphrase: sslpassword,
  };
}

class PostgresLink implements Link {
  constructor(
    private readonly client: pg.Client,
    private readonly address: Address,
  ) {}

  async run(statement: Statement): Promise<Cell[][]> {
    return (await this.query(statement)).rows;
  }

  runScript(sql: string): Promise<unknown> {
    return this.client.query(sql);
  }

  async describe(select: (limit: number) => string): Promise<Column[]> {
    const { fields } = await this.query({ sql: select(0) });
    const lists = (["dataTypeID", "tableID", "columnID"] as const).map(
      (key) => `{${fields.map((field) => field[key]).join()}}`,
    );
    const types = await this.run({ sql: TYPES_OF_COLUMNS, parameters: lists });
    return fields.map(({ name, dataTypeModifier: modifier }, at) => {
      const [type, kind, dimensions, encoding] = types[at] as string[];
      return columnOf(
        name,
        { name: type, isEnum: kind === "e", modifier, dimensions: Number(dimensions) },
        encoding === "UTF8",
      );
    });
  }

  async open({ sql, parameters }: Statement): Promise<Fetch> {
    await this.run({ sql: "BEGIN" });
    await this.run({ sql: `DECLARE firesteel NO SCROLL CURSOR FOR ${sql}`, parameters });
    const fetch = (count: number): Promise<Cell[][]> => this.run({ sql: `FETCH ${count} FROM firesteel` });
    // The server makes each batch while the one before it is read.
    let next: Promise<Cell[][]> | undefined;
    return async (count) => {
      const rows = await (next ?? fetch(count));
      if (rows.length > 0) (next = fetch(count)).catch(() => {});
      return rows;
    };
  }

  async close(isBusy: boolean): Promise<void> {
    if (isBusy) await this.cancel().catch(() => {});
    await this.client.end();
  }

  /** The extended protocol takes one statement only. */
  private query({ sql, parameters = [] }: Statement): Promise<pg.QueryArrayResult<Cell[]>> {
    const query = { text: sql, values: [...parameters], rowMode: "array" as const, queryMode: "extended" };
    return this.client.query<Cell[]>(query);
  }

  /** A server does not notice a closed socket while it computes, so it is told over another. */
  private async cancel(): Promise<void> {
    const { processID, secretKey } = this.client as unknown as { processID: number; secretKey: number };
    const request = Buffer.alloc(16);
    [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, at) => request.writeInt32BE(word, at * 4));
    const socket = dial({ host: this.address.host, port: this.address.port, signal: AbortSignal.timeout(CANCEL_MS) });
    await once(socket.resume().end(request), "close");
  }
}
