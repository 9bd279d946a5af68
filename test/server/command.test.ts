import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { STATE } from "../../src/server/calls.js";
import { descendantsOf, eventually, survivorsOf } from "../support/processes.js";
import { firesteel } from "../support/programs.js";
import { temporaryFolder } from "../support/sessions.js";
import { dial } from "./client.js";
import { client, ENDLESS, serverCommand } from "./servers.js";

const QUICK = ["--master", "local[1]"];

test("by default it is on loopback, a slow query holds up no other, and SIGTERM ends it all", async () => {
  const { url, port, child, ended } = await serverCommand();
  expect(url).toBe(`jdbc:hive2://127.0.0.1:${port}/`);
  const slow = await (await client(port)).submit(ENDLESS);
  await eventually(async () => expect((await slow.fetch(9, { fetchType: 1 })).rows.join()).toContain("Started job"));
  expect(await (await client(port)).query("SELECT sum(id) FROM range(5)")).toEqual([[10n]]);
  expect(await slow.call("GetOperationStatus")).toMatchObject({ state: STATE.running });

  const taken = await firesteel(["sql-server", ...QUICK, "--port", String(port)]);
  expect(taken).toMatchObject({ code: 1, stderr: expect.stringContaining("choose another --port") });

  const executors = descendantsOf(child.pid);
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({ code: 0, stdout: "", stderr: `Listening at ${url}\n` });
  expect(executors.filter(({ command }) => command.endsWith(" executor"))).toHaveLength(1);
  await eventually(() => expect(survivorsOf(executors)).toEqual([]));
});

test("a password is demanded with SASL and without, and is never shown", async () => {
  const password = "córrect horse";
  const { port, output } = await serverCommand([...QUICK, "--host", "127.0.0.1"], { FIRESTEEL_SQL_PASSWORD: password });
  for (const sasl of [true, false]) {
    for (const wrong of [undefined, "", "córrect horses"]) {
      await expect(client(port, { sasl, password: wrong })).rejects.toThrow("The password is wrong or missing");
    }
    expect(await (await client(port, { sasl, password })).query("SELECT 1")).toEqual([[1]]);
  }
  const { session, query } = await client(port, { password });
  const stranger = await dial(port, { sasl: false });
  await expect(stranger.call("GetCatalogs", { session })).rejects.toThrow("Open a session first");
  await expect(stranger.call("OpenSession", { protocol: 9, password })).rejects.toThrow("closed");
  expect(output.stderr).toContain("Turned away 127.0.0.1");
  expect(output.stderr + (await query("SET"))).not.toContain("horse");
});

test("sessions are limited, and one that idles makes room", async () => {
  const limits = ["-c", "firesteel.server.maxSessions=2", "-c", "firesteel.server.idleTimeout=1s"];
  const { port } = await serverCommand([...QUICK, ...limits]);
  const busy = await client(port);
  const running = await busy.submit(ENDLESS);
  const idle = await client(port);
  const last = await idle.submit(ENDLESS);
  await expect(client(port)).rejects.toThrow("firesteel.server.maxSessions");
  await last.call("CloseOperation");
  await eventually(() => client(port));
  await expect(idle.query("SELECT 1")).rejects.toThrow("firesteel.server.idleTimeout");
  expect(await running.call("GetOperationStatus")).toMatchObject({ state: STATE.running });
});

test("options that would be unsafe or cannot work are refused, with the remedy", async () => {
  const { settleAccess } = await import("../../src/server/access.js");
  const file = (text) => {
    const path = join(temporaryFolder(), "file");
    writeFileSync(path, text);
    return path;
  };
  for (const host of ["0.0.0.0", "::", "192.0.2.1"])
    await expect(settleAccess({ host })).rejects.toThrow("FIRESTEEL_SQL_PASSWORD or --password-file");
  await expect(settleAccess({ host: "" })).rejects.toThrow("There is no host");
  await expect(settleAccess({ passwordFile: file("\n") })).rejects.toThrow("is empty");
  await expect(settleAccess({ passwordFile: temporaryFolder() })).rejects.toThrow("Cannot read the password");
  await expect(settleAccess({ tlsCert: file("x") })).rejects.toThrow("both --tls-cert and --tls-key");
  await expect(settleAccess({ tlsCert: file("x"), tlsKey: file("y") })).rejects.toThrow("in PEM");

  const access = await settleAccess({ passwordFile: file("\ufeffsecret\r\n") });
  expect([access.address, access.checkPassword("secret")]).toEqual([undefined, undefined]);
});
