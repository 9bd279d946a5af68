/* eslint-disable @typescript-eslint/no-explicit-any */
// Each case runs under every way of starting a program, since each compiles functions and imports differently.
import assert from "node:assert/strict";
import { exec } from "node:child_process";
import { createHash, createHmac, createSecretKey } from "node:crypto";
import { EventEmitter } from "node:events";
import fs, { promises as files } from "node:fs";
import { createRequire } from "node:module";
import { Socket } from "node:net";
import * as os from "node:os";
import path, { basename as base } from "node:path";
import { promisify } from "node:util";
import { gunzipSync, gzip } from "node:zlib";
import { parse as parseJs } from "acorn";
import pino from "pino";
import semver from "semver";
import YAML, { Scalar } from "yaml";
import { z } from "zod";
import type { Harness } from "./harness.js";
import shout, { calls, Colour, countCall, fail, settings, triple as thrice } from "./local-module.js";
import * as local from "./local-module.js";

type Case = (harness: Harness) => unknown;

/** The function must give on a worker what it gives here. */
const same =
  (make: () => () => unknown): Case =>
  async ({ run }) => {
    const fn = make();
    assert.deepEqual(await run(fn), await fn());
  };

const refused =
  (make: () => unknown, message: RegExp): Case =>
  ({ capture }) =>
    assert.throws(() => capture(make()), { errorClass: "CLOSURE_NOT_SERIALIZABLE", message });

function isEven(n: number): boolean {
  return n === 0 || isOdd(n - 1);
}
function isOdd(n: number): boolean {
  return n !== 0 && isEven(n - 1);
}

let unit = "m";
class Point {
  static origin = new Point(0, 0);
  static made = 0;
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
  get length() {
    return Math.hypot(this.x, this.y);
  }
  describe() {
    return `${this.length}${unit}`;
  }
  *[Symbol.iterator]() {
    yield* [this.x, this.y];
  }
}
class Pixel extends Point {
  override describe() {
    return `pixel ${super.describe()}`;
  }
}

