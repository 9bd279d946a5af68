import { invalidArgument } from "../../rdd/arguments.js";
import type { Format } from "../api/formats.js";
import type { SqlSession } from "../catalog/sql-session.js";
import type { DataSource } from "./contract.js";

/** `spark.dataSource`: gives sources and sinks names in this session. */
export class DataSourceRegistration {
  readonly #session: SqlSession;

  /** @internal */
  constructor(session: SqlSession) {
    this.#session = session;
  }

  /** It replaces an earlier source of that name, and hides a built-in one. */
  register<Partition, Message>(source: DataSource<Partition, Message>): void {
    if (typeof source !== "object" || (typeof source?.reader !== "function" && typeof source?.writer !== "function"))
      throw invalidArgument("A data source", "an object with a name, and a method reader or writer", source);
    if (typeof source.name !== "string" || !/^\w[\w.-]*$/.test(source.name))
      throw invalidArgument("A data source's name", "letters, digits, dots, dashes and underscores", source.name);
    const load = async (): Promise<Format> => (await import("./format.js")).formatOf(source);
    this.#session.formats = { ...this.#session.formats, [source.name.toLowerCase()]: load };
  }
}
