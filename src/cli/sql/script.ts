import { setCallSite } from "../../closure/call-site.js";
import { logLine } from "../../config/log.js";
import { Session } from "../../session/session.js";
import { frame } from "../../sql/api/frame-handle.js";
import { splitStatements } from "../../sql/parser/parse.js";
import { writeResult } from "../results.js";
import { printResult, type ResultFormat } from "./result-formats.js";

/** Stops at the first statement that fails. */
export async function runScript(script: string, format: ResultFormat): Promise<void> {
  const spark = await Session.builder().getOrCreate();
  try {
    await runStatements(spark, script, format);
  } finally {
    await spark.stop();
  }
}

/** @param mostRows Of each result. */
export async function runStatements(
  spark: Session,
  script: string,
  format: ResultFormat,
  mostRows?: number,
): Promise<void> {
  let [end, linesBefore] = [0, 0];
  for (const statement of splitStatements(script)) {
    const start = script.indexOf(statement, end);
    linesBefore += lineBreaksIn(script.slice(end, start));
    setCallSite(`line ${linesBefore + 1}`);
    // So that an error gives the line's number in the script.
    const result = await spark.sql("\n".repeat(linesBefore) + statement);
    [end, linesBefore] = [start + statement.length, linesBefore + lineBreaksIn(statement)];

    if (result.columns.length === 0) continue;
    if (format === "table" && /^explain\b/i.test(statement))
      await writeResult(`${String((await result.first())?.plan)}\n`);
    else if (mostRows === undefined) await printResult(result[frame], format);
    else if ((await printResult(result.limit(mostRows)[frame], format)) === mostRows)
      logLine(`The prompt shows at most ${mostRows} rows. For all of them, use firesteel sql -e.`);
  }
}

function lineBreaksIn(text: string): number {
  return text.split("\n").length - 1;
}
