import { connect } from "node:net";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { CALLS } from "../../src/server/calls.js";
import { i32, list, map, string, struct } from "../../src/server/thrift/codecs.js";
import { encodeMessage, KIND } from "../../src/server/thrift/envelope.js";
import { recordLog } from "../support/sessions.js";
import { dial } from "./client.js";
import { sharedServer } from "./servers.js";

const server = sharedServer();

const OPEN = { kind: KIND.call, method: "OpenSession", sequence: 1 };
const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
/** A call up to its first field. */
const head = encodeMessage(OPEN, struct({}), {}).subarray(0, -1);

/** Sends no more and does not hang up, so only a refusal ends it. */
function replyTo(bytes) {
  const socket = connect({ host: "127.0.0.1", port: server.port });
  socket.write(bytes);
  return text(socket);
}

// A bystander, who must notice nothing.
beforeEach(async () => {
  const log = recordLog();
  const bystander = await server.client();
  onTestFinished(async () => {
    expect(await bystander.query("SELECT 1")).toEqual([[1]]);
    expect(log()).not.toContain("INTERNAL_ERROR");
  });
});

test.for([
  ["HTTP", Buffer.from("POST /cliservice HTTP/1.1\r\n\r\n"), "Remove transportMode=http"],
  ["TLS", hex("16 0301 0200"), "ssl=true only if"],
  ["a login of 2 GB", hex("01 7fffffff"), "at most 16 KiB"],
  ["a method name of 2 GB", hex("80010001 7fffffff"), "at most 64 KiB"],
  ["a negative length", hex("80010001 ffffffff"), "at most 64 KiB"],
  ["another version", hex("80020001"), "not a message in Thrift's binary protocol"],
  ["a list of 2 billion", Buffer.concat([head, hex("0f 0009 0c 7fffffff")]), "at most 1000 values"],
  ["endless nesting", Buffer.concat([head, hex("0c 0009".repeat(100))]), "at most 16 deep"],
  ["a type that Thrift lacks", Buffer.concat([head, hex("63 0009")]), "no type 99"],
])("%s is refused at once, with the reason", async ([, bytes, reason]) => {
  expect(await replyTo(bytes)).toContain(reason);
});

test("Kerberos is refused with the remedy", async () => {
  await expect(dial(server.port, { mechanism: "GSSAPI" })).rejects.toThrow("a user name and a password");
});

test.for([true, false])("a long statement runs, and one past the limit is refused (SASL: %s)", async (sasl) => {
  const client = await server.client({ sasl });
  expect(await client.query(`SELECT 1 -- ${"x".repeat(1e6)}`)).toEqual([[1]]);
  await expect(client.query(`SELECT 1 -- ${"x".repeat(5e6)}`)).rejects.toThrow("at most 4 MiB");
});

test("a newer client's calls and fields are passed over", async () => {
  const client = await server.client();
  await expect(client.call("UploadData", {}, CALLS.OpenSession)).rejects.toThrow("Invalid method name: 'UploadData'");
  const args = struct({
    request: [1, struct({ extra: [99, map(list(struct({ name: [1, string] })))], protocol: [1, i32] })],
  });
  const request = { extra: new Map([["a", [{ name: "b" }]]]), protocol: 42 };
  expect(await client.call("OpenSession", request, { ...CALLS.OpenSession, args })).toMatchObject({ protocol: 9 });
});

test("a request may arrive a byte at a time, in frames of its own", async () => {
  const client = await server.client();
  for (const byte of encodeMessage(OPEN, CALLS.OpenSession.args, { request: { protocol: 7 } }))
    client.send(Buffer.of(byte));
  expect(await client.receive(CALLS.OpenSession.result)).toMatchObject({ protocol: 7 });
});

test("requests that are damaged or cut short end only their own connection", async () => {
  const request = { protocol: 9, user: "ann", configuration: new Map([["set:hivevar:a", "b"]]) };
  const whole = encodeMessage(OPEN, CALLS.OpenSession.args, { request });
  const damage = fc.tuple(fc.nat(whole.length - 1), fc.nat(255), fc.boolean());
  for (const [place, byte, isCut] of fc.sample(damage, { seed: 1, numRuns: 200 })) {
    const socket = connect({ host: "127.0.0.1", port: server.port });
    socket.end(isCut ? whole.subarray(0, place) : Buffer.from(whole).fill(byte, place, place + 1));
    expect(await text(socket)).not.toContain("INTERNAL_ERROR");
  }
});

test("connections that say nothing make room for one that logs in", async () => {
  const silent = [];
  onTestFinished(() => silent.forEach(({ socket }) => socket.destroy()));
  const oldest = replyTo("");
  while (silent.length < 260) silent.push(await dial(server.port, { sasl: false }));
  expect([await oldest, await (await server.client()).query("SELECT 2")]).toEqual(["", [[2]]]);
});
