import { codeOf, FiresteelError, messageOf, PermanentError } from "../../config/errors.js";
import { SqlError } from "../../sql/errors.js";
import { dialectOf, type Database } from "./database.js";
import { bytesOf, type Cell, type Column, type Dialect, type Link, type Statement } from "./dialect.js";

const FIRST_ROWS = 8;
const GROWTH = 4;
const FETCHED_BYTES = 4 * 1024 * 1024;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const NO_TABLE = "TABLE_OR_VIEW_NOT_FOUND";
export const DENIED = "FAILED_JDBC.PERMISSION_DENIED";

interface Use {
  readonly signal?: AbortSignal;
  /** Whether a missing SQLite file is made. */
  readonly mayCreate?: boolean;
}

/** A driver's connection, with a timeout, cancellation, and errors that say where they come from. */
export class Connection {
  private isBusy: boolean = false;
  private isReading: boolean = false;

  private constructor(
    private readonly database: Database,
    readonly dialect: Dialect,
    private readonly link: Link,
    private readonly signal?: AbortSignal,
  ) {}

  static async open(database: Database, { signal, mayCreate = false }: Use = {}): Promise<Connection> {
    const { address, initStatement, timeZone } = database;
    signal?.throwIfAborted();
    const dialect = await dialectOf(address.scheme);
    const link = await dialect.connect(address, { mayCreate, timeZone }).catch((error: unknown) => {
      if (error instanceof FiresteelError) throw error;
      const isPassing = dialect.faultOf(error) === "passing";
      const remedy = isPassing ? "Check the URL, and that the server is running" : "Check the URL and the options";
      const message = `Could not connect to ${address.label}: ${causeOf(error)}. ${remedy}.`;
      throw failure("FAILED_JDBC.CONNECTION", message, isPassing);
    });
    const connection = new Connection(database, dialect, link, signal);
    try {
      if (initStatement?.trim()) await connection.call(() => link.runScript(initStatement));
    } catch (error) {
      await connection.close();
      throw error;
    }
    return connection;
  }

  static async using<Result>(database: Database, use: Use, work: (it: Connection) => Promise<Result>): Promise<Result> {
    const connection = await Connection.open(database, use);
    try {
      return await work(connection);
    } finally {
      await connection.close();
    }
  }

  readonly run = (statement: Statement): Promise<Cell[][]> => this.call(() => this.link.run(statement));

  async runAll(statements: readonly string[]): Promise<void> {
    for (const sql of statements) await this.run({ sql });
  }

  /** @param from A table, or a subquery with its alias. */
  describe(from: string, prefix: string = ""): Promise<Column[]> {
    return this.call(() => this.link.describe((limit) => `${prefix}SELECT * FROM ${from}\nLIMIT ${limit}`));
  }

  async *batches(statement: Statement): AsyncGenerator<Cell[][]> {
    this.isReading = true;
    const fetch = await this.call(() => this.link.open(statement));
    // Rows may be very wide, so a batch starts small and grows as far as their size allows.
    for (let count = FIRST_ROWS; ;) {
      const rows = await this.call(() => fetch(Math.min(count, this.database.rowsAtOnce)));
      if (rows.length === 0) break;
      let bytes = 1;
      for (const row of rows) for (const cell of row) bytes += bytesOf(cell);
      count = Math.min(count * GROWTH, Math.ceil((FETCHED_BYTES * rows.length) / bytes));
      yield rows;
    }
    this.isReading = false;
  }

  /** What was not committed is lost, so a failure to close changes nothing. */
  close(): Promise<void> {
    return this.link.close(this.isBusy || this.isReading).catch(() => {});
  }

  private async call<Result>(start: () => Promise<Result>): Promise<Result> {
    const { signal, database } = this;
    signal?.throwIfAborted();
    const { label } = database.address;
    let [timer, onAbort]: [NodeJS.Timeout | undefined, () => void] = [undefined, () => {}];
    const interruption = new Promise<never>((_, reject) => {
      onAbort = () => reject(signal?.reason as Error);
      const message = `${label} gave no answer in ${database.timeoutSeconds} s. Raise the option queryTimeout.`;
      const giveUp = (): void => reject(new SqlError("FAILED_JDBC.TIMEOUT", message));
      if (database.timeoutSeconds > 0)
        timer = setTimeout(giveUp, Math.min(LONGEST_TIMER_MS, database.timeoutSeconds * 1000));
    });
    signal?.addEventListener("abort", onAbort);
    this.isBusy = true;
    try {
      const answer = start().finally(() => (this.isBusy = false));
      return await Promise.race([
        answer.catch((error: unknown) => Promise.reject(this.translated(error))),
        interruption,
      ]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
    }
  }

  private translated(error: unknown): Error {
    if (error instanceof FiresteelError) return error;
    const fault = this.dialect.faultOf(error);
    const remedy = this.dialect.remedyOf?.(error);
    const message = `${this.database.address.label} says: ${causeOf(error)}.${remedy ? ` ${remedy}` : ""}`;
    if (fault === "noTable")
      return new SqlError(NO_TABLE, `${message} Check the table's name, its case and its schema.`);
    return failure(fault === "denied" ? DENIED : "FAILED_JDBC.STATEMENT", message, fault === "passing");
  }
}

/** The driver's error is not kept as the cause, because it may hold the statement or the connection's settings. */
function failure(errorClass: string, message: string, isPassing: boolean): Error {
  return new (isPassing ? FiresteelError : PermanentError)(errorClass, `[${errorClass}] ${message}`);
}

function causeOf(error: unknown): string {
  const { detail } = error as { detail?: string };
  const sentences = [messageOf(error) || codeOf(error), detail].flatMap((text) => text?.replace(/\.$/, "") ?? []);
  return sentences.join(". ");
}
