/** What the names in a query stand for. `prepare` fetches all that a query may need, so that analysis waits for nothing. */
import { analyze, tableNames } from "../analyzer/analyze.js";
import type { Environment, FoundTable, SqlFunction } from "../analyzer/environment.js";
import { SqlError, type Position } from "../errors.js";
import { descriptions } from "../functions/descriptions.js";
import type { FunctionEntry } from "../functions/entry.js";
import { parseExpression, parseQuery, parseType } from "../parser/parse.js";
import { renumbered } from "../plan/plan-tree.js";
import type { SqlSettings } from "../settings.js";
import { selectOf } from "../syntax/build.js";
import { checkLimits } from "../syntax/limits.js";
import type { Name } from "../syntax/statement.js";
import type { Analyzed, Query, Syntax } from "../syntax/tree.js";
import { commentOf, fieldOf } from "./columns.js";
import { findDatabase, fullName, qualified, tableNotFound } from "./names.js";
import { CATALOG_NAME, findNamed, type FunctionDefinition, type ModuleBody } from "./records.js";
import type { SqlContext, SqlFunctionBody, ViewRecord } from "./records.js";
import type { TableHost, TableScans } from "./table-reading.js";
import { viewColumns } from "./view-columns.js";
import { GLOBAL_DATABASE, nameOf, nameText, type Views } from "./views.js";

/** The files that a query names as tables, by `nameText`. */
export type FileTables = ReadonlyMap<string, Analyzed>;

/** Where SQL was written. */
export interface Vantage {
  readonly settings: SqlSettings;
  readonly database: string;
  /** What is stored cannot use what is temporary. */
  readonly seesTemporary: boolean;
}

export interface ResolverHost extends TableHost {
  readonly views: Views;
  readonly functions: ReadonlyMap<string, FunctionEntry>;
  readonly sqlFunctions: ReadonlyMap<string, FunctionDefinition>;
  readonly shared: { readonly tableScans: TableScans; readonly liveFiles: Map<string, Analyzed> };
  hasFormat(name: string): boolean;
  read(
    format: string,
    request: { paths: string[]; options: Record<string, string> },
    isLive?: boolean,
  ): Promise<Analyzed>;
  loadFunction(name: string, body: ModuleBody): Promise<FunctionEntry>;
}

export interface Prepared {
  readonly files: FileTables;
  /** The stored views and the defined functions that it uses, directly or not. */
  readonly reached: ReadonlySet<ViewRecord | FunctionDefinition>;
}

const NO_FUNCTIONS: ReadonlyMap<string, FunctionEntry> = new Map();

export function functionsCalled(query: Query): Set<string> {
  const names = new Set<string>();
  checkLimits(query, (node) => {
    const part = node as Syntax;
    if (part.kind === "call" && !part.entry) names.add(part.name.toLowerCase());
  });
  return names;
}

export function bodyAsQuery({ givesRows, text }: Pick<SqlFunctionBody, "givesRows" | "text">): Query {
  return givesRows ? parseQuery(text) : selectOf([parseExpression(text)]);
}

export function functionLabel({ database, name }: FunctionDefinition): string {
  return database === undefined ? name : fullName({ database, name });
}

export function sqlContext({ database, settings }: Vantage): SqlContext {
  const { ansi, timeZone, caseSensitive } = settings;
  return {
    database,
    settings: {
      "spark.sql.ansi.enabled": `${ansi}`,
      "spark.sql.session.timeZone": timeZone,
      "spark.sql.caseSensitive": `${caseSensitive}`,
    },
  };
}

function moduleKey(name: string, body: ModuleBody): string {
  return JSON.stringify([name, body.location, body.export]);
}

export class Resolver {
  /** A record is a new object whenever the catalog has changed. */
  private readonly analyzedViews = new WeakMap<ViewRecord, Analyzed | "underway">();
  private readonly modules = new Map<string, FunctionEntry>();

  constructor(private readonly host: ResolverHost) {}

  /** Reads the catalog only if the query has a name that nothing else explains. */
  async prepare(root: Query, from: Vantage): Promise<Prepared> {
    const { host } = this;
    const files = new Map<string, Analyzed>();
    const reached = new Set<ViewRecord | FunctionDefinition>();
    const seen = new Set<object>();
    let loading: Promise<unknown> | undefined;
    const load = (): Promise<unknown> => (loading ??= host.metastore.load());
    // A temporary view holds on to its own files.
    const pending: [Query, Vantage, files?: Map<string, Analyzed>][] = [[root, from, files]];
    for (const [query, vantage, found] of pending) {
      const called = functionsCalled(query);
      for (const name of tableNames(query)) {
        const view = vantage.seesTemporary ? host.views.find(name) : undefined;
        if (view?.definition && !seen.has(view) && seen.add(view))
          pending.push([view.definition.query, { ...vantage, database: view.definition.database }]);
        if (view) continue;
        const mayBeFile = name.length === 2 && host.hasFormat(name[0]);
        if (!mayBeFile || /^\w+$/.test(name[1])) await load();
        if (mayBeFile && !(/^\w+$/.test(name[1]) && findDatabase(host.metastore.known, name[0].toLowerCase()))) {
          const request = { paths: [name[1]], options: {} };
          if (found && !found.has(nameText(name)))
            found.set(nameText(name), await host.read(name[0], request, found !== files));
          continue;
        }
        const stored = findNamed(host.metastore.known.tables, qualified(name, vantage.database));
        if (stored?.type === "VIEW" && !reached.has(stored) && reached.add(stored))
          pending.push([parseQuery(stored.text), this.vantageOf(stored.context, false), host.shared.liveFiles]);
      }
      for (const name of called) {
        const isKnown =
          descriptions.has(name) ||
          name === "range" ||
          (vantage.seesTemporary && (host.functions.has(name) || host.sqlFunctions.has(name)));
        if (!isKnown && /^\w/.test(name)) await load();
        const defined = this.findFunction(name, vantage);
        if (!defined || reached.has(defined)) continue;
        reached.add(defined);
        const { body, database } = defined;
        if (body.language === "sql")
          pending.push([
            bodyAsQuery(body),
            this.vantageOf(body.context, database === undefined),
            host.shared.liveFiles,
          ]);
        else await this.loadModule(defined, body);
      }
    }
    return { files, reached };
  }

