import { spawn, type ChildProcess } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { currentTask } from "../../../executor/worker/task-run.js";
import { SqlError } from "../../../sql/errors.js";
import type { Address } from "../address.js";
import type { Cell, Column, Fetch, Link, Statement } from "../dialect.js";
import { choiceOption, wholeOption, type Options } from "../options.js";
import type { Answer, Calls } from "./process.js";
import { columnOf, declaredType, sampledType } from "./types.js";

export const PROPERTIES: readonly string[] = [
  "busy_timeout",
  "foreign_keys",
  "journal_mode",
  "synchronous",
  "date_precision",
  "mode",
];

/** A task that writes may have to wait while another reads a large table. */
const BUSY_MS = { driver: 30_000, task: 600_000 };
const SAMPLED_ROWS = 1000;
/** Beside the codes of SQLite, which are positive. */
export const PROCESS_ENDED = -1;
const SWITCH = { true: true, on: true, 1: true, false: false, off: false, 0: false };
const PRAGMAS = {
  journal_mode: ["DELETE", "TRUNCATE", "PERSIST", "MEMORY", "WAL"],
  synchronous: ["OFF", "NORMAL", "FULL", "EXTRA"],
};

export async function connect(
  { database: path, properties }: Address,
  { mayCreate }: { mayCreate: boolean },
): Promise<Link> {
  const mode = choiceOption(properties, "mode", { ro: "ro", rw: "rw", rwc: "rwc" }) ?? "rwc";
  const needed = mayCreate && mode === "rwc" ? dirname(path) : path;
  if (!existsSync(needed))
    throw new SqlError(
      "PATH_NOT_FOUND",
      `${needed} does not exist. An SQLite file must be where the driver and every executor see it.`,
    );
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new SqlError("PATH_NOT_FOUND", `${path} is a folder, not an SQLite file.`);
  const timeout = wholeOption(properties, "busy_timeout") ?? BUSY_MS[currentTask() ? "task" : "driver"];
  const enableForeignKeyConstraints = choiceOption(properties, "foreign_keys", SWITCH) ?? false;
  const epochUnit = choiceOption(properties, "date_precision", { seconds: 1_000_000n, milliseconds: 1000n });
  const pragmas = pragmasOf(properties);

  const link = new SqliteLink(epochUnit);
  try {
    await link.call("connect", { path, timeout, readOnly: mode === "ro", enableForeignKeyConstraints });
    for (const pragma of pragmas) await link.runScript(pragma);
  } catch (error) {
    await link.close(true);
    throw error;
  }
  return link;
}

function pragmasOf(properties: Options): string[] {
  return Object.entries(PRAGMAS).flatMap(([name, values]) => {
    const value = choiceOption(properties, name, Object.fromEntries(values.map((one) => [one, one])));
    return value ? [`PRAGMA ${name} = ${value}`] : [];
  });
}

class SqliteLink implements Link {
  private readonly child: ChildProcess;
  private readonly ended: Promise<Answer>;
  private deliver: (answer: Answer) => void = () => {};
  private last: Answer | undefined;

  constructor(private readonly epochUnit: bigint | undefined) {
    const program = fileURLToPath(new URL("process.js", import.meta.url));
    const child = spawn(process.execPath, [program], {
      stdio: ["ignore", "ignore", "inherit", "ipc"],
      serialization: "advanced",
    });
    this.child = child.on("message", (answer: Answer) => this.deliver(answer));
    this.ended = new Promise((resolve) => {
      const end = (cause: unknown): void => {
        this.deliver((this.last = { message: `its process ended (${String(cause)})`, code: PROCESS_ENDED }));
        resolve(this.last);
      };
      child.on("error", end).on("exit", (code, signal) => end(signal ?? code));
    });
  }

  async call<Name extends keyof Calls>(
    name: Name,
    ...argument: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>> {
    const answer =
      this.last ??
      (await new Promise<Answer>((resolve) => {
        this.deliver = resolve;
        this.child.send([name, ...argument], () => {});
      }));
    if ("result" in answer) return answer.result as ReturnType<Calls[Name]>;
    throw Object.assign(new Error(answer.message), { errcode: answer.code });
  }

  run(statement: Statement): Promise<Cell[][]> {
    return this.call("run", statement);
  }

  runScript(sql: string): Promise<unknown> {
    return this.call("runScript", sql);
  }

  /** A computed column has no declared type, so its first values choose one. */
  async describe(select: (limit: number) => string): Promise<Column[]> {
    const stored = await this.call("describe", select(0));
    const declared = stored.map(({ type }) => declaredType(type ?? ""));
    const sample = declared.includes(undefined) ? await this.run({ sql: select(SAMPLED_ROWS) }) : [];
    const [[encoding]] = await this.run({ sql: "PRAGMA encoding" });
    return stored.map(({ name }, at) => ({
      ...columnOf(name, declared[at] ?? sampledType(sample.map((row) => row[at])), encoding === "UTF-8"),
      epochUnit: this.epochUnit,
    }));
  }

  async open(statement: Statement): Promise<Fetch> {
    await this.call("open", statement);
    return (count) => this.call("fetch", count);
  }

  async close(isBusy: boolean): Promise<void> {
    if (isBusy) this.child.kill("SIGKILL");
    else {
      await this.call("close").catch(() => {});
      if (this.child.connected) this.child.disconnect();
    }
    await this.ended;
  }
}