let constructed = 0;
class Account {
  static #bank = "first";
  #balance: number;
  #log = [`opened ${constructed++}`];
  constructor({ balance }: { balance: number }) {
    this.#balance = balance;
  }
  static rename(bank: string) {
    Account.#bank = bank;
  }
  #format() {
    return `${Account.#bank}: ${this.#balance}`;
  }
  report() {
    return [this.#format(), this.#log, constructed];
  }
}
class Savings extends Account {
  #balance = 7n;
  rate = 2;
  override report() {
    return [...super.report(), this.#balance, this.rate];
  }
}

function counter() {
  let count = 0;
  return { add: () => ++count, read: () => count };
}

export const cases: Record<string, Case> = {
  "variables, helpers and mutual recursion": same(() => {
    const [offset, nothing] = [4, undefined];
    return () => [isEven(10 + offset), nothing];
  }),
  "each turn of a loop has its own variable": same(() => {
    const fns: (() => number)[] = [];
    for (let i = 0; i < 3; i++) fns.push(() => i);
    return () => fns.map((fn) => fn());
  }),
  "a name that is shadowed or is only a key is not sent": same(() => {
    const socket = new Socket();
    void (() => socket);
    return () => {
      const inner = (socket: number) => ({ socket }).socket;
      try {
        throw { socket: 1 };
      } catch ({ socket }: any) {
        return [inner(2), socket];
      }
    };
  }),
  "defaults, patterns, templates, generators and async functions": same(() => {
    const [key, fallback] = ["k", 5];
    const tag = (parts: TemplateStringsArray, n: number) => parts.join(String(n));
    async function* numbers({ [key]: n = fallback }: any = {}) {
      yield n;
    }
    return async () => tag`a${(await numbers().next()).value}b`;
  }),
  "a declared function that was replaced calls its replacement": same(() => {
    function depth(n: number): string {
      return n === 0 ? "" : depth(n - 1);
    }
    const plain = depth;
    // @ts-expect-error JavaScript allows it.
    depth = (n: number) => `.${plain(n)}`;
    return () => depth(3);
  }),
  "a function keeps its name and properties": same(() => {
    const scale = Object.assign((n: number) => n * scale.by, { by: 3 });
    function named() {}
    return () => [scale(2), named.name, Point.name];
  }),
  "local modules, however imported": same(() => () => {
    const pick = "triple";
    return [thrice(2), shout("a"), local.triple(1), local[pick](3), settings.rate, Colour[Colour.Green]];
  }),
  "an exported variable stays live": same(() => () => (countCall(), calls)),
  "built-ins, however imported": same(() => {
    const { max } = Math;
    const { hasOwnProperty } = Object.prototype;
    const [Encoder, log, join] = [TextEncoder, console.log, path.join];
    return async () => [
      [base("/a/b"), join("a", "b"), path.posix.sep, os.EOL, fs.existsSync("/"), (await files.stat("/")).isFile()],
      [max(1, 2), hasOwnProperty.call({ a: 1 }, "a"), new Encoder().encode("é"), typeof log],
      createHash("md5").update("a").digest("hex"),
    ];
  }),
  "promisified functions": same(() => {
    const [compress, shell] = [promisify(gzip), promisify(exec)];
    const own = promisify((n: number, done: (error: null, n: number) => void) => done(null, n + 1));
    return async () => [String(gunzipSync(await compress("a"))), (await shell("echo hi")).stdout, await own(1)];
  }),
  "ES and CommonJS packages": same(() => {
    const version = new semver.SemVer("1.2.3");
    return () => [YAML.parse("a: 1"), parseJs("a", { ecmaVersion: 2020 }).type, semver.gt(version, "1.0.0")];
  }),
  "a schema that a package built": same(() => {
    const limit = 3;
    const schema = z.object({ n: z.coerce.number().refine((n) => n < limit), tags: z.array(z.string()).default([]) });
    return () => [schema.parse({ n: "2" }), schema.safeParse({ n: 9 }).success, z.string().safeParse(1).success];
  }),
  "schemas with unions, transforms and recursion": same(() => {
    const tree: z.ZodType = z.lazy(() => z.object({ kids: z.array(tree) }));
    const event = z.discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("mail"), to: z.email().transform((to) => to.length) }),
      z.object({ kind: z.enum(["a", "b"]), tree: tree.optional() }).superRefine((_, all) => all.addIssue("no")),
    ]);
    const inputs = [
      { kind: "mail", to: "a@b.co" },
      { kind: "mail", to: "a", x: 1 },
      { kind: "a", tree: { kids: [1] } },
    ];
    return () =>
      [...inputs, { kind: "b" }].map((input) => event.safeParse(input)).map((r) => r.data ?? r.error?.message);
  }),
  "require and import() inside a task": same(() => {
    const load = createRequire(path.join(fs.realpathSync("node_modules"), "..", "index.js"));
    return async () => [load("semver").major("2.0.0"), (await import("yaml")).parse("1")];
  }),
  "standard objects": same(() => {
    const values = [
      [new Map([[{ a: 1 }, new Set([1n, NaN, -0])]]), new Date(5), /a/giu, Buffer.from("abc"), new URL("a://b/c?d")],
      [new Float64Array([1.5, 2]).subarray(1), Object(1), Object.create(null), "\ud800", new Array(3)],
      JSON.parse('{"__proto__": 1}'),
    ];
    return () => values;
  }),
  "standard objects that are rebuilt": same(() => {
    const money = new Intl.NumberFormat("de-DE", { style: "currency", currency: "EUR" });
    const day = new Intl.DateTimeFormat("en-GB", { dateStyle: "long", timeZone: "Asia/Tokyo" });
    const [order, decoder, query] = [new Intl.Collator("sv"), new TextDecoder("utf-16le"), new URLSearchParams("a=1")];
    const [key, headers, events] = [createSecretKey(Buffer.from("k")), new Headers({ a: "b" }), new EventEmitter()];
    const error = Object.assign(new TypeError("bad", { cause: 1 }), { code: "X" });
    const sticky = Object.assign(/a/y, { lastIndex: 1 });
    events.on("add", (list) => list.push(1));
    return () => [
      [money.format(1234.5), day.format(0), order.compare("ä", "z"), decoder.decode(new Uint8Array([97, 0]))],
      [query.get("a"), headers.get("a"), createHmac("md5", key).digest("hex"), events.emit("add", [])],
      [error instanceof TypeError, error.message, error.cause, error.code, error.stack, sticky.lastIndex],
    ];
  }),
  "an array with holes and a named property, and the methods of built-in prototypes": same(() => {
    const list = Object.assign(new Array(2), { 0: 1, size: () => 1 });
    const [{ values }, { valueOf }] = [Array.prototype, Symbol.prototype];
    return () => [1 in list, list.size(), [...values.call([1])], typeof valueOf];
  }),
  "accessors, symbols, frozen objects, proxies and bound functions": same(() => {
    const hidden = Symbol("hidden");
    const object = Object.freeze({
      [hidden]: 2,
      get double() {
        return this[hidden] * 2;
      },
    });
    const defaults = new Proxy({ a: 1 } as Record<string, number>, { get: (target, key) => target[String(key)] ?? 0 });
    const pixel = new Pixel(3, 4);
    const [describe, atLeast] = [pixel.describe.bind(pixel), Math.max.bind(null, 5)];
    return () => [object[hidden], object.double, Object.isFrozen(object), defaults.b, describe(), atLeast(1)];
  }),
  "cycles, shared objects and long chains": same(() => {
    const shared = { n: 1 };
    const ring: any = { shared, read: () => ring.shared };
    ring.self = ring;
    let chain: any = null;
    for (let i = 0; i < 50_000; i++) chain = { next: chain };
    return () => {
      let length = 0;
      for (let link = chain; link; link = link.next) length++;
      return [ring.self === ring, ring.read() === shared, length];
    };
  }),
  "a WeakMap keeps the entries whose keys travel": same(() => {
    const [sent, plain, left] = [new Point(1, 2), {}, new Point(0, 0)];
    const notes = new WeakMap<object, unknown>([
      [sent, "a"],
      [plain, "b"],
      [left, new Socket()],
    ]);
    const marked = new WeakSet([sent]);
    return () => [notes.get(sent), notes.get(plain), marked.has(sent), marked.has(plain)];
  }),
  "classes, with inheritance, getters and statics": same(() => {
    const pixel = new Pixel(3, 4);
    Point.made = 5;
    return () => [pixel.describe(), [...pixel], pixel instanceof Point, Point.made, Point.origin, new Pixel(1, 0)];
  }),
  "mixins, subclasses of built-ins and constructor functions": same(() => {
    const tagged = (Base: any, tag: string) =>
      class extends Base {
        tags() {
          return [...(super.tags?.() ?? []), tag];
        }
      };
    class Tally extends tagged(tagged(Map, "a"), "b") {}
    class Failure extends Error {}
    function Old(this: any, n: number) {
      this.n = n;
    }
    Old.prototype.next = function () {
      return this.n + 1;
    };
    const [tally, old, failure] = [new (Tally as any)([[1, 2]]), new (Old as any)(1), new Failure("x")];
    return () => [tally.tags(), tally.get(1), old.next(), old, failure instanceof Failure, failure.message];
  }),
  "private fields, without running a constructor again": same(() => {
    const savings = new Savings({ balance: 10 });
    Account.rename("second");
    return () => [savings.report(), Object.keys(savings), new Savings({ balance: 1 }).report()];
  }),
  "an arrow that is a field of its object": same(() => {
    class Scaler {
      static base = 10;
      static shift = (n: number) => n + this.base;
      by = 3;
      #uses = 0;
      #count = () => ++this.#uses;
      scale = (n: number) => Scaler.shift(n * this.by);
      use = () => this.#count() * this.by;
    }
    const scaler = new Scaler();
    return () => [[1, 2].map(scaler.scale), scaler.use(), scaler.use(), new Scaler().use()];
  }),
  "plain properties of an object that cannot travel": same(() => {
    const service = {
      socket: new Socket(),
      options: { limit: 3, log: pino({ enabled: false }) },
      allows(n: number) {
        return n < this.options.limit;
      },
    };
    return () => [service.options.limit, service.allows(2)];
  }),
  "two functions share one variable": same(() => {
    let total = 0;
    const add = (n: number) => (total += n);
    const read = () => total;
    return () => (add(2), add(3), read());
  }),
  "variables that only look alike stay apart": same(() => {
    const [a, b] = [counter(), counter()];
    return () => (a.add(), a.add(), b.add(), [a.read(), b.read()]);
  }),
  "the program's globals and arguments": same(() => {
    (globalThis as any).region = "north";
    return () => [(globalThis as any).region, process.argv];
  }),

  "variables that only eval names": async ({ run, capture }) => {
    const [rate, text] = [3, "1 + 1"];
    void rate;
    assert.equal(await run(() => eval("rate * 2")), 6);
    assert.match(capture(() => eval(text)).warnings[0], /cases\.ts:\d+ calls `eval`.*new Function/);
  },
  "each task gets a fresh copy": async ({ runTasks }) => {
    let count = 0;
    const [list, bytes, buffer] = [[0], new Uint8Array(1), Buffer.alloc(1)];
    const results = await runTasks(2, () => [++count, list.push(1), ++bytes[0], ++buffer[0]]);
    assert.deepEqual(results, Array(2).fill([1, 2, 1, 1]));
  },
  "perWorker builds once in a thread, across closures": async ({ run, runTasks, perWorker }) => {
    const port = 7;
    const client = perWorker(() => ({ socket: new Socket(), port, uses: 0 }));
    client().uses = 100;
    assert.deepEqual(await runTasks(2, () => ++client().uses), [1, 2]);
    assert.equal(await run(() => client().uses + client().port), 9);
  },
  "a stand-in takes an object's place": async ({ run, capture, travelsAs }) => {
    const revive = (state: any) => ({ value: state.point.describe() });
    const shared: any = { socket: new Socket(), [travelsAs]: () => ({ revive, state: { point: new Point(0, 1) } }) };
    assert.equal(await run(() => shared.value), "1m");
    assert.equal(capture(() => shared.value).attachments[0], shared);
  },
  "Firesteel's exports go by reference": async ({ run, errors: { PermanentError } }) => {
    const error = await run(() => new PermanentError("A", "b"));
    assert.ok(error instanceof PermanentError);
  },
  "records keep their class in both directions": async ({ run }) => {
    const [pixel, isPoint] = await run((p: any) => [p, p instanceof Point], new Pixel(3, 4));
    assert.ok(pixel instanceof Pixel && isPoint);
    assert.ok((await run(() => semver.parse("1.0.0"))) instanceof semver.SemVer);
    assert.equal(await run((v: any) => v.compare("1.0.0"), new semver.SemVer("2.0.0")), 1);
  },
  "a class sees its variables as the latest job left them": async ({ run }) => {
    try {
      for (unit of ["km", "mm"]) assert.equal(await run((p: Point) => p.describe(), new Point(3, 4)), `5${unit}`);
    } finally {
      unit = "m";
    }
  },
  "records keep their private fields in both directions": async ({ run }) => {
    class Amount {
      #cents: number;
      #notes: unknown[] = [this];
      constructor(cents: number) {
        if (!Number.isInteger(cents)) throw new RangeError("not cents");
        this.#cents = cents;
      }
      plus(other: Amount) {
        this.#cents += other.#cents;
        this.#notes.push(new Date(0));
        return this;
      }
      get parts() {
        return [this.#cents, this.#notes[0] === this, this.#notes.slice(1)];
      }
    }
    class Fee extends Amount {
      #kind = "flat";
      label = "fee";
      get kind() {
        return this.#kind;
      }
    }
    const fee = await run((a: Fee, b: Amount) => a.plus(b), new Fee(1), new Amount(2));
    assert.deepEqual([fee.parts, fee.kind, { ...fee }], [[3, true, [new Date(0)]], "flat", { label: "fee" }]);
    assert.equal(new Amount(1).plus(fee).parts[0], 4);
    const savings = new Savings({ balance: 5 });
    assert.deepEqual(await run((s: Savings) => s.report(), savings), savings.report());
  },
  "a record may hold its own class, as a decimal.js value does": async ({ run }) => {
    function Exact(this: any, digits: number[]) {
      Object.assign(this, { constructor: Exact, digits });
    }
    Exact.prototype[Symbol.toStringTag] = "Exact";
    const values = [1, 2].map((digit) => new (Exact as any)([digit]));
    assert.deepEqual(await run((list: unknown) => list, values), values);
  },
  "a record that would lose something is refused": async ({ run }) => {
    await assert.rejects(
      run(() => new Account({ balance: 1 })),
      /rebuild a record of the class Account \(.*cases\.ts:\d+\).*would change `constructed`/,
    );
    await assert.rejects(
      run(() => new (class Inner {})()),
      /Inner is known only to this task/,
    );
  },
  "a stack shows the author's file and line": async ({ run, userFrameOf, callSite }) => {
    const [error, here] = [await run(() => fail()).catch((thrown: Error) => thrown), callSite()];
    assert.match(userFrameOf(error.stack), /local-module\.ts:18$/);
    assert.match(here, /cases\.ts:\d+$/);
    assert.ok(error.stack.includes(here), `${here} is not in ${error.stack}`);
  },
  "changing a captured variable warns": ({ capture }) => {
    let sum = 0;
    const seen: number[] = [];
    assert.match(capture((n: number) => (sum += n)).warnings[0], /cases\.ts:\d+ assigns .* `sum`.*accumulator/);
    assert.match(capture((n: number) => seen.push(n)).warnings[0], /changes the captured object `seen`/);
    assert.deepEqual(capture(() => [sum, seen.includes(1), [...seen].push(1)]).warnings, []);
  },

  "a variable whose declaration has not run is refused": ({ capture }) => {
    const early = (fn: unknown, name: string) =>
      assert.throws(() => capture(fn), new RegExp(`\`${name}\`.*declaration at .*cases\\.ts:\\d+ has not run[^]*Move`));
    early(() => tariff, "tariff");
    early(() => new Late(), "Late");
    early(hoisted, "computed");
    const tariff = 2;
    class Late {}
    // eslint-disable-next-line prefer-const
    let computed = Math.abs(tariff);
    function hoisted() {
      return computed;
    }
    assert.doesNotThrow(() => capture([hoisted, () => new Late()]));
  },
  "a variable that does hold undefined travels": same(() => {
    const shadowed = 1;
    const inner = (
      (shadowed?: number) => () =>
        shadowed
    )();
    const before = [].at(0);
    function hoisted() {
      return before;
    }
    const read = () => [inner(), before, hoisted(), after, shadowed];
    const after = [].at(0);
    return () => read();
  }),
  "a socket is refused with its path": refused(() => {
    const db = { client: { stream: new Socket() } };
    return () => db;
  }, /^Cannot send `db` to executors: it holds a socket\.\n {2}db → client → stream, used by the function at .*cases\.ts:\d+\n {2}Create it with perWorker/),
  "a helper's variable is refused through the helper": refused(() => {
    const pending = Promise.resolve(1);
    const helper = () => pending.then(String);
    return () => helper();
  }, /`pending` .* a promise\.\n {2}helper → pending,/),
  "a lexical this is refused": refused(() => {
    class Job {
      limit = 1;
      filter() {
        return (n: number) => n > this.limit;
      }
    }
    return new Job().filter();
  }, /`this`[^]*const limit = this\.limit/),
  "an arrow that was copied from another object is refused": refused(() => {
    class Box {
      read = () => this;
    }
    const box = Object.assign(new Box(), new Box());
    return () => box;
  }, /`this`/),
  "an object that stays on the driver is refused in its own words": ({ capture, staysOnDriver }) => {
    const spark = { name: "a", stop: () => spark, [staysOnDriver]: { what: "a Session", remedy: "Stay." } };
    assert.throws(() => capture(() => spark.stop()), /`spark` to executors: it holds a Session\.\n.*\n {2}Stay\./);
    assert.deepEqual(capture(() => spark.name).warnings, []);
  },
  "objects with hidden state are refused": ({ capture }) => {
    const timer = setTimeout(() => {});
    const hidden = [
      timer,
      new WeakRef(timer),
      [1].values(),
      (function* () {})(),
      createHash("md5"),
      pino(pino.destination(1)),
    ];
    for (const value of [...hidden, new Int32Array(new SharedArrayBuffer(4)), new AbortController().signal]) {
      assert.throws(() => capture(() => value), /Cannot send `value`/, String(value));
    }
    assert.doesNotThrow(() => capture(new Scalar(1)));
  },
};