  async loadModule(defined: FunctionDefinition, body: ModuleBody): Promise<void> {
    const name = functionLabel(defined);
    if (!this.modules.has(moduleKey(name, body)))
      this.modules.set(moduleKey(name, body), await this.host.loadFunction(name, body));
  }

  environment(vantage: Vantage, files?: FileTables): Environment {
    return {
      settings: { ...vantage.settings, database: vantage.database },
      functions: vantage.seesTemporary ? this.host.functions : NO_FUNCTIONS,
      table: (name, position) => files?.get(nameText(name)) ?? this.table(name, vantage, position),
      definedFunction: (name) => {
        const defined = this.findFunction(name, vantage);
        return defined && this.callable(defined);
      },
    };
  }

  vantageOf({ database, settings: kept }: SqlContext, seesTemporary: boolean): Vantage {
    const settings = {
      ...this.host.settings,
      ansi: kept["spark.sql.ansi.enabled"] === "true",
      timeZone: kept["spark.sql.session.timeZone"],
      caseSensitive: kept["spark.sql.caseSensitive"] === "true",
    };
    return { settings, database, seesTemporary };
  }

  /** A temporary function hides a built-in one, and that hides a stored one. */
  findFunction(name: string, { database, seesTemporary }: Vantage): FunctionDefinition | undefined {
    const { functions, sqlFunctions } = this.host;
    if (seesTemporary && functions.has(name)) return undefined;
    if (seesTemporary && sqlFunctions.has(name)) return sqlFunctions.get(name);
    const parts = name.split(".");
    if (
      descriptions.has(name) ||
      name === "range" ||
      !/^\w/.test(name) ||
      parts.length > (parts[0] === CATALOG_NAME ? 3 : 2)
    )
      return undefined;
    return findNamed(this.host.metastore.known.functions, qualified(parts, database));
  }

  callable(defined: FunctionDefinition): SqlFunction | FunctionEntry {
    const { body } = defined;
    const name = functionLabel(defined);
    if (body.language === "javascript") {
      const entry = this.modules.get(moduleKey(name, body));
      if (entry) return entry;
      throw new SqlError(
        "UNRESOLVED_ROUTINE",
        `The module of ${name} is not loaded yet. First await spark.catalog.getFunction("${name}").`,
      );
    }
    return {
      kind: "sql",
      name,
      parameters: body.parameters.map((parameter) => ({
        ...fieldOf(parameter),
        default: parameter.default === undefined ? undefined : parseExpression(parameter.default),
      })),
      returns: body.returns === undefined ? undefined : parseType(body.returns),
      givesRows: body.givesRows,
      body: body.givesRows ? parseQuery(body.text) : parseExpression(body.text),
      environment: this.environment(
        this.vantageOf(body.context, defined.database === undefined),
        this.host.shared.liveFiles,
      ),
    };
  }

  private table(name: Name, { database, seesTemporary }: Vantage, position?: Position): FoundTable {
    const { host } = this;
    const view = seesTemporary ? host.views.find(name) : undefined;
    if (view) return view.current();
    const stored = findNamed(host.metastore.known.tables, qualified(name, database));
    if (!stored) {
      const temporary = seesTemporary ? [...host.views.list(), ...host.views.list(GLOBAL_DATABASE)] : [];
      throw tableNotFound(host.metastore.known, name, database, temporary.map(nameOf), position);
    }
    const qualifier = [CATALOG_NAME, stored.database, stored.name];
    if (stored.type !== "VIEW") {
      const { tableScans } = host.shared;
      return { plan: tableScans.scan(host, stored), qualifier, definition: tableScans.relationOf(stored) };
    }
    const analyzed = this.view(stored);
    return { plan: renumbered(analyzed.plan), qualifier, definition: analyzed };
  }

  private view(record: ViewRecord): Analyzed {
    const known = this.analyzedViews.get(record);
    if (known === "underway")
      throw new SqlError("RECURSIVE_VIEW", `The view ${fullName(record)} reads itself. Drop or replace it.`);
    if (known) return known;
    this.analyzedViews.set(record, "underway");
    try {
      const environment = this.environment(this.vantageOf(record.context, false), this.host.shared.liveFiles);
      const analyzed = analyze(parseQuery(record.text), environment);
      const first = record.columns.map((column, at) => ({ ...fieldOf(column), name: record.queryColumns[at] }));
      const columns = record.columns.map((column) => ({ name: column.name, comment: commentOf(column) ?? undefined }));
      const items = viewColumns(
        { name: fullName(record), columns, casts: true },
        first,
        analyzed,
        environment.settings,
      );
      const fitted = analyze(selectOf(items, { kind: "analyzed", analyzed }), environment);
      this.analyzedViews.set(record, fitted);
      return fitted;
    } catch (error) {
      this.analyzedViews.delete(record);
      throw error;
    }
  }
}
