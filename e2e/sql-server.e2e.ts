import { spawn } from "node:child_process";
import { test } from "vitest";
import { connect } from "../test/server/client.js";
import { kubeconfig, newNamespace } from "./support/namespace.js";

const SUM = "SELECT sum(id) FROM range(100000)";

test("main.sqlServer answers behind its Service, drops its executors while idle, and answers again", async (context) => {
  const { expect } = context;
  const namespace = await newNamespace(context);
  const app = await namespace.submit("reports", {
    main: { sqlServer: {} },
    executor: { memory: "512Mi" },
    dynamicAllocation: { maxExecutors: 1, idleTimeoutSeconds: 3 },
    shuffle: { volume: "emptyDir" },
  });
  await expect.poll(async () => (await app.status())?.sqlServer).toBeDefined();
  const { driverPod, sqlServer } = (await app.status())!;
  const { url, service, passwordSecret } = sqlServer!;
  expect(url).toBe(`jdbc:hive2://reports-sql.${namespace.name}.svc:10000/`);
  await namespace.kubectl("wait", "--for=condition=Ready", `pod/${driverPod}`, "--timeout=1m");
  const stored = await namespace.kubectl("get", "secret", passwordSecret, "-o", "jsonpath={.data.password}");
  const password = Buffer.from(stored, "base64").toString();

  const where = ["--kubeconfig", kubeconfig, "--namespace", namespace.name];
  const forward = spawn("kubectl", [...where, "port-forward", "--address=127.0.0.1", `service/${service}`, ":10000"]);
  context.onTestFinished(() => void forward.kill());
  let said = "";
  for (const stream of [forward.stdout, forward.stderr]) stream.on("data", (chunk) => (said += chunk));
  await expect.poll(() => said).toContain("Forwarding from");
  const port = Number(/127\.0\.0\.1:(\d+)/.exec(said)![1]);

  const client = await connect(port, { password });
  context.onTestFinished(client.close);
  expect(await client.query(SUM)).toEqual([[4_999_950_000n]]);
  await expect.poll(namespace.executors).toEqual([]);
  expect(await client.query(SUM)).toEqual([[4_999_950_000n]]);

  // Last, because a connection that is reset ends kubectl's forwarding.
  await expect(connect(port, { password: "wrong" })).rejects.toThrow("The password is wrong");
  expect((await app.log()) + JSON.stringify(await app.status())).not.toContain(password);
});
