import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { firesteel, project, ROOT } from "../test/support/programs.js";

async function run(example: string, input: string[], ...args: string[]) {
  const cwd = project({ "input.txt": input.join("\n") });
  const result = await firesteel(["run", join(ROOT, "examples", example), "input.txt", ...args], { cwd });
  expect(result).toMatchObject({ code: 0, stderr: "" });
  return { cwd, lines: result.stdout.trimEnd().split("\n") };
}

const cases: Record<string, { input: string[]; output: string[] }> = {
  "word-count.ts": { input: ["The cat and the hat.", "Cat!"], output: ["cat 2", "hat 1"] },
  "pi.ts": { input: [], output: ["π is about 3.1416"] },
  "page-rank.ts": {
    input: ["a b", "a c", "a b", "b c", "c a"],
    output: ((ranks) => ["c", "a", "b"].map((page) => `${page} ${ranks[page].toFixed(4)}`))(
      Array.from({ length: 10 }).reduce<Record<string, number>>(
        ({ a, b, c }) => ({ a: 0.15 + 0.85 * c, b: 0.15 + 0.85 * (a / 2), c: 0.15 + 0.85 * (a / 2 + b) }),
        { a: 1, b: 1, c: 1 },
      ),
    ),
  },
  "average-by-key.ts": {
    input: ["panda,0", "pink,3", "oops", "panda,1", "pink,4"],
    output: ["panda 0.5", "pink 3.5", 'bad lines: ["oops"]'],
  },
  "call-signs.ts": {
    input: [...Array(20).fill("KK6JKQ 100"), "G4ABC 100", "VE3UOW 90000", "not-a-sign 1"],
    output: ["England 1", "USA 20", "elsewhere 1", "invalid signs: 1", "mean distance without outliers: 160.9 km"],
  },
  "flight-accumulators.ts": {
    input: ["DEST,ORIGIN,count", "China,Peru,3", '"Bonaire, Saba",China,4', "Peru,Chile,10"],
    output: ["China: 7", "even counts: 14"],
  },
  "top-destinations.ts": {
    input: ["DEST_COUNTRY_NAME,ORIGIN_COUNTRY_NAME,count", "Peru,Chile,10", "China,Peru,3", "Peru,China,4"],
    output: [
      "+-----------------+-----+",
      "|DEST_COUNTRY_NAME|total|",
      "+-----------------+-----+",
      "|             Peru|   14|",
      "|            China|    3|",
      "+-----------------+-----+",
      "",
      "routes with 10 flights or more: 1",
    ],
  },
  "retail-report.ts": {
    input: [
      "Quantity,InvoiceDate,UnitPrice,CustomerID,Country",
      "6,2010-12-01 08:26:00,2.5,1,France",
      "2,2010-12-01 09:00:00,10,2,Japan",
      "1,2010-12-02 10:00:00,4,1,France",
      "9,2010-12-02 11:00:00,1,,France",
    ],
    output: [
      ...["median price: 4", "everywhere: 9", "France: 7", "Japan: 2"],
      "+----------+------+-----+",
      "|       day|France|Japan|",
      "+----------+------+-----+",
      "|2010-12-01|     6|    2|",
      "|2010-12-02|     1| NULL|",
      "+----------+------+-----+",
      "",
      ...["2010-12-01: customer 2 spent 20", "2010-12-02: customer 1 spent 4"],
    ],
  },
  "post-phrases.ts": {
    input: [
      '{"text": "Good morning! Green tea?"}',
      '{"text": "a rainy day", "repostOf": {"text": "green tea"}}',
      '{"text": "green teapot"}',
      "{}",
    ],
    output: ["phrase 1: 1", "phrase 2: 2"],
  },
  "folder-source.ts": { input: ["port=80", "", "host=a=b"], output: ["HOST a=b", "PORT 80"] },
  "geometric-mean.ts": { input: ["a,2", "b,4", "a,8", "b,", "b,64"], output: ["all 8", "a 4.00", "b 16.00"] },
  "logistic-regression.ts": {
    input: ["1 2 1", "1 1 0.5", "-1 1 3", "-1 0.5 2", "-1 -2 -0.5"],
    output: ["5 of 5 points are classified right"],
  },
};

test.each(Object.keys(cases))("%s", async (example) => {
  expect((await run(example, cases[example].input)).lines).toEqual(cases[example].output);
});

test("busiest-sites.ts", async () => {
  const views = ["https://a.example/z 1", "https://b.example/ 5", "https://a.example/m 2", "https://a.example/z 7"];
  const { cwd, lines } = await run("busiest-sites.ts", views, "out");
  expect(lines).toEqual(["a.example 10", "b.example 5"]);
  const parts = readdirSync(join(cwd, "out")).map((name) => readFileSync(join(cwd, "out", name), "utf8"));
  expect(parts).toContainEqual(expect.stringContaining("https://a.example/m 2\nhttps://a.example/z 8\n"));
});

/** A project with the Parquet folders `followers` and `posts`. */
async function socialNetwork() {
  const cwd = project({
    "tables.ts": `
      import { Session } from "firesteel";
      const rows = (await Session.builder().getOrCreate()).range(20_000).repartition(2);
      await rows.selectExpr("id AS profile", "id % 3 * 100000 AS follower", "id AS key").write.parquet("followers");
      await rows.selectExpr("id % 10 * 100000 AS owner", "md5(string(id)) AS text").write.parquet("posts");`,
  });
  expect(await firesteel(["run", "tables.ts"], { cwd })).toMatchObject({ code: 0, stderr: "" });
  return cwd;
}

test("follower-counts.ts", async () => {
  const args = ["run", join(ROOT, "examples/follower-counts.ts"), "followers", "counts"];
  const { stdout } = await firesteel(args, { cwd: await socialNetwork() });
  expect(stdout).toContain("|       0|    6667|\n|  100000|    6667|\n|  200000|    6666|");
});

test("posts-of-users.ts", async () => {
  const options = ["--master", "local[2]", "--conf", "spark.sql.autoBroadcastJoinThreshold=200"];
  const args = ["run", ...options, join(ROOT, "examples/posts-of-users.ts"), "posts", "followers"];
  const { stdout } = await firesteel(args, { cwd: await socialNetwork() });
  expect(stdout).toMatch(/ShuffledHashJoin[^]*users: 2\n[^]*BroadcastHashJoin[^]*posts: 4000\n/);
});

test("every example is run here", () => {
  const examples = readdirSync(join(ROOT, "examples")).filter((name) => /(?<!\.test)\.ts$/.test(name));
  const withOwnTests = ["busiest-sites.ts", "follower-counts.ts", "posts-of-users.ts"];
  expect(examples.sort()).toEqual([...Object.keys(cases), ...withOwnTests].sort());
});
