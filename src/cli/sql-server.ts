import { availableParallelism } from "node:os";
import { setLauncher } from "../driver/launcher.js";
import { settleAccess, type AccessOptions } from "../server/access.js";
import { serve, SERVER_SETTINGS } from "../server/serve.js";
import { settingsFrom, type SettingOptions } from "./setting-options.js";

const LEAST_SLOTS = 8;

/**
 * One statement gets half the slots, which is every core, and the others share the rest. In a process of its own, the
 * executor cannot take the server with it when a query crashes it.
 */
function defaultMaster(): Record<string, string> {
  const slots = Math.max(LEAST_SLOTS, 2 * availableParallelism());
  return { "spark.master": `local-cluster[1,${slots}]`, "firesteel.scheduler.leaveRoom": "true" };
}

export async function sqlServer(options: SettingOptions & AccessOptions & { port: number }): Promise<void> {
  const access = await settleAccess(options);
  const given = await settingsFrom(options);
  const master = "spark.master" in given ? {} : defaultMaster();
  setLauncher({ settings: { "spark.app.name": "sql-server", ...SERVER_SETTINGS, ...master, ...given } });
  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) process.once(signal, () => stop.abort());
  await serve(access, options.port, stop.signal);
}
