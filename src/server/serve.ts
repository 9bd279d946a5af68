import { setTimeout as sleep } from "node:timers/promises";
import { setCallSite } from "../closure/call-site.js";
import { logLine, warn } from "../config/log.js";
import { Session } from "../session/session.js";
import { sqlSession } from "../sql/api/frame-source.js";
import type { Access } from "./access.js";
import { SqlServer } from "./sql-server.js";

/** What a server's application starts with, unless its user says otherwise. */
export const SERVER_SETTINGS: Readonly<Record<string, string>> = {
  "spark.scheduler.mode": "FAIR",
  "spark.ui.showConsoleProgress": "false",
};

const CHECK_MS = 1000;

/** Runs a server until the signal. Rejects if the application can run no more jobs, so that it can be started again. */
export async function serve(access: Access, port: number, signal: AbortSignal): Promise<void> {
  setCallSite("the SQL server");
  const spark = await Session.builder().getOrCreate();
  const server = new SqlServer(spark, access);
  try {
    const url = await server.listen(port);
    if (!access.isLoopback && !access.tls)
      warn("Without TLS, the password and the rows cross the network as plain text.");
    logLine(`Listening at ${url}`);
    while (!signal.aborted) {
      spark[sqlSession].shared.engine.driver.checkUsable();
      await sleep(CHECK_MS, undefined, { signal }).catch(() => {});
    }
  } finally {
    await server.close();
    await spark.stop();
  }
}
