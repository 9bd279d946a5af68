import { Socket } from "node:net";
import { join } from "node:path";
import { perWorker } from "firesteel";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { firesteel, project, ROOT, startNode } from "./support/programs.js";
import { MASTERS, recordEvents, recordLog, sharedSession } from "./support/sessions.js";

class Money {
  static symbol = "€";
  constructor(readonly cents: number) {}
  plus(other: Money) {
    return new Money(this.cents + other.cents);
  }
  get text() {
    return `${Money.symbol}${(this.cents / 100).toFixed(2)}`;
  }
}

describe.each(MASTERS)("on %s", (master) => {
  const sc = sharedSession(master);

  test("a job uses helpers, a package and a class, which survives the shuffle", async () => {
    const prices = new Map([
      ["tea", new Money(250)],
      ["bun", new Money(120)],
    ]);
    const priceOf = (item: string) => prices.get(item)!;
    const totals = await sc()
      .parallelize(["{who: ann, item: tea}", "{who: bob, item: bun}", "{who: ann, item: bun}"], 3)
      .map((line) => parse(line))
      .map(({ who, item }) => [who, priceOf(item)])
      .reduceByKey((a, b) => a.plus(b))
      .mapValues((total) => ({ total, text: total.text }))
      .collectAsMap();
    expect(totals.get("ann")).toStrictEqual({ total: new Money(370), text: "€3.70" });
  });

  test("a record's method reaches a broadcast and an accumulator, though no function names its class", async () => {
    const [rates, conversions] = [sc().broadcast({ usd: 2 }), sc().longAccumulator()];
    class Price {
      constructor(readonly amount: number) {}
      inDollars() {
        conversions.add(1);
        return this.amount * rates.value.usd;
      }
    }
    const prices = sc().parallelize(
      [1, 2, 3, 4].map((amount) => new Price(amount)),
      4,
    );
    expect(await prices.map((price) => price.inDollars()).sum()).toBe(20);
    expect(conversions.value).toBe(4);
    rates.destroy();
    expect(await sc().range(3).count()).toBe(3);
  });

  test("captured values are fixed by the first action", async () => {
    let factor = 2;
    const scaled = sc()
      .parallelize([1])
      .map((n) => n * factor);
    factor = 3;
    expect(await scaled.collect()).toEqual([3]);
    factor = 4;
    expect(await scaled.collect()).toEqual([3]);
  });

  test("a class that changed between two transformations of a stage has its later state, with a warning", async () => {
    const log = recordLog();
    let unit = "m";
    class Scale {
      static by = 1;
      static show = (n: number) => n * Scale.by + unit;
    }
    const first = sc()
      .parallelize([1], 1)
      .mapPartitions((numbers) => Array.from(numbers, (n) => Scale.show(n)));
    expect(await first.map((text) => [text, Scale.show(1)]).first()).toEqual(["1m", "1m"]);
    [Scale.by, unit] = [2, "km"];
    expect(await first.map((text) => text).first()).toBe("1m");
    expect(log()).toBe("");
    expect(await first.map((text) => [text, Scale.show(1)]).first()).toEqual(["2km", "2km"]);
    expect(log()).toMatch(
      /class Scale \(test\/closures\.test\.ts:\d+\) changed in `by`, `unit` between .*:\d+ and .*:\d+.*instance/,
    );
  });

  test("a record's method sees its class as it is now, though the function does not name the class", async () => {
    class Sample {
      static weight = 1;
      constructor(readonly x: number) {}
      score() {
        return this.x * Sample.weight;
      }
    }
    const samples = sc().parallelize([new Sample(1), new Sample(2)]);
    const scores = () => samples.map((sample) => sample.score());
    const before = scores();
    expect(await before.sum()).toBe(3);
    Sample.weight = 10;
    expect([await scores().sum(), await before.sum(), await scores().sum()]).toEqual([30, 3, 30]);
  });

  test("perWorker holds a connection for all the tasks of a thread", async () => {
    const client = perWorker(() => ({ socket: new Socket(), id: Math.random() }));
    const ids = await sc()
      .parallelize([...Array(12).keys()], 12)
      .map(() => client().id)
      .collect();
    expect(new Set(ids).size).toBeLessThanOrEqual(2);
  });

  test("what cannot travel fails before any task starts", async () => {
    const events = recordEvents(sc());
    const [numbers, db] = [sc().range(3), { client: { stream: new Socket() } }];
    await expect(numbers.map(() => db.client.stream.write("")).count()).rejects.toThrow(
      /Cannot send `db` to executors: it holds a socket\.\n {2}db → client → stream, used by the function at test\/closures\.test\.ts:\d+/,
    );
    await expect(numbers.map(() => numbers.count()).count()).rejects.toThrow(/Cannot send `numbers`.*an RDD/);
    expect(events.of("taskStarted")).toEqual([]);
  });

  test("changes that the driver will not see are warned of", async () => {
    const log = recordLog();
    let total = 0;
    await sc()
      .range(3)
      .foreach((n) => void (total += n));
    expect(total).toBe(0);
    expect(log()).toMatch(/assigns to the captured variable `total`.*accumulator/);
  });

  test("so is a variable that was set on the driver alone", async () => {
    await sc().parallelize([1, 2, 3, 4], 4).count();
    const log = recordLog();
    process.env.SET_LATE = "yes";
    onTestFinished(() => void delete process.env.SET_LATE);
    const [seen] = await sc()
      .parallelize([1], 1)
      .map(() => process.env.SET_LATE)
      .collect();
    // A thread that starts after the assignment inherits it.
    await expect.poll(() => seen === "yes" || log().includes("process.env.SET_LATE")).toBe(true);
  });
});

