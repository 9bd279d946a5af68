import type { Session } from "../session/session.js";
import { quoteIfNeeded } from "../sql/types/data-type.js";
import { ServerError } from "./failures.js";
import { keyOf, newIdentifier } from "./handles.js";
import { Operation } from "./operation.js";
import type { PageCache } from "./results/page-cache.js";
import { timeLimit } from "./timers.js";

/** The other end of one connection. */
export interface Client {
  /** Undefined until it has logged in. */
  user: string | undefined;
  /** Those that it opened, which end with it. */
  readonly sessions: Set<ClientSession>;
}

/** One client's settings, temporary views, current database and open operations. */
export class ClientSession {
  readonly id = newIdentifier();
  readonly operations = new Map<string, Operation>();
  private readonly idleTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly spark: Session,
    readonly client: Client,
    readonly protocol: number,
    private readonly onClose: () => void,
  ) {
    this.idleTimer = timeLimit(spark.conf.read("firesteel.server.idleTimeout"), () => {
      if ([...this.operations.values()].some(({ state }) => state === "running")) this.touch();
      else this.close();
    });
  }

  /** Applies what a JDBC URL says: `/database?hiveconf#hivevar`. */
  async configure(configuration: ReadonlyMap<string, string>): Promise<void> {
    for (const [key, value] of configuration) {
      if (!key.startsWith("use:")) this.spark.conf.set(key.replace(/^set:(hive(conf|var):)?/, ""), value);
    }
    const database = configuration.get("use:database");
    if (database && database !== "default") await this.spark.catalog.setCurrentDatabase(quoteIfNeeded(database));
  }

  touch(): void {
    this.idleTimer?.refresh();
  }

  newOperation(pages: PageCache): Operation {
    const most = this.spark.conf.read("firesteel.server.maxOperations");
    if (this.operations.size >= most) {
      throw new ServerError(
        "TOO_MANY_OPERATIONS",
        `This session has ${most} statements and results open. Close some, or raise firesteel.server.maxOperations.`,
      );
    }
    const operation = new Operation(this.spark, pages);
    this.operations.set(keyOf(operation.id), operation);
    void operation.ended.then(() => this.touch());
    return operation;
  }

  closeOperation(operation: Operation): void {
    this.operations.delete(keyOf(operation.id));
    operation.cancel();
  }

  close(): void {
    clearTimeout(this.idleTimer);
    for (const operation of this.operations.values()) this.closeOperation(operation);
    this.onClose();
  }
}
