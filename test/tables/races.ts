import type { Session } from "firesteel";
import { expect } from "vitest";
import { eventually } from "../support/processes.js";
import { run, startApplication } from "./warehouses.js";

const ROUNDS = 5;
const RACER = `
await spark.range(1).collect();
await together();
report(await outcome("CREATE TABLE shared AS SELECT " + self + " AS maker, id FROM range(100)"));
await together();
for (let n = 0; n < 5; n++) report(await outcome("CREATE TABLE own_" + self + "_" + n + " (a INT)"));
await together();
for (let n = 0; n < 3; n++) report(await outcome("INSERT INTO shared SELECT -1, id FROM range(10)"));
for (let n = 0; n < 2; n++) await spark.range(5).write.mode("append").saveAsTable("appended");
await together();
report(await outcome("SELECT count(*) AS n, count(DISTINCT maker) AS makers FROM shared"));
await together();
if (self === 0) report(await outcome("DROP TABLE shared"));
else for (let seen; typeof seen !== "string"; ) report((seen = await outcome("SELECT count(id) AS n FROM shared")));
`;

/** Two applications create one table, create different ones, insert at once, and drop a table while it is read. */
export async function expectSafeRaces(spark: Session, settings: Record<string, string>): Promise<void> {
  const racers = [0, 1].map((self) => startApplication(settings, self, RACER));
  for (let round = 1; round <= ROUNDS; round++) {
    const waiting = eventually(() => expect(racers.map(({ waits }) => waits())).toEqual([round, round]));
    await Promise.race([waiting, ...racers.map(({ ended }) => ended.then(({ stderr }) => expect.fail(stderr)))]);
    for (const racer of racers) racer.goOn();
  }
  for (const { ended } of racers) expect(await ended).toMatchObject({ code: 0 });
  const [dropper, reader] = racers.map(({ reports }) => reports());

  expect([dropper[0], reader[0]].sort()).toEqual([[], "TABLE_OR_VIEW_ALREADY_EXISTS"]);
  for (const reports of [dropper, reader])
    expect(reports.slice(1, 10)).toEqual([...Array(8).fill([]), [{ n: 160, makers: 2 }]]);
  expect(dropper[10]).toEqual([]);
  for (const seen of reader.slice(10, -1)) expect(seen).toEqual([{ n: 160 }]);
  expect(reader.at(-1)).toMatch(/^(TABLE_OR_VIEW_NOT_FOUND|FAILED_READ_FILE)/);
  expect(await run(spark, "SHOW TABLES LIKE 'own*|shared'")).toHaveLength(10);
  expect(await run(spark, "SELECT count(*) FROM appended")).toEqual([[20]]);
}
