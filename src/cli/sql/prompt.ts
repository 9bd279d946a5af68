import { appendFileSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { logLine } from "../../config/log.js";
import { Session } from "../../session/session.js";
import { tokenize } from "../../sql/parser/lexer.js";
import { describeFailure } from "../report-failure.js";
import type { ResultFormat } from "./result-formats.js";
import { runStatements } from "./script.js";

const PROMPTS = { first: "sql> ", more: "  -> " };
const HISTORY_LINES = 1000;
const MOST_ROWS = 1000;

export async function prompt(format: ResultFormat): Promise<void> {
  const spark = await Session.builder().getOrCreate();
  const historyFile = join(homedir(), ".firesteel_sql_history");
  const history = (unlessUnusable(() => readFileSync(historyFile, "utf8")) ?? "").split("\n").filter(Boolean);
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr,
    history: history.slice(-HISTORY_LINES).reverse(),
    historySize: HISTORY_LINES,
  });
  let [typed, isRunning, isOpen] = ["", false, true];
  const ask = (): void => {
    lines.setPrompt(typed === "" ? PROMPTS.first : PROMPTS.more);
    if (isOpen) lines.prompt();
  };
  lines.on("close", () => (isOpen = false));
  lines.on("SIGINT", () => {
    if (isRunning) return spark.context.cancelAllJobs();
    typed = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    ask();
  });

  logLine("End a statement with a semicolon. Ctrl-C cancels it, and Ctrl-D or exit leaves.");
  ask();
  for await (const line of lines) {
    if (typed === "" && /^\s*(exit|quit)\s*;?\s*$/i.test(line)) break;
    if (line.trim() !== "") unlessUnusable(() => appendFileSync(historyFile, `${line}\n`, { mode: 0o600 }));
    typed = `${typed}${line}\n`.trimStart();
    const keys = keysOf(typed);
    if (keys.length === 1) typed = "";
    else if (isComplete(keys)) {
      isRunning = true;
      await runStatements(spark, typed, format, MOST_ROWS).catch((error: unknown) => logLine(describeFailure(error)));
      [typed, isRunning] = ["", false];
    }
    ask();
  }
  lines.close();
  await spark.stop();
}

/** The last is the end of the text, so comments alone give one. */
function keysOf(text: string): string[] {
  return unlessUnusable(() => tokenize(text).map(({ key }) => key)) ?? [];
}

/** A quote that is a token of its own has not been closed. */
function isComplete(keys: readonly string[]): boolean {
  return keys.at(-2) === ";" && !keys.some((key) => /^['"`]$/.test(key));
}

/** Neither a home that cannot be written nor a comment that is still open is a reason to stop. */
function unlessUnusable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
