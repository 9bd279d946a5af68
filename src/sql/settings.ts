import type { Conf } from "../config/conf.js";

/** What a query's meaning depends on, as it was when the query was analyzed. */
export interface SqlSettings {
  readonly ansi: boolean;
  /** As the user wrote it, or the machine's. */
  readonly timeZone: string;
  readonly caseSensitive: boolean;
  readonly conf: Conf;
  /** The current one, while names are looked up. */
  readonly database?: string;
}

export function sqlSettings(conf: Conf): SqlSettings {
  return {
    ansi: conf.read("spark.sql.ansi.enabled"),
    timeZone: conf.read("spark.sql.session.timeZone") ?? machineTimeZone(),
    caseSensitive: conf.read("spark.sql.caseSensitive"),
    conf,
  };
}

let machineZone: string | undefined;

export function machineTimeZone(): string {
  return (machineZone ??= new Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC");
}
