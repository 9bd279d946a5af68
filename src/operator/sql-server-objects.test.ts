import { expect, test } from "vitest";
import { evicted, running } from "../kube/testing/pods.js";
import { admit } from "./admission.js";
import { driverObjects } from "./driver-objects.js";
import { namesOf } from "./names.js";
import { story } from "./testing/story.js";

const GENERATED = "job-sql-0123abcd-firesteel";

async function started(sqlServer, spec = {}) {
  const run = story({ main: { sqlServer }, ...spec });
  await run.settle();
  await run.driverIs(running(), { executors: 1 });
  return run;
}

const secret = (run, name) => run.all("Secret").find(({ metadata }) => metadata.name === name);
const planOf = (run) =>
  JSON.parse(run.all("Secret").find(({ stringData }) => stringData["plan.json"]).stringData["plan.json"]);
const secretVolumes = (pod) => pod.volumes.flatMap((volume) => volume.secret ?? []);

test("an empty sqlServer gets a password, a probe and a Service, and its status says how to connect", async () => {
  const run = await started({});
  expect(run.application.status.sqlServer).toEqual({
    url: "jdbc:hive2://job-sql.team.svc:10000/",
    service: "job-sql",
    passwordSecret: GENERATED,
  });
  const service = run.all("Service").find(({ metadata }) => metadata.name === "job-sql");
  expect(service.spec.ports).toEqual([{ name: "sql", port: 10_000 }]);
  expect(run.driver.metadata.labels).toMatchObject(service.spec.selector);
  expect(run.driver.spec.containers[0].readinessProbe.tcpSocket).toEqual({ port: 10_000 });
  expect(secretVolumes(run.driver.spec)).toContainEqual({
    secretName: GENERATED,
    items: [{ key: "password", path: "password" }],
  });

  const { stringData, metadata } = secret(run, GENERATED);
  expect([stringData.password, metadata.ownerReferences[0].uid]).toEqual([
    expect.stringMatching(/^\w{32}$/),
    "0123abcd",
  ]);
  const { executor, main, allocation } = planOf(run);
  expect(JSON.stringify([run.application, run.driver, run.all("Event"), executor])).not.toContain(stringData.password);
  expect([secretVolumes(executor.pod), executor.pod.containers[0].readinessProbe]).toEqual([[], undefined]);
  expect([main, allocation.minExecutors]).toEqual([{ sqlServer: { hasTls: false } }, 0]);
});

test("the password outlives a restart, and differs from another application's", async () => {
  const run = await started({}, { restartPolicy: { type: "Always" } });
  const { password } = secret(run, GENERATED).stringData;
  await run.driverIs(evicted("The node is low on memory."));
  await run.after(60);
  expect([run.application.status.attempt, secret(run, GENERATED).stringData.password]).toEqual([2, password]);
  expect(secret(await started({}), GENERATED).stringData.password).not.toBe(password);
});

test("the user's own password and certificate are mounted, and none is generated", async () => {
  const run = await started({ passwordSecret: { name: "mine", key: "word" }, tlsSecret: "cert" });
  expect(secretVolumes(run.driver.spec).slice(1)).toEqual([
    { secretName: "mine", items: [{ key: "word", path: "password" }] },
    { secretName: "cert" },
  ]);
  expect([secret(run, GENERATED), planOf(run).main]).toEqual([undefined, { sqlServer: { hasTls: true } }]);
  expect(run.application.status.sqlServer).toMatchObject({
    url: expect.stringMatching(/;ssl=true$/),
    passwordSecret: "mine",
  });
});

test("a Service of that name that is another's is reported, and made once it has gone", async () => {
  const run = await started({});
  run.all("Service").find(({ metadata }) => metadata.name === "job-sql").metadata.labels = {};
  delete run.application.status.sqlServer;
  expect([await run.settle(), await run.pass()]).toEqual(["Running ServiceRefused", 5000]);
  run.remove("Service/job-sql");
  expect([await run.settle(), run.application.status.sqlServer.service]).toEqual(["Running", "job-sql"]);
});

test("the network policy opens the port, and a long name still makes a Service's", () => {
  const metadata = { name: "j".repeat(61), namespace: "team", uid: "0123abcd" };
  const config = { image: "firesteel:1", redis: { url: "redis://cache" }, networkPolicies: true };
  const { prerequisites } = driverObjects(admit({ metadata, spec: { main: { sqlServer: {} } } }), 1, config, "secret");
  const [, policy] = prerequisites.flat().find(([{ kind }]) => kind === "NetworkPolicy");
  expect(policy.spec.ingress[1]).toEqual({ ports: [{ port: 4040 }, { port: 10_000 }] });
  expect(namesOf({ metadata }, 1).sql).toMatch(/^[a-z][-a-z0-9]{1,58}-sql$/);
});

test("a server takes no arguments", () => {
  expect(admit({ spec: { main: { sqlServer: {} }, args: ["a"] } }).refusal).toContain("sqlServer takes neither args");
});
