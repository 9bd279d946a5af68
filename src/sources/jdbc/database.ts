/** Which database a read or write is of, and how to connect to it. */
import { nearestName } from "../../config/suggestions.js";
import { parseAddress, type Address, type Scheme } from "./address.js";
import type { Dialect } from "./dialect.js";
import { invalidOptions, wholeOption, type Options } from "./options.js";

/** Plain data, for tasks. */
export interface Database {
  readonly address: Address;
  readonly initStatement?: string;
  /** For each call. 0 is none. */
  readonly timeoutSeconds: number;
  readonly rowsAtOnce: number;
  /** Of the times that it stores without one. */
  readonly timeZone: string;
}

const FETCHED_ROWS = 2048;

const OF_CONNECTIONS = ["url", "user", "password", "driver", "sessionInitStatement", "queryTimeout", "fetchsize"];

export async function dialectOf(scheme: Scheme): Promise<Dialect> {
  if (scheme === "postgresql") return (await import("./postgresql/dialect.js")).postgresql;
  if (scheme === "sqlite") return (await import("./sqlite/dialect.js")).sqlite;
  return (await import("./mysql/dialect.js")).mysql;
}

/** As in Spark, a parameter of the URL may also be an option. @param others The options that the caller reads. */
export async function databaseOf(options: Options, others: readonly string[], timeZone: string): Promise<Database> {
  if (options.url === undefined) throw invalidOptions("The option url is missing. It is a JDBC URL.");
  const parsed = parseAddress(options.url);
  const dialect = await dialectOf(parsed.scheme);
  const ofUrl = ["user", "password", ...dialect.properties];
  refuseUnknown("URL parameter", parsed.properties, ofUrl, parsed.scheme);
  refuseUnknown("option", options, [...OF_CONNECTIONS, ...others, ...dialect.properties], parsed.scheme);
  if (options.driver !== undefined && !dialect.drivers.test(options.driver))
    throw invalidOptions(`The driver ${options.driver} is not one for ${parsed.scheme}. Leave the option out.`);

  const given = ofUrl.map((name) => name.toLowerCase()).filter((name) => name in options);
  const properties = { ...Object.fromEntries(given.map((name) => [name, options[name]])), ...parsed.properties };
  const socketTimeout = (wholeOption(properties, "socketTimeout") ?? 0) / (parsed.scheme === "postgresql" ? 1 : 1000);
  const serverZone = properties.connectiontimezone ?? properties.servertimezone;
  return {
    address: { ...parsed, properties },
    initStatement: options.sessioninitstatement,
    timeoutSeconds: wholeOption(options, "queryTimeout") || socketTimeout,
    // Programs give MySQL the least integer to make it stream.
    rowsAtOnce: (options.fetchsize === String(-(2 ** 31)) ? 0 : wholeOption(options, "fetchsize")) || FETCHED_ROWS,
    timeZone: serverZone === undefined || serverZone === "LOCAL" ? timeZone : serverZone,
  };
}

function refuseUnknown(kind: string, given: Options, known: readonly string[], scheme: Scheme): void {
  const unknown = Object.keys(given).find((name) => !known.some((one) => one.toLowerCase() === name));
  if (unknown === undefined) return;
  const nearest = nearestName(unknown, known, 2);
  const remedy = nearest ? `Did you mean ${nearest}?` : `It has ${known.join(", ")}.`;
  throw invalidOptions(`Firesteel does not have the ${kind} ${unknown} for ${scheme}. ${remedy}`);
}
