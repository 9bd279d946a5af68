import { isIP } from "node:net";
import type { Readable } from "node:stream";
import driver, { type ConnectionOptions, type FieldPacket } from "mysql2";
import { codeOf } from "../../../config/errors.js";
import type { Address } from "../address.js";
import type { Cell, Column, Fetch, Link, Statement } from "../dialect.js";
import { choiceOption, flagOption, invalidOptions, wholeOption } from "../options.js";
import { pem, type TlsMode } from "../tls.js";
import { columnOf, type TypeChoices } from "./types.js";

export const PROPERTIES: readonly string[] = [
  ...["sslMode", "useSSL", "requireSSL", "verifyServerCertificate", "trustServerCertificate", "serverSslCert"],
  ...["connectTimeout", "socketTimeout", "tcpKeepAlive", "allowMultiQueries", "sessionVariables", "useCompression"],
  ...["zeroDateTimeBehavior", "tinyInt1isBit", "serverTimezone", "connectionTimeZone"],
  // These tune Java's drivers towards what this one always does.
  ...["useUnicode", "characterEncoding", "rewriteBatchedStatements", "useCursorFetch", "useServerPrepStmts"],
  ...["cachePrepStmts", "allowPublicKeyRetrieval", "autoReconnect", "permitMysqlScheme", "useLegacyDatetimeCode"],
];

const CONNECT_MS = 10_000;
/** The server ends a result that is not read for this long, as may happen while a task spills. */
const STALL_SECONDS = 3600;
/** The server has one limit for the prepared statements of all its clients. */
const PREPARED_STATEMENTS = 4;
const TLS_MODES: Record<string, TlsMode> = {
  DISABLED: "disable",
  PREFERRED: "prefer",
  REQUIRED: "require",
  VERIFY_CA: "verifyCa",
  VERIFY_IDENTITY: "verifyFull",
  disable: "disable",
  trust: "require",
  "verify-full": "verifyFull",
};

export async function connect(address: Address): Promise<Link> {
  const { scheme, properties } = address;
  const choices: TypeChoices = {
    isTinyBoolean: flagOption(properties, "tinyInt1isBit", true),
    hasNullZeroDates:
      choiceOption(properties, "zeroDateTimeBehavior", { EXCEPTION: false, CONVERT_TO_NULL: true }) ??
      scheme === "mariadb",
  };
  const mode = tlsModeOf(address);
  // The driver would compare the certificate with the name localhost.
  if (mode === "verifyFull" && isIP(address.host))
    throw invalidOptions("To verify a server's identity, the URL must have the host's name, not its IP address.");
  let options = optionsOf(address, mode);
  const client = await clientOf(options).catch((error: unknown) => {
    if (mode !== "prefer" || codeOf(error) !== "HANDSHAKE_NO_SSL_SUPPORT") throw error;
    return clientOf((options = optionsOf(address, "disable")));
  });
  const link = new MySqlLink(client, options, choices);
  const variables = [
    `net_write_timeout = ${STALL_SECONDS}`,
    ...(properties.sessionvariables ? [properties.sessionvariables] : []),
  ];
  try {
    await link.runScript(`SET ${variables.join(", ")}`);
  } catch (error) {
    client.destroy();
    throw error;
  }
  return link;
}

function tlsModeOf({ scheme, properties }: Address): TlsMode {
  const chosen = choiceOption(properties, "sslMode", TLS_MODES);
  if (chosen) return chosen;
  if (!flagOption(properties, "useSSL", true)) return "disable";
  const isAskedFor = "usessl" in properties || flagOption(properties, "requireSSL");
  if (flagOption(properties, "verifyServerCertificate")) return "verifyCa";
  if (!isAskedFor) return "prefer";
  return scheme === "mariadb" && !flagOption(properties, "trustServerCertificate") ? "verifyFull" : "require";
}

function optionsOf({ host, port, database, properties }: Address, mode: TlsMode): ConnectionOptions {
  const ca = pem("serverSslCert", properties.serversslcert);
  return {
    host,
    port,
    database: database || undefined,
    user: properties.user,
    password: properties.password,
    ssl:
      mode === "disable"
        ? undefined
        : { ca, rejectUnauthorized: mode.startsWith("verify"), verifyIdentity: mode === "verifyFull" },
    connectTimeout: wholeOption(properties, "connectTimeout") ?? CONNECT_MS,
    enableKeepAlive: flagOption(properties, "tcpKeepAlive", true),
    multipleStatements: flagOption(properties, "allowMultiQueries"),
    compress: flagOption(properties, "useCompression"),
    maxPreparedStatements: PREPARED_STATEMENTS,
    flags: ["-LOCAL_FILES"],
    charset: "UTF8MB4_GENERAL_CI",
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    bigNumberStrings: true,
  };
}

function clientOf(options: ConnectionOptions): Promise<driver.Connection> {
  return new Promise((resolve, reject) => {
    const client = driver.createConnection(options);
    // The next statement reports a connection that broke while it was idle.
    client.on("error", () => {});
    client.connect((error) => (error ? (client.destroy(), reject(error)) : resolve(client)));
  });
}

class MySqlLink implements Link {
  constructor(
    private readonly client: driver.Connection,
    private readonly options: ConnectionOptions,
    private readonly choices: TypeChoices,
  ) {}

  async run({ sql, parameters = [] }: Statement): Promise<Cell[][]> {
    const client = this.client.promise();
    const [rows] = await (parameters.length > 0 ? client.execute(sql, [...parameters]) : client.query(sql));
    return Array.isArray(rows) ? (rows as Cell[][]) : [];
  }

  runScript(sql: string): Promise<unknown> {
    return this.run({ sql });
  }

  async describe(select: (limit: number) => string): Promise<Column[]> {
    const [, fields]: [unknown, FieldPacket[]] = await this.client.promise().execute(select(0));
    return fields.map((field) => columnOf(field, this.choices));
  }

  /** Prepared, because a plain query's text has only six digits of a FLOAT. */
  open({ sql, parameters = [] }: Statement): Promise<Fetch> {
    const { client } = this;
    const rows: Cell[][] = [];
    let wanted = 1;
    let [hasEnded, failure, wake]: [boolean, Error | undefined, () => void] = [false, undefined, () => {}];
    const fail = (error: Error): void => ((failure ??= error), wake());
    client.on("error", fail);
    client
      .execute(sql, [...parameters])
      .on("error", fail)
      .on("end", () => ((hasEnded = true), wake()))
      .on("result", (row) => {
        if (rows.push(row as Cell[]) < wanted) return;
        client.pause();
        wake();
      });
    return Promise.resolve(async (count) => {
      wanted = count;
      if (!hasEnded && !failure && rows.length < wanted) {
        await new Promise<void>((resolve) => ((wake = resolve), client.resume()));
      }
      if (failure) throw failure;
      return rows.splice(0);
    });
  }

  async close(isBusy: boolean): Promise<void> {
    if (!isBusy) return this.client.promise().end();
    // `destroy` only half closes the socket, which a paused reader would never finish.
    const { stream } = this.client as unknown as { stream: Readable };
    this.client.destroy();
    stream.destroy();
    // A server does not notice a closed socket while it computes.
    const other = (await clientOf(this.options)).promise();
    await other.query(`KILL ${this.client.threadId}`).finally(() => other.end());
  }
}
