import { randomUUID } from "node:crypto";
import type { DriverEvent } from "../driver/events.js";
import { JOB_GROUP, JOB_POOL } from "../rdd/jobs.js";
import type { Session } from "../session/session.js";
import { sqlSession } from "../sql/api/frame-source.js";
import { field, STRING } from "../sql/types/data-type.js";
import type { RowSet, STATE } from "./calls.js";
import { failureOf, ServerError } from "./failures.js";
import { newIdentifier } from "./handles.js";
import { Cursor, type Result } from "./results/cursor.js";
import type { PageCache } from "./results/page-cache.js";
import { rowSetOf } from "./results/row-sets.js";
import { timeLimit } from "./timers.js";

const MOST_LOG_LINES = 1000;
const LOG_FIELDS = [field("operation_log", STRING)];

export type Work = (log: (line: string) => void) => Promise<Result>;

export interface Fetch {
  readonly fromStart: boolean;
  readonly mostRows: number;
}

export interface Fetched {
  readonly hasMoreRows: boolean;
  readonly results: RowSet;
}

/** A statement or a metadata call, from its start until its client closes it. Its jobs form one group. */
export class Operation {
  readonly id = newIdentifier();
  readonly startedAt: number = Date.now();
  /** Resolves as soon as it is stopped, even if its work is slow to notice. */
  readonly ended: Promise<void>;
  state: keyof typeof STATE = "running";
  endedAt: number | undefined;
  error: unknown;

  private readonly group: string = randomUUID();
  private readonly lines: string[] = [];
  private linesRead: number = 0;
  private cursor: Cursor | undefined;
  private timeZone: string;
  private timer: NodeJS.Timeout | undefined;
  private markEnded: () => void = () => {};
  private lastFetch: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly spark: Session,
    private readonly pages: PageCache,
  ) {
    this.ended = new Promise((resolve) => (this.markEnded = resolve));
    this.timeZone = spark[sqlSession].settings.timeZone;
  }

  /** Never rejects: a failure is in the state. */
  async run(work: Work, timeoutMs: number): Promise<void> {
    const message = `The statement was stopped at its timeout of ${timeoutMs / 1000} s.`;
    this.timer = timeLimit(timeoutMs, () => this.stop("timedOut", new ServerError("QUERY_TIMEOUT", message)));
    try {
      await this.withJobs(async () => {
        const result = await work((line) => this.log(line));
        this.timeZone = result.timeZone ?? this.timeZone;
        this.cursor = new Cursor(result, this.pages);
        if (this.state !== "running") return this.cursor.close();
        await this.cursor.prepare();
        if (this.state === "running") this.end("finished", `Finished with ${result.stored.rows} rows`);
      });
    } catch (error) {
      if (this.state === "running") this.stop("failed", error);
    }
  }

  /** Stops its jobs and drops its rows. */
  cancel(): void {
    this.stop("cancelled", new ServerError("OPERATION_CANCELED", "The statement was cancelled."));
  }

  /** Throws why there is none. */
  get result(): Result {
    return this.openCursor().result;
  }

  fetchRows({ fromStart, mostRows }: Fetch): Promise<Fetched> {
    const fetch = async (): Promise<Fetched> => {
      const cursor = this.openCursor();
      if (fromStart) cursor.rewind();
      const { start, rows, hasMore } = await this.withJobs(() => cursor.next(mostRows));
      return { hasMoreRows: hasMore, results: rowSetOf(cursor.result.fields, rows, start, this.timeZone) };
    };
    // Two connections may hold its handle, and must not get the same rows.
    return (this.lastFetch = this.lastFetch.then(fetch, fetch));
  }

  fetchLog({ fromStart, mostRows }: Fetch): Fetched {
    const start = fromStart ? 0 : this.linesRead;
    const rows = this.lines.slice(start, start + mostRows).map((line) => [line]);
    this.linesRead = start + rows.length;
    return {
      hasMoreRows: this.linesRead < this.lines.length,
      results: rowSetOf(LOG_FIELDS, rows, start, this.timeZone),
    };
  }

  private openCursor(): Cursor {
    if (this.state === "finished") return this.cursor!;
    throw this.error ?? new ServerError("INVALID_OPERATION", "The statement still runs. Wait until it has finished.");
  }

  private stop(state: "failed" | "cancelled" | "timedOut", error: unknown): void {
    if (this.error) return;
    this.error = error;
    this.end(state, `Stopped with ${/^\[.*?\]/.exec(failureOf(error).message)?.[0]}`);
    this.spark.context.cancelJobGroup(this.group);
    this.cursor?.close();
  }

  private end(state: keyof typeof STATE, outcome: string): void {
    if (this.state === "running") {
      this.endedAt = Date.now();
      this.log(`${outcome} after ${(this.endedAt - this.startedAt) / 1000} s.`);
    }
    this.state = state;
    clearTimeout(this.timer);
    this.markEnded();
  }

  private log(line: string): void {
    if (this.state === "running" && this.lines.length < MOST_LOG_LINES) this.lines.push(line);
  }

  private async withJobs<T>(body: () => Promise<T>): Promise<T> {
    const { context, conf } = this.spark;
    const pool = conf.read("spark.sql.thriftserver.scheduler.pool") ?? this.group;
    const unlisten = context.addSparkListener((event) => this.observe(event));
    try {
      return await context.withLocalProperties({ [JOB_GROUP]: this.group, [JOB_POOL]: pool }, body);
    } finally {
      unlisten();
    }
  }

  private observe(event: DriverEvent): void {
    if (event.kind !== "jobStarted" || event.group !== this.group) return;
    // It was stopped between two actions, such as while it listed files, and the next has started regardless.
    if (this.error) queueMicrotask(() => this.spark.context.cancelJobGroup(this.group));
    this.log(`Started job ${event.jobId}.`);
  }
}
