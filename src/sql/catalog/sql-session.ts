import type { Engine } from "../../rdd/engine.js";
import { analyze, tableNames } from "../analyzer/analyze.js";
import { withCallerStack } from "../caller-stack.js";
import type { Format, Formats, ReadRequest, WriteRequest } from "../api/formats.js";
import { SqlError, unsupported, type Position } from "../errors.js";
import { QueryRunner } from "../execution/query-runner.js";
import type { FunctionEntry } from "../functions/entry.js";
import { scanPlan } from "../plan/scan-plan.js";
import { sqlSettings, type SqlSettings } from "../settings.js";
import { checkLimits, checkSteps } from "../syntax/limits.js";
import type { Name } from "../syntax/statement.js";
import type { Analyzed, Query } from "../syntax/tree.js";
import { RuntimeConfig } from "./runtime-conf.js";
import { nameText, Views, type View } from "./views.js";

/** The files that a query names as tables, by `nameText`. */
export type FileTables = ReadonlyMap<string, Analyzed>;

/** Finds the views and files that a query names. */
export type Tables = (name: Name, position?: Position) => Analyzed;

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
  #runner: QueryRunner | undefined;

  constructor(
    readonly engine: Engine,
    readonly formats: Formats,
  ) {}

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
  /** The built-in ones, and the data sources that this session has registered. */
  formats: Formats;

  /** @param owner The public Session. */
  constructor(
    readonly shared: SharedState,
    readonly owner: object,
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

  tables(files?: FileTables): Tables {
    return (name, position) => files?.get(nameText(name)) ?? this.views.get(name, position).current();
  }

  analyze(query: Query, table: Tables = this.tables(), settings: SqlSettings = this.settings): Analyzed {
    try {
      checkLimits(query);
      const analyzed = analyze(query, { settings, table, functions: this.functions });
      checkSteps(analyzed.plan);
      return analyzed;
    } catch (error) {
      throw withCallerStack(error);
    }
  }

  /** Also looks at the files that the query names. */
  async resolve(query: Query): Promise<Analyzed> {
    return this.analyze(query, this.tables(await this.filesOf(query)));
  }

  async filesOf(query: Query): Promise<FileTables> {
    checkLimits(query);
    const files = new Map<string, Analyzed>();
    for (const name of tableNames(query)) {
      const isFile = name.length === 2 && Object.hasOwn(this.formats, name[0].toLowerCase());
      if (!isFile || files.has(nameText(name))) continue;
      files.set(nameText(name), await this.read(name[0], { paths: [name[1]], options: {} }));
    }
    return files;
  }

  async read(format: string, request: Pick<ReadRequest, "paths" | "options" | "schema">): Promise<Analyzed> {
    const { path, ...options } = request.options;
    const paths = path === undefined ? request.paths : [path, ...request.paths];
    const { settings, shared } = this;
    const source = await this.format(format);
    const relation = await source.relation({ paths, options, schema: request.schema, settings, engine: shared.engine });
    return { plan: scanPlan(relation) };
  }

  async write(format: string, request: Omit<WriteRequest, "settings" | "engine" | "runner">): Promise<void> {
    const { settings, runner, shared } = this;
    const sink = await this.format(format);
    if (!sink.write) throw unsupported(`writing ${format}`, "Write another format, such as Parquet.");
    await sink.write({ ...request, settings, runner, engine: shared.engine });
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
