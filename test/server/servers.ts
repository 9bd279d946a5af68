import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Session } from "firesteel";
import { beforeAll, onTestFinished } from "vitest";
import { settleAccess } from "../../dist/server/access.js";
import { SqlServer } from "../../dist/server/sql-server.js";
import { eventually } from "../support/processes.js";
import { COMMAND, startNode } from "../support/programs.js";
import { temporaryFolder } from "../support/sessions.js";
import { connect } from "./client.js";

/** It would run for days. */
export const ENDLESS = "SELECT max(hash(id)) FROM range(1000000000000000)";

const portIn = (url) => Number(/:(\d+)\//.exec(url)[1]);

export async function client(port, options) {
  const connection = await connect(port, options);
  onTestFinished(connection.close);
  return connection;
}

/** A server in this process, for all the tests of the enclosing suite, which can so watch its tasks. */
export function sharedServer(settings = {}) {
  const shared = { spark: undefined, port: 0, tasks: new Set(), client: (options) => client(shared.port, options) };
  beforeAll(async () => {
    const warehouse = mkdtempSync(join(tmpdir(), "test-of-firesteel-"));
    const all = { "spark.sql.session.timeZone": "UTC", "spark.sql.warehouse.dir": warehouse, ...settings };
    shared.spark = await Session.builder().master("local[2]").config(all).getOrCreate();
    shared.spark.context.addSparkListener(({ kind, taskId }) => {
      if (kind === "taskStarted") shared.tasks.add(taskId);
      if (kind === "taskEnded") shared.tasks.delete(taskId);
    });
    const server = new SqlServer(shared.spark, await settleAccess({}));
    shared.port = portIn(await server.listen(0));
    return async () => {
      await server.close();
      await shared.spark.stop();
      rmSync(warehouse, { recursive: true, force: true });
    };
  });
  return shared;
}

/** `firesteel sql-server`, until the running test ends. */
export async function serverCommand(args = [], env = {}) {
  const started = startNode([COMMAND, "sql-server", "--port", "0", ...args], { env, cwd: temporaryFolder() });
  onTestFinished(async () => void (started.child.kill("SIGTERM"), await started.ended));
  const url = await eventually(() => {
    if (!started.output.stderr.includes("Listening")) throw new Error(`Not listening: ${started.output.stderr}`);
    return /jdbc:\S+/.exec(started.output.stderr)[0];
  });
  return { ...started, url, port: portIn(url) };
}
