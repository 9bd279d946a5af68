import { setTimeout as sleep } from "node:timers/promises";
import type { Conf } from "../../config/conf.js";
import { refuseLabel } from "../../storage/http/address.js";
import { CATALOG_FOLDER, isWithin, join, originOf } from "../../storage/paths.js";
import { absolutePath } from "../../storage/storage.js";
import { userName } from "../functions/system/session.js";
import { refuseDriverDisk } from "./driver-disk.js";
import { DEFAULT_DATABASE, type CatalogState } from "./records.js";
import { Revisions, type Revision } from "./revisions.js";
import { noteViewChange } from "./views.js";

/** Locations in the warehouse are stored relative to it, so that it can be moved, or mounted elsewhere. */
function withLocations(state: CatalogState, change: (location: string) => string): CatalogState {
  const moved = <Record extends object>(record: Record): Record =>
    "location" in record && typeof record.location === "string"
      ? { ...record, location: change(record.location) }
      : record;
  return {
    databases: state.databases.map(moved),
    tables: state.tables.map((table) =>
      table.type === "VIEW" ? table : { ...moved(table), partitions: table.partitions?.map(moved) },
    ),
    functions: state.functions.map((record) => ({ ...record, body: moved(record.body) })),
    claims: state.claims.map(moved),
  };
}

/** The catalog in the warehouse, as one application sees it. Nothing is written before the first change. */
export class Metastore {
  readonly warehouse: string;
  /** As of the last `load` or `change`. */
  known: CatalogState;
  private readonly empty: CatalogState;
  private readonly revisions: Revisions<CatalogState>;
  private knownRevision: Revision<CatalogState> | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly conf: Conf) {
    this.warehouse = absolutePath(conf.read("spark.sql.warehouse.dir"));
    this.revisions = new Revisions(join(this.warehouse, CATALOG_FOLDER));
    const first = {
      name: DEFAULT_DATABASE,
      location: this.warehouse,
      comment: "default database",
      owner: userName(),
      properties: {},
    };
    this.known = this.empty = { databases: [first], tables: [], functions: [], claims: [] };
  }

  load(): Promise<CatalogState> {
    return this.inTurn(async () => this.stateOf(await this.revisions.newest()));
  }

  /** @param edit Runs again whenever another application was quicker. It may throw, or give back what it got. */
  change(edit: (state: CatalogState) => CatalogState): Promise<CatalogState> {
    return this.inTurn(async () => {
      for (let attempt = 1; ; attempt++) {
        const base = await this.revisions.newest();
        const next = edit(this.stateOf(base));
        if (next === this.known) return next;
        if (this.conf.get("spark.master") === "kubernetes") await refuseDriverDisk(this.warehouse);
        const stored = withLocations(next, (location) => this.storedForm(location));
        if (await this.revisions.append(base, stored)) {
          this.stateOf(this.revisions.last);
          return next;
        }
        await sleep(Math.random() * Math.min(200, 5 * attempt));
      }
    });
  }

  private storedForm(location: string): string {
    refuseLabel(location);
    if (!isWithin(this.warehouse, location)) return location;
    return `.${join(location, "/").slice(join(this.warehouse, "/").length - 1, -1)}`;
  }

  private stateOf(revision: Revision<CatalogState>): CatalogState {
    if (revision === this.knownRevision) return this.known;
    this.knownRevision = revision;
    noteViewChange();
    const resolved = (location: string): string =>
      location.startsWith(".") && !originOf(location) ? join(this.warehouse, location) : location;
    return (this.known = revision.content ? withLocations(revision.content, resolved) : this.empty);
  }

  /** One at a time, so that `known` never goes back. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}
