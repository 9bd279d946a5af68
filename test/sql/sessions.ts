import { Row, Session, type DataFrame } from "firesteel";
import { afterAll, beforeAll, onTestFinished, vi } from "vitest";

/** One application for the enclosing suite. Each call gives a session with no views and the first settings. */
export function freshSessions(master = "local[2]", settings: Record<string, string> = {}): () => Session {
  let first: Session;
  beforeAll(async () => {
    const builder = Session.builder().master(master).config("spark.sql.session.timeZone", "UTC");
    first = await builder.config(settings).getOrCreate();
  });
  afterAll(() => first.stop());
  return () => first.newSession();
}

export async function valuesOf<T extends object>(frame: DataFrame<T>): Promise<unknown[][]> {
  return (await frame.collect()).map((row) => Row.values(row));
}

/** For results that have no order. */
export async function sortedValues<T extends object>(frame: DataFrame<T>): Promise<unknown[][]> {
  return (await valuesOf(frame)).sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

/** What is printed from now until the running test ends. */
export function recordOutput(): () => string {
  const spy = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([text]) => `${text}\n`).join("");
}

export function people(spark: Session) {
  return spark.createDataFrame([
    { name: "Ada", team: "red", age: 36 },
    { name: "Bo", team: "red", age: 20 },
    { name: "Cy", team: "blue", age: 51 },
    { name: "Di", team: null, age: 20 },
  ]);
}

/** One task where that will do, and many tasks on several executors. */
export const MODES: [master: string, settings: Record<string, string>][] = [
  ["local[2]", {}],
  ["local-cluster[2,1]", { "firesteel.sql.singleTaskBytes": "0" }],
];
