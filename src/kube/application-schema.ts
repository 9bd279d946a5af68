import { z } from "zod";
import type { ApplicationStatus } from "./application-status.js";
import { lifecycleFields } from "./lifecycle-schema.js";
import type { KubeObject } from "./objects.js";
import { BYTES_PATTERN, CPU_PATTERN } from "./quantity.js";
import { count, rules } from "./schema-parts.js";

const quantity = (pattern: RegExp): z.ZodType<string | number> => z.union([z.int(), z.string().regex(pattern)]);
const named = z.looseObject({ name: z.string().min(1) });

const webAddress = z
  .string()
  .max(4096)
  .regex(/^https?:\/\/\S+$/);

const secretName = z.string().min(1).max(253);
const fileKey = z.string().regex(/^[-._a-zA-Z0-9]+$/);

const sqlServer = z
  .strictObject({
    passwordSecret: z
      .strictObject({
        name: secretName.describe("A Secret in the application's namespace."),
        key: fileKey.describe("Its key that holds the password."),
      })
      .optional()
      .describe("The password that clients must give. Default: a random one, in the Secret that the status names."),
    tlsSecret: secretName.optional().describe("A Secret with tls.crt and tls.key. Default: no TLS."),
  })
  .describe("A server for JDBC and ODBC clients, behind the Service NAME-sql. {} is enough.");

const main = z
  .strictObject({
    source: z
      .string()
      .min(1)
      .max(200_000)
      .optional()
      .describe("A TypeScript or JavaScript program. Needs no image build."),
    sql: z.string().min(1).max(200_000).optional().describe("SQL statements. Their rows go to the driver's log."),
    path: z.string().min(1).optional().describe("A program in the image or on a mounted volume. Relative to /app."),
    configMap: z
      .strictObject({
        name: z.string().min(1).describe("A ConfigMap in the application's namespace."),
        key: fileKey.describe("The file to run, such as main.ts. It may import the other keys."),
      })
      .optional()
      .describe("A program in a ConfigMap."),
    url: webAddress.optional().describe("A program of one file, which the driver downloads when it starts."),
    sqlServer: sqlServer.optional(),
  })
  .meta({
    description: "The program. Exactly one of source, sql, path, configMap, url and sqlServer.",
    ...rules({
      rule: "[has(self.source), has(self.sql), has(self.path), has(self.configMap), has(self.url), has(self.sqlServer)].exists_one(given, given)",
      message: "give exactly one of source, sql, path, configMap, url and sqlServer",
    }),
  });

const cores = count(1).max(1024).optional();
const memory = quantity(BYTES_PATTERN).optional();
const coreRequest = quantity(CPU_PATTERN)
  .optional()
  .describe("The pod's CPU request. Default: cores if that is set, else 100m.");

const template = z
  .looseObject({})
  .optional()
  .describe("A pod template to start from. Its container named firesteel is the main one; any other is a sidecar.");

const dynamicAllocation = z
  .strictObject({
    minExecutors: count(0).optional().describe("Executors kept while idle. Default: 0."),
    maxExecutors: count(1).optional().describe("The most executors. Default: 10, or minExecutors if that is more."),
    idleTimeoutSeconds: count(1).optional().describe("An executor that is idle for this long ends. Default: 60."),
  })
  .meta({
    description: "The bounds within which executors follow the backlog of tasks, unless executor.instances is set.",
    ...rules({
      rule: "!has(self.minExecutors) || !has(self.maxExecutors) || self.minExecutors <= self.maxExecutors",
      message: "minExecutors must not be more than maxExecutors",
    }),
  });

const shuffle = z
  .strictObject({
    volume: z
      .enum(["claim", "emptyDir"])
      .optional()
      .describe("A claim outlives its executor; an emptyDir needs no storage class. Default: claim."),
    size: quantity(BYTES_PATTERN)
      .optional()
      .describe("Of each volume. Default: 10Gi for a claim, no limit for an emptyDir."),
    storageClassName: z.string().optional().describe("Of the claims. Default: the cluster's default class."),
  })
  .meta({
    description: "Where each executor keeps its shuffle and spill files.",
    ...rules({
      rule: "!has(self.storageClassName) || !has(self.volume) || self.volume == 'claim'",
      message: "storageClassName needs volume: claim",
    }),
  });

export const applicationSpec = z
  .strictObject({
    main,
    args: z.array(z.string()).optional().describe("The program's arguments: process.argv[2] and on."),
    conf: z
      .record(z.string(), z.string())
      .optional()
      .describe("Settings by name. This resource's other fields beat them."),
    image: z
      .string()
      .min(1)
      .optional()
      .describe("Firesteel's image, or one built from it. Default: the chart's image."),
    packages: z
      .array(
        z
          .string()
          .max(256)
          .regex(/^(@[\w~-][\w.~-]*\/)?[\w~][\w.~-]*(@[\w.^~<>=*|+ -]+)?$/),
      )
      .max(100)
      .optional()
      .describe("npm packages, such as dayjs@1. The driver installs them once, and executors get them from it."),
    npm: z
      .strictObject({ registry: webAddress.optional().describe("Default: npm's own.") })
      .optional()
      .describe("Where packages come from."),
    env: z.array(named).optional().describe("As in a pod, for driver and executors."),
    envFrom: z.array(z.looseObject({})).optional().describe("As in a pod, for driver and executors."),
    volumes: z.array(named).optional().describe("As in a pod, for driver and executors."),
    volumeMounts: z
      .array(z.looseObject({ name: z.string().min(1), mountPath: z.string().min(1) }))
      .optional()
      .describe("As in a pod, for driver and executors."),
    imagePullSecrets: z
      .array(z.strictObject({ name: z.string() }))
      .optional()
      .describe("As in a pod."),
    serviceAccountName: z
      .string()
      .min(1)
      .optional()
      .describe("The pods' account, which is granted what a driver needs. Default: one made for this application."),
    driver: z
      .strictObject({
        cores: cores.describe("The cores that the driver's pod asks for."),
        coreRequest,
        memory: memory.describe("The pod's memory request and limit. Default: 512Mi."),
        template,
      })
      .optional()
      .describe("The pod that runs the program."),
    executor: z
      .strictObject({
        cores: cores.describe("Tasks that an executor runs at once. Default: 1."),
        coreRequest,
        memory: memory.describe("The pod's memory request and limit. Default: 1Gi."),
        maxMemory: memory.describe("An executor that dies for memory is replaced by a larger one, up to this."),
        template,
        instances: count(1).optional().describe("A fixed number of executors. It beats dynamicAllocation."),
      })
      .optional()
      .describe("The pods that run tasks."),
    dynamicAllocation: dynamicAllocation.optional(),
    shuffle: shuffle.optional(),
    ...lifecycleFields,
  })
  .describe("What to run, and with what. An edit starts the program again, unless its field says otherwise.");

export type ApplicationSpec = z.infer<typeof applicationSpec>;

export interface Application extends KubeObject {
  /** Unknown until parsed: the installed CRD may be of another release. */
  spec: unknown;
  status?: ApplicationStatus;
}
