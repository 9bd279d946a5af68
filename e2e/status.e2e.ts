import { describe, test } from "vitest";
import { newNamespace } from "./support/namespace.js";
import { program, QUICK } from "./support/programs.js";

const main = { source: program("console.log(await sc.parallelize([1, 2, 3]).count());") };

/** The queue's estimate leaves affinities out, so this gets past it. */
const nodeSelectorTerms = [{ matchExpressions: [{ key: "no-such-label", operator: "Exists" }] }];
const affinity = { nodeAffinity: { requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms } } };
const NOWHERE = { template: { spec: { affinity } } };

describe.concurrent("status", () => {
  test("a bad spec is refused at apply, by the field's name", async (context) => {
    const { expect } = context;
    const namespace = await newNamespace(context);
    const refusals: [object, RegExp][] = [
      [{ main: {} }, /spec.main.*exactly one of/],
      [{ main: { ...main, path: "x.ts" } }, /spec.main.*exactly one of/],
      [{ main: { ...main, sqlServer: {} } }, /spec.main.*exactly one of/],
      [{ main: { url: "ftp://files/job.ts" } }, /spec.main.url/],
      [{ main, restartPolicy: { type: "Sometimes" } }, /spec.restartPolicy.type/],
      [{ main, restartPolicy: { type: "Never", limit: 2 } }, /spec.restartPolicy.*need type OnFailure/],
      [{ main, packages: ["--global"] }, /spec.packages\[0\]/],
      [{ main, activeDeadlineSeconds: 0 }, /spec.activeDeadlineSeconds/],
      [{ main, executor: { memory: "1gb" } }, /spec.executor.memory/],
      [{ main, args: "one" }, /spec.args/],
      [{ main, dynamicAllocation: { minExecutors: 3, maxExecutors: 2 } }, /minExecutors must not be more/],
    ];
    for (const [spec, message] of refusals) {
      await expect(namespace.submit("bad", spec, "--validate=false")).rejects.toThrow(message);
    }
  });

  test.for([
    ["Failed", "InvalidSpec", "spark.task.maxFailures", { conf: { "spark.task.maxFailures": "many" } }],
    ["Failed", "InvalidSpec", "valeu", { env: [{ name: "A", valeu: "b" }] }],
    ["Failed", "ProgramFailed", "/app/absent.ts", { main: { path: "absent.ts" } }],
    ["Pending", "ErrImagePull|ImagePullBackOff", "firesteel.invalid/absent", { image: "firesteel.invalid/absent:1" }],
    ["Queued", "NeverFits", "room on the nodes", { driver: { memory: "900Ti" } }],
    ["Pending", "Unschedulable", "node affinity", { driver: NOWHERE }],
    ["Pending", "FailedMount", "absent", { main: { configMap: { name: "absent", key: "main.ts" } } }],
    ["Pending", "DriverRefused", "hostPath", { volumes: [{ name: "host", hostPath: { path: "/tmp" } }] }],
    ["Running", "ExecutorUnschedulable", "node affinity", { executor: NOWHERE }],
    ["Running", "ClaimUnbound", "emptyDir", { shuffle: { storageClassName: "absent" } }],
  ] as const)("%s, %s: %s", async ([phase, reason, words, spec], context) => {
    const { expect } = context;
    const namespace = await newNamespace(context);
    const app = await namespace.submit("stuck", { ...QUICK, main, ...spec });
    await expect.poll(app.status).toMatchObject({
      phase,
      reason: expect.stringMatching(`^(${reason})$`),
      message: expect.stringContaining(words),
    });
  });

  test("an application waits for quota, says so, and finishes once there is some", async (context) => {
    const { expect } = context;
    const namespace = await newNamespace(context);
    await namespace.allowPods(1);
    const app = await namespace.submit("patient", { ...QUICK, main });
    await expect
      .poll(app.status)
      .toMatchObject({ phase: "Queued", message: expect.stringContaining("2 pods of the quota") });
    await namespace.allowPods(2);
    expect(await app.ended()).toMatchObject({ phase: "Succeeded" });
  });
});