describe("a whole program", () => {
  const library = {
    "node_modules/units/package.json": '{ "name": "units", "main": "index.js" }',
    "node_modules/units/index.js": `let unit = "m"; exports.setUnit = (to) => { unit = to; }; exports.show = (n) => n + unit;`,
  };
  const tsx = ["--import", import.meta.resolve("tsx")];

  test.each([
    ["firesteel run", [join(ROOT, "dist/cli/main.js"), "run"]],
    ["node", []],
    ["tsx", tsx],
  ])("in CommonJS runs under %s", async (_, runner) => {
    const cwd = project({
      ...library,
      "text.js": `var stop = ["a"]; module.exports = { keeps(word) { return !this.stops(word); }, stops: (word) => stop.includes(word) };`,
      "app.js": `const { Session } = require("firesteel"); const { show } = require("units"); const text = require("./text");
        console.log("started");
        function sloppy() { return this === globalThis; }
        (async () => {
          const spark = await Session.builder().getOrCreate();
          console.log(...await spark.context.parallelize(["a", "bc"]).filter((word) => text.keeps(word))
            .flatMap((word) => [show(word.length), require("path").relative(__dirname, __filename), sloppy(), process.argv[2]]).collect());
        })();`,
    });
    expect(await startNode([...runner, "app.js", "arg"], { cwd }).ended).toMatchObject({
      stdout: "started\n2m app.js true arg\n",
      stderr: "",
    });
  });

  test.each(["module", "commonjs"])("in TypeScript runs under tsx as %s", async (type) => {
    const cwd = project({
      "package.json": JSON.stringify({ type }),
      "app.ts": `import { perWorker, Session, StatCounter, TaskContext } from "firesteel";
        class Sum { constructor(readonly n: number) {} }
        void Session.builder().getOrCreate().then(async ({ context }) => {
          const [one, seen] = [perWorker(() => 1), context.longAccumulator()];
          const sums = context.parallelize([1, 2], 2).map((n) => (seen.add(1), [0, new Sum(n + one() + TaskContext.get()!.partitionId())]));
          const [[, sum]] = await sums.reduceByKey((a, b) => new Sum(a.n + b.n)).collect();
          console.log(sum, seen.value, (await context.range(3).stats()) instanceof StatCounter);
        });`,
    });
    expect(await startNode([...tsx, "app.ts"], { cwd }).ended).toMatchObject({
      stdout: "Sum { n: 6 } 2 true\n",
      stderr: "",
    });
  });

  describe.each([
    ["firesteel run", [join(ROOT, "dist/cli/main.js"), "run"], "module"],
    ["tsx as CommonJS", tsx, "commonjs"],
  ])("under %s", (_, runner, type) => {
    const run = (files: Record<string, string>) =>
      startNode([...runner, "app.ts"], {
        cwd: project({ ...library, "package.json": JSON.stringify({ type }), ...files }),
      }).ended;

    test("has its set-up of a package repeated on workers, from any file, as far as it has run", async () => {
      const ended = await run({
        "node_modules/units/loud.js": `const units = require("./index.js"), { show } = units; units.show = (n) => show(n) + "!";`,
        "set-up.ts": `import units from "units"; import "units/loud.js";
          const UNIT = "km";
          units.setUnit(UNIT);`,
        "app.ts": `import { Session } from "firesteel"; import units from "units"; import "./set-up.js";
          async function main() {
            const one = (await Session.builder().master("local-cluster[1,1]").getOrCreate()).context.parallelize([1]);
            console.log(await one.map((n) => units.show(n)).first());
            units.show = (n: number) => \`<\${n}>\`;
            console.log(await one.map((n) => units.show(n)).first());
          }
          main();`,
      });
      expect(ended).toMatchObject({ stdout: "1km!\n<1>\n", stderr: "" });
    });

    test("is warned of a set-up that workers cannot repeat, until it does so on the workers", async () => {
      const { stdout, stderr } = await run({
        "set-up.ts": `import units from "units";
          units.setUnit(process.env.UNIT ?? "km");`,
        "app.ts": `import { perWorker, Session } from "firesteel"; import units from "units"; import "./set-up.js";
          const ready = perWorker(() => { units.setUnit("km"); return units; });
          void Session.builder().master("local[1]").getOrCreate().then(async ({ context }) => {
            const one = context.parallelize([1]);
            console.log(await one.map((n) => units.show(n)).first(), await one.map((n) => ready().show(n)).first());
          });`,
      });
      expect(stdout).toBe("1m 1km\n");
      expect(stderr.trim().split("\n")).toEqual([
        expect.stringMatching(/set-up\.ts:2 sets up `units` on the driver only.*app\.ts:5.*perWorker/),
      ]);
    });
  });

  test("gives tasks what it added to built-ins and globals, and is warned of what cannot go", async () => {
    const cwd = project({
      "app.mjs": `import { Session } from "firesteel";
        const one = (await Session.builder().getOrCreate()).context.parallelize([1]);
        const [suffix, pending, root] = ["n", Promise.resolve(), globalThis];
        BigInt.prototype.toJSON = function () { return this + suffix; };
        Object.defineProperty(Array.prototype, "last", { get() { return this.at(-1); } });
        String.prototype.later = () => pending;
        Math.TAU = 6; root.region = "north"; globalThis.btoa = () => "mine";
        Object.defineProperty(globalThis, "LIMIT", { value: 5 });
        const key = "region";
        console.log(...await one.flatMap((n) => [JSON.stringify(1n), [n, 2].last, Math.TAU, root[key], LIMIT, btoa("a")]).collect());`,
    });
    const { stdout, stderr } = await startNode(["app.mjs"], { cwd }).ended;
    expect(stdout).toBe('"1n" 2 6 north 5 YQ==\n');
    expect(stderr.trim().split("\n").sort()).toEqual([
      expect.stringMatching(/own `String\.prototype\.later` \(app\.mjs:6\): it holds a promise.*perWorker/),
      expect.stringMatching(/replaced the global `btoa` with its own at app\.mjs:7.*app\.mjs:10/),
    ]);
  });

  test("may keep a package's numbers in records, though each holds its class as big.js values do", async () => {
    const cwd = project({
      "node_modules/exact/index.js": `function Exact(n) { this.n = n; this.constructor = Exact; }
        Exact.prototype = { plus(other) { return new this.constructor(this.n + other.n); } };
        module.exports = Exact;`,
      "app.mjs": `import { Session } from "firesteel"; import Exact from "exact";
        const numbers = (await Session.builder().getOrCreate()).context.range(4).map((n) => new Exact(n));
        const sum = await numbers.repartition(2).reduce((a, b) => a.plus(b));
        console.log(sum.n, sum.constructor === Exact);`,
    });
    expect(await startNode(["app.mjs"], { cwd }).ended).toMatchObject({ stdout: "6 true\n", stderr: "" });
  });

  test("is refused an import whose module has not run yet", async () => {
    const cwd = project({
      "app.mjs": `import "./job.mjs"; export const RATE = 2;`,
      "job.mjs": `import { Session } from "firesteel"; import { RATE } from "./app.mjs";
        await (await Session.builder().getOrCreate()).context.range(2).map((n) => n * RATE).sum();`,
    });
    expect((await startNode(["app.mjs"], { cwd }).ended).stderr).toMatch(
      /`RATE`.*declaration at app\.mjs:1 has not run/,
    );
  });

  test("with a heap too large to inspect is told what could not be checked", async () => {
    const cwd = project({
      "app.mjs": `import { Session } from "firesteel";
        globalThis.ballast = Array.from({ length: 30 }, () => new Array(1e6).fill(0.5));
        const one = (await Session.builder().getOrCreate()).context.parallelize([1]);
        const scaler = new (class { by = 3; scale = (n) => n * this.by; })();
        const { add, read } = ((count) => ({ add: () => ++count, read: () => count }))(0);
        console.log(await one.map((n) => scaler.scale(n)).first());
        console.log(await one.map(() => add() + read()).first().catch((error) => error.message));`,
    });
    const { stdout, stderr } = await startNode(["app.mjs"], { cwd }).ended;
    expect(stdout).toMatch(/^3\nCannot send `count`[^]*const state = \{ count \}/);
    expect(stderr).toMatch(/too large to check .* arrow field at app\.mjs:4/);
  });

  test("may use decorators, import.meta and import() in its tasks", async () => {
    const cwd = project({
      "late.mjs": "export const late = 5;",
      "app.ts": `import { Session } from "firesteel";
        const twice = (method: Function) => function (this: unknown, n: number) { return 2 * method.call(this, n); };
        class Model { private bias = 1; @twice score(n: number) { return n + this.bias; } }
        const [model, { context }] = [new Model(), await Session.builder().getOrCreate()];
        console.log(...await context.parallelize([1], 1).mapPartitions(async () =>
          [model.score(1), new Model().score(2), import.meta.url.endsWith("/app.ts"), (await import("./late.mjs")).late]).collect());`,
    });
    expect(await firesteel(["run", "app.ts"], { cwd })).toMatchObject({ stdout: "4 6 true 5\n", stderr: "" });
  });
});
