import { randomBytes } from "node:crypto";
import { FiresteelError, messageOf } from "../../config/errors.js";
import { warn } from "../../config/log.js";
import { Connection, DENIED, NO_TABLE } from "./connection.js";
import type { Database } from "./database.js";
import type { Column } from "./dialect.js";
import type { Inserted } from "./inserting.js";

/** What the commit does to the table before it adds the rows. */
export type Preparation =
  | { readonly kind: "keep" }
  | { readonly kind: "clear"; readonly cascades: boolean }
  | {
      readonly kind: "create";
      readonly definition: string;
      readonly ifExists: "error" | "append" | "overwrite" | "ignore";
    };

export const ATTEMPT_COLUMN = "firesteel_attempt";

/** A task that was given up on may hold a lock for ever. */
const DROP_SECONDS = 30;

/** Undefined if there is no such table. */
export function columnsOfTable(connection: Connection, table: string): Promise<Column[] | undefined> {
  return connection.describe(table).catch((error: unknown) => {
    if (error instanceof FiresteelError && error.errorClass === NO_TABLE) return undefined;
    throw error;
  });
}

/**
 * A table beside the target, into which every attempt of every task puts its rows under its own number. One
 * transaction then copies those of the attempts that won. So the target gets each row once, or stays as it was.
 */
export class Staging {
  readonly table: string;
  private readonly target: string;
  /** Has a new table's definition. It takes the target's place where DROP and CREATE cannot be undone. */
  private readonly fresh: string;
  private readonly retired: string;
  private readonly created: Set<string> = new Set();
  private columnList: string = "";

  constructor(
    private readonly database: Database,
    nameParts: readonly string[],
    private readonly preparation: Preparation,
  ) {
    const id = randomBytes(8).toString("hex");
    const beside = (role: string): string => [...nameParts.slice(0, -1), `firesteel_${role}_${id}`].join(".");
    [this.target, this.table, this.fresh, this.retired] = [
      nameParts.join("."),
      beside("staging"),
      beside("new"),
      beside("old"),
    ];
  }

  /** Gives its columns, which have the target's types and none of its constraints. */
  async create(connection: Connection, names: readonly string[]): Promise<Column[]> {
    const { preparation, fresh, table } = this;
    const { dialect } = connection;
    const quoted = names.map((name) => dialect.quote(name));
    this.columnList = quoted.join(", ");
    if (preparation.kind === "create")
      await this.make(connection, fresh, `CREATE TABLE ${fresh} ${preparation.definition}`);
    const model = preparation.kind === "create" ? fresh : this.target;
    // The outer join lets every column be null.
    const from = `(SELECT ${2 ** 40} AS n) a LEFT JOIN ${model} t ON 1 = 0 WHERE 1 = 0`;
    const items = [...quoted.map((name) => `t.${name} AS ${name}`), `a.n AS ${ATTEMPT_COLUMN}`].join(", ");
    try {
      await this.make(connection, table, `${dialect.createStaging} ${table} AS SELECT ${items} FROM ${from}`);
    } catch (error) {
      if (!(error instanceof FiresteelError) || error.errorClass !== DENIED) throw error;
      const remedy =
        "A write goes through a staging table. Let the account create tables, or append with staging=false.";
      throw new FiresteelError(DENIED, `${error.message} ${remedy}`);
    }
    return (await connection.describe(table)).slice(0, names.length);
  }

  async commit(inserted: readonly Inserted[], signal: AbortSignal): Promise<void> {
    await Connection.using(this.database, { signal }, async (connection) => {
      const { preparation, target, fresh, retired } = this;
      const { dialect } = connection;
      const attempts = inserted.filter(({ rows }) => rows > 0).map(({ attempt }) => attempt);
      const winners = `FROM ${this.table} WHERE ${ATTEMPT_COLUMN} IN (${attempts.join(", ") || "NULL"})`;
      await this.verify(connection, winners, inserted);
      const copyTo = (table: string): string =>
        `INSERT INTO ${table} (${this.columnList}) SELECT ${this.columnList} ${winners}`;
      await connection.runAll(dialect.beforeWriting?.([]) ?? []);

      // Another program may have made the table since the write began.
      const exists = preparation.kind !== "create" || (await columnsOfTable(connection, target)) !== undefined;
      if (preparation.kind === "create" && exists && preparation.ifExists === "ignore") return;
      if (preparation.kind !== "create" || (exists && preparation.ifExists === "append")) {
        const clear =
          preparation.kind === "clear" ? [await dialect.clear(target, preparation.cascades, connection.run)] : [];
        return connection.runAll([...dialect.begin(), ...clear, copyTo(target), "COMMIT"]);
      }
      const replaces = exists && preparation.ifExists === "overwrite";
      if (!dialect.swap) {
        const create = [
          ...(replaces ? [`DROP TABLE ${target}`] : []),
          `CREATE TABLE ${target} ${preparation.definition}`,
        ];
        return connection.runAll([...dialect.begin(), ...create, copyTo(target), "COMMIT"]);
      }
      if (replaces) this.created.add(retired);
      await connection.runAll([
        copyTo(fresh),
        dialect.swap({ fresh, table: target, retired: replaces ? retired : undefined }),
      ]);
    });
    await this.drop();
  }

  /** A failure here costs only space. */
  async drop(): Promise<void> {
    const tables = [...this.created];
    if (tables.length === 0) return;
    this.created.clear();
    try {
      await Connection.using({ ...this.database, timeoutSeconds: DROP_SECONDS }, {}, (connection) =>
        connection.runAll(tables.map((table) => `DROP TABLE IF EXISTS ${table}`)),
      );
    } catch (error) {
      warn(`A write may have left ${tables.join(" and ")} behind, for you to drop: ${messageOf(error)}`);
    }
  }

  private async make(connection: Connection, table: string, sql: string): Promise<void> {
    await connection.run({ sql });
    this.created.add(table);
  }

  /** PostgreSQL empties an unlogged table when it recovers from a crash. */
  private async verify(connection: Connection, winners: string, inserted: readonly Inserted[]): Promise<void> {
    const [[count]] = await connection.run({ sql: `SELECT count(*) ${winners}` });
    const expected = inserted.reduce((total, { rows }) => total + rows, 0);
    if (Number(count) === expected) return;
    const message = `${this.table} has ${Number(count)} of the ${expected} rows that were written, so ${this.target} was left as it was.`;
    throw new FiresteelError("FAILED_JDBC.ROWS_LOST", `${message} The database may have restarted. Write again.`);
  }
}
