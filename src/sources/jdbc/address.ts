/** Reads JDBC URLs. One may hold a password, so no error repeats it. */
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { SqlError, unsupported } from "../../sql/errors.js";
import type { Options } from "./options.js";

export type Scheme = "postgresql" | "mysql" | "mariadb" | "sqlite";

export interface Address {
  readonly scheme: Scheme;
  readonly host: string;
  readonly port: number;
  /** For SQLite, the file's absolute path. */
  readonly database: string;
  /** By name in lower case. */
  readonly properties: Options;
  /** Safe to show. */
  readonly label: string;
}

const PORTS = { postgresql: 5432, mysql: 3306, mariadb: 3306 };
const SERVER = /^(?:\/\/(?:([^:/]*)(?::([^/]*))?@)?(\[[\da-f:.]+\]|[\w.-]*)(?::(\d{1,5}))?(?:\/|$))?([^/;@:=&]*)$/i;

function invalidUrl(cause: string): SqlError {
  return new SqlError(
    "FAILED_JDBC.INVALID_URL",
    `${cause} Write it as in jdbc:postgresql://host:5432/database?user=ada.`,
  );
}

export function parseAddress(url: string): Address {
  const [, written, place, query = ""] = /^(?:jdbc:)?(?!jdbc:)([a-z\d]+):([^?]*)(?:\?(.*))?$/is.exec(url.trim()) ?? [];
  if (written === undefined) throw invalidUrl("The option url is not a JDBC URL.");
  const scheme = written.toLowerCase().replace(/^postgres$/, "postgresql");
  if (scheme !== "sqlite" && !Object.hasOwn(PORTS, scheme))
    throw unsupported(`the database ${scheme}`, "It has jdbc:postgresql, jdbc:mysql, jdbc:mariadb and jdbc:sqlite.");

  // MariaDB's own driver takes values as they are.
  const properties = parametersOf(query, scheme === "mariadb" ? String : (text) => decoded(text.replaceAll("+", " ")));
  if (scheme === "sqlite") {
    const database = fileOf(place);
    return { scheme, host: "", port: 0, database, properties, label: `jdbc:sqlite:${database}` };
  }
  const parts = SERVER.exec(place);
  if (!parts || Number(parts[4]) > 65_535)
    throw invalidUrl("The URL must name one host, perhaps a port, and a database, with any parameters after a ?.");
  const [, user, password, givenHost, givenPort, database] = parts;
  const [host, port] = [givenHost || "localhost", Number(givenPort ?? PORTS[scheme as "mysql"])];
  return {
    scheme: scheme as Scheme,
    host: host.replace(/^\[|\]$/g, ""),
    port,
    database: decoded(database),
    properties: {
      ...(user && { user: decoded(user) }),
      ...(password && { password: decoded(password) }),
      ...properties,
    },
    label: `jdbc:${scheme}://${host}:${port}/${database}`,
  };
}

function parametersOf(query: string, decode: (text: string) => string): Options {
  const pairs = query.split("&").filter((pair) => pair !== "");
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, value] = /^([\w.]+)=(.*)$/s.exec(pair === "ssl" ? "ssl=true" : pair) ?? [];
      if (name === undefined) throw invalidUrl("A parameter of the URL is not name=value. In a value, & is %26.");
      return [name.toLowerCase(), decode(value)];
    }),
  );
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalidUrl("The URL has a % that starts no escape. In a value, % is %25.");
  }
}

function fileOf(place: string): string {
  if (/^(file:)?(:memory:)?$/.test(place))
    throw unsupported("an SQLite database in memory", "Each task has a connection of its own, so name a file.");
  if (place.startsWith("file://")) return fileURLToPath(place);
  return resolve(place.startsWith("file:") ? decoded(place.slice("file:".length)) : place);
}
