import { StorageLevel, type StorageLevelName } from "../../rdd/storage-level.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { dropView, refreshView } from "../catalog/view-definitions.js";
import { GLOBAL_DATABASE, type View } from "../catalog/views.js";
import { viewsIn } from "../commands/execute.js";
import { findFunction, functionNames, functionUsage } from "../commands/functions.js";
import { parseTableName } from "../parser/parse.js";
import { DataFrame } from "./data-frame.js";
import { Frame } from "./frame-handle.js";
import { NOT_IN_CATALOG, refuseMembers } from "./refusals.js";

export interface TableInfo {
  name: string;
  database: string | null;
  tableType: "TEMPORARY";
  isTemporary: boolean;
}

export interface ColumnInfo {
  name: string;
  description: string | null;
  dataType: string;
  nullable: boolean;
}

export interface FunctionInfo {
  name: string;
  description: string;
}

function tableInfo({ name, global }: View): TableInfo {
  return { name, database: global ? GLOBAL_DATABASE : null, tableType: "TEMPORARY", isTemporary: true };
}

/** `spark.catalog`: the session's views and functions, and what is cached. */
export class Catalog {
  readonly #session: SqlSession;

  /** @internal */
  constructor(session: SqlSession) {
    this.#session = session;
  }

  async currentCatalog(): Promise<string> {
    return "spark_catalog";
  }

  async currentDatabase(): Promise<string> {
    return "default";
  }

  async listDatabases(): Promise<{ name: string }[]> {
    return [{ name: await this.currentDatabase() }];
  }

  async databaseExists(name: string): Promise<boolean> {
    return name.toLowerCase() === (await this.currentDatabase());
  }

  /** In a pattern, `*` is any text and `|` separates choices. */
  async listTables(database?: string, pattern?: string): Promise<TableInfo[]> {
    return viewsIn(this.#session, database, pattern).map(tableInfo);
  }

  async getTable(name: string): Promise<TableInfo> {
    return tableInfo(this.#view(name));
  }

  async tableExists(name: string): Promise<boolean> {
    return this.#session.views.find(parseTableName(name)) !== undefined;
  }

  async listColumns(table: string): Promise<ColumnInfo[]> {
    return this.#frame(table).schema.fields.map(({ name, dataType, nullable, metadata }) => ({
      name,
      description: typeof metadata.comment === "string" ? metadata.comment : null,
      dataType: dataType.simpleString(),
      nullable,
    }));
  }

  async listFunctions(_database?: string, pattern?: string): Promise<FunctionInfo[]> {
    return Promise.all(functionNames(this.#session, "all", pattern).map((name) => this.getFunction(name)));
  }

  async getFunction(name: string): Promise<FunctionInfo> {
    return { name, description: functionUsage(this.#session, name) };
  }

  async functionExists(name: string): Promise<boolean> {
    return findFunction(this.#session, name) !== undefined;
  }

  /** Gives whether there was one. */
  async dropTempView(name: string): Promise<boolean> {
    return dropView(this.#session, [name]);
  }

  async dropGlobalTempView(name: string): Promise<boolean> {
    return dropView(this.#session, [GLOBAL_DATABASE, name]);
  }

  async cacheTable(name: string, level: StorageLevel | StorageLevelName = StorageLevel.MEMORY_AND_DISK): Promise<void> {
    this.#frame(name).persist(level);
  }

  async uncacheTable(name: string): Promise<void> {
    this.#frame(name).unpersist();
  }

  async isCached(name: string): Promise<boolean> {
    return this.#frame(name).isCached;
  }

  async clearCache(): Promise<void> {
    this.#session.runner.cache.clear();
  }

  /** Forgets its cached rows. A view that was made with USING also lists its files again. */
  async refreshTable(name: string): Promise<void> {
    await refreshView(this.#session, this.#view(name));
  }

  #view(name: string): View {
    return this.#session.views.get(parseTableName(name));
  }

  #frame(name: string): DataFrame {
    return new DataFrame(new Frame(this.#session, this.#view(name).current()));
  }
}

refuseMembers(Catalog.prototype, "Catalog", NOT_IN_CATALOG);
