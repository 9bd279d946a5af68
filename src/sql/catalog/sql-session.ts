import type { Engine } from "../../rdd/engine.js";
import { analyze } from "../analyzer/analyze.js";
import type { Environment } from "../analyzer/environment.js";
import { withCallerStack } from "../caller-stack.js";
import type { Format, Formats, ReadRequest, WriteRequest } from "../api/formats.js";
import { SqlError, unsupported } from "../errors.js";
import { QueryRunner } from "../execution/query-runner.js";
import type { FunctionEntry } from "../functions/entry.js";
import type { Relation } from "../plan/relation.js";
import { sqlSettings, type SqlSettings } from "../settings.js";
import { checkLimits, checkSteps } from "../syntax/limits.js";
import type { Analyzed, Query } from "../syntax/tree.js";
import { importExport } from "./function-modules.js";
import { Metastore } from "./metastore.js";
import { checkOverwrite } from "./overwrites.js";
import { keepsFiles } from "./providers.js";
import { DEFAULT_DATABASE, type FunctionDefinition, type ModuleBody } from "./records.js";
import { Resolver, type Vantage } from "./resolver.js";
import { RuntimeConfig } from "./runtime-conf.js";
import { folderOfPath, overlaps, pathScan } from "./scans.js";
import { TableScans } from "./table-reading.js";
import { Views, type View } from "./views.js";

const EXPORT_IT = "Export the data as plain files, such as Parquet.";
const REFUSED_FORMATS = new Map<string, [what: string, remedy: string]>([
  ["delta", ["Delta Lake tables", EXPORT_IT]],
  ["iceberg", ["Iceberg tables", EXPORT_IT]],
  ["hudi", ["Hudi tables", EXPORT_IT]],
  ["xml", ["XML files", "Read them with text and the option wholetext, and parse them in a UDF."]],
]);

/** What all the sessions of an application share. */
export class SharedState {
  readonly globalViews = new Map<string, View>();
  readonly tableScans = new TableScans();
  /** The files that stored views and defined functions name. Each query lists them again. */
  readonly liveFiles = new Map<string, Analyzed>();
  #metastore: Metastore | undefined;
  #runner: QueryRunner | undefined;

  constructor(
    readonly engine: Engine,
    readonly formats: Formats,
  ) {}

  get metastore(): Metastore {
    return (this.#metastore ??= new Metastore(this.engine.driver.conf));
  }

  get runner(): QueryRunner {
    return (this.#runner ??= new QueryRunner(this.engine));
  }
}

/** The settings, views and functions that stand behind one session's DataFrames. */
export class SqlSession {
  readonly conf: RuntimeConfig;
  readonly views: Views;
  /** Users' functions, by name in lower case. */
  readonly functions = new Map<string, FunctionEntry>();
  /** The temporary ones that are written in SQL. */
  readonly sqlFunctions = new Map<string, FunctionDefinition>();
  readonly resolver: Resolver = new Resolver(this);
  database: string = DEFAULT_DATABASE;
  /** The built-in ones, and the data sources that this session has registered. */
  formats: Formats;

  /**
   * @param owner The public Session.
   * @param entryOf Makes a function of what `spark.udf.register` takes.
   */
  constructor(
    readonly shared: SharedState,
    readonly owner: object,
    private readonly entryOf: (name: string, given: object) => FunctionEntry,
  ) {
    this.formats = shared.formats;
    this.conf = new RuntimeConfig(shared.engine.driver.conf);
    this.views = new Views(shared.globalViews, () => this.settings);
  }

  get settings(): SqlSettings {
    return sqlSettings(this.conf.snapshot);
  }

  get runner(): QueryRunner {
    return this.shared.runner;
  }

  get metastore(): Metastore {
    return this.shared.metastore;
  }

  get vantage(): Vantage {
    return { settings: this.settings, database: this.database, seesTemporary: true };
  }

  analyze(query: Query, environment: Environment = this.resolver.environment(this.vantage)): Analyzed {
    try {
      checkLimits(query);
      const analyzed = analyze(query, environment);
      checkSteps(analyzed.plan);
      return analyzed;
    } catch (error) {
      throw withCallerStack(error);
    }
  }

  /** Also looks at the catalog, and at the files that the query names. */
  async resolve(query: Query, vantage: Vantage = this.vantage): Promise<Analyzed> {
    const { files } = await this.resolver.prepare(query, vantage);
    return this.analyze(query, this.resolver.environment(vantage, files));
  }

  async loadFunction(name: string, body: ModuleBody): Promise<FunctionEntry> {
    return this.entryOf(name, await importExport(body));
  }

  async relation(format: string, request: Pick<ReadRequest, "paths" | "options" | "schema">): Promise<Relation> {
    const { paths, options, schema } = request;
    const { settings, shared } = this;
    return (await this.format(format)).relation({ paths, options, schema, settings, engine: shared.engine });
  }

  /** @param isLive Whether each query lists the files again. */
  async read(
    format: string,
    request: Pick<ReadRequest, "paths" | "options" | "schema">,
    isLive: boolean = false,
  ): Promise<Analyzed> {
    const { path, ...options } = request.options;
    const paths = path === undefined ? request.paths : [path, ...request.paths];
    const read = (schema = request.schema): Promise<Relation> => this.relation(format, { paths, options, schema });
    return { plan: pathScan(await read(), paths, this.settings, read, isLive) };
  }

  /** Has what is cached of this file or folder computed again. */
  refreshPath(path: string): void {
    const folder = folderOfPath(path);
    this.runner.cache.invalidate((source) => overlaps(source, folder));
  }

  hasFormat(name: string): boolean {
    return Object.hasOwn(this.formats, name.toLowerCase()) || REFUSED_FORMATS.has(name.toLowerCase());
  }

  async write(format: string, request: Omit<WriteRequest, "settings" | "engine" | "runner">): Promise<void> {
    const { settings, runner, shared } = this;
    const sink = await this.format(format);
    if (!sink.write) throw unsupported(`writing ${format}`, "Write another format, such as Parquet.");
    const folder = keepsFiles(format) ? request.path : undefined;
    if (folder !== undefined && request.mode === "overwrite") await checkOverwrite(this, folder);
    await sink.write({ ...request, settings, runner, engine: shared.engine });
    if (folder !== undefined) this.refreshPath(folder);
  }

  async format(given: string): Promise<Format> {
    const { formats } = this;
    const name = given.toLowerCase().replace(/^org\.apache\.spark\.sql\./, "");
    if (Object.hasOwn(formats, name)) return formats[name]();
    const refused = REFUSED_FORMATS.get(name);
    if (refused) throw unsupported(...refused);
    const message = `Firesteel does not have the format ${given}. It has ${Object.keys(formats).join(", ")}.`;
    throw new SqlError("DATA_SOURCE_NOT_FOUND", message);
  }
}
