import { posix } from "node:path";
import type { Application, ApplicationSpec } from "../kube/application-schema.js";
import { driverPaths, driverVariables, fieldVariable, packagesFolder, UI_PORT } from "../kube/driver-plan.js";
import { MAIN_CONTAINER } from "../kube/labels.js";
import type { PodSpec } from "../kube/objects.js";
import { secretNameOf } from "./names.js";
import { ARCHIVE_KEY } from "../kube/program-archive.js";
import type { OperatorConfig } from "./operator-config.js";
import { mainOf, RESERVED_VOLUME_PREFIX, templateOf, withTemplate } from "./pod-template.js";
import type { PodSize } from "./sizing.js";
import { sqlContainerParts, sqlMounts } from "./sql-server-objects.js";

/** `node`, in the image. */
const USER = 1000;
/** A driver only cleans up. An executor finishes its tasks. */
const GRACE_SECONDS = { driver: 10, executor: 30 };

export interface PodRecipe {
  application: Application;
  spec: ApplicationSpec;
  config: OperatorConfig;
  /** Names the Secret, and the account unless the spec has its own. */
  runName: string;
}

interface Mount {
  name: string;
  path: string;
  source: object;
}

export function driverPodSpec(recipe: PodRecipe, size: PodSize): PodSpec {
  const { sqlServer } = recipe.spec.main;
  const mounts: Mount[] = [
    {
      name: "plan",
      path: posix.dirname(driverPaths.plan),
      source: { secret: { secretName: secretNameOf(recipe.runName) } },
    },
    ...(sqlServer ? sqlMounts(recipe.application, sqlServer) : programMounts(recipe.spec)),
  ];
  const variables = [
    fieldVariable(driverVariables.name, "metadata.name"),
    fieldVariable(driverVariables.namespace, "metadata.namespace"),
    fieldVariable(driverVariables.uid, "metadata.uid"),
    fieldVariable(driverVariables.ip, "status.podIP"),
  ];
  return podSpec("driver", recipe, size, mounts, variables);
}

/** The driver adds each executor's identity and shuffle volume. */
export function executorPodSpec(recipe: PodRecipe, size: PodSize): PodSpec {
  if (recipe.spec.main.configMap?.key !== ARCHIVE_KEY) return podSpec("executor", recipe, size, [], []);
  // Tasks of a submitted program find its files where they would under `firesteel run`.
  return podSpec("executor", recipe, size, programMounts(recipe.spec), [
    { name: "FIRESTEEL_SUBMITTED", value: "true" },
  ]);
}

function programMounts({ main }: ApplicationSpec): Mount[] {
  const mounts: Mount[] = [];
  if (!main.path) mounts.push({ name: "program", path: driverPaths.program, source: { emptyDir: {} } });
  if (main.configMap) {
    mounts.push({
      name: "config-map",
      path: driverPaths.configMap,
      source: { configMap: { name: main.configMap.name } },
    });
  }
  return mounts;
}

/** Passes the `restricted` Pod Security level, unless the application's own volumes do not. */
function podSpec(
  role: "driver" | "executor",
  recipe: PodRecipe,
  size: PodSize,
  mounts: Mount[],
  variables: object[],
): PodSpec {
  const { spec, config, runName } = recipe;
  const ownMounts = [...(spec.volumeMounts ?? []), ...(mainOf(templateOf(spec, role))?.volumeMounts ?? [])];
  const hasOwnTmp = ownMounts.some(({ mountPath }) => posix.resolve("/", mountPath) === "/tmp");
  const ours = [...mounts];
  if (!hasOwnTmp) ours.push({ name: "tmp", path: "/tmp", source: { emptyDir: {} } });
  if (spec.packages?.length) {
    ours.push({ name: "packages", path: packagesFolder(spec.main.path !== undefined), source: { emptyDir: {} } });
  }
  const sql = role === "driver" && spec.main.sqlServer ? sqlContainerParts : undefined;
  const memory = `${size.memoryMiB}Mi`;
  return withTemplate(templateOf(spec, role), {
    restartPolicy: "Never",
    serviceAccountName: spec.serviceAccountName ?? runName,
    automountServiceAccountToken: role === "driver",
    // With thousands of Services in a namespace, their variables keep a container from starting.
    enableServiceLinks: false,
    terminationGracePeriodSeconds: GRACE_SECONDS[role],
    imagePullSecrets: spec.imagePullSecrets,
    securityContext: {
      runAsNonRoot: true,
      runAsUser: USER,
      runAsGroup: USER,
      fsGroup: USER,
      fsGroupChangePolicy: "OnRootMismatch",
      seccompProfile: { type: "RuntimeDefault" },
    },
    containers: [
      {
        name: MAIN_CONTAINER,
        image: spec.image ?? config.image,
        imagePullPolicy: spec.image ? undefined : config.imagePullPolicy,
        command: ["firesteel", role],
        env: [...(spec.env ?? []), ...variables],
        envFrom: spec.envFrom,
        ports: role === "driver" ? [{ name: "ui", containerPort: UI_PORT }, ...(sql ? [sql.port] : [])] : undefined,
        readinessProbe: sql?.readinessProbe,
        resources: { requests: { cpu: size.coreRequest, memory }, limits: { memory } },
        volumeMounts: [
          ...(spec.volumeMounts ?? []),
          ...ours.map(({ name, path }) => ({ name: RESERVED_VOLUME_PREFIX + name, mountPath: path })),
        ],
        terminationMessagePolicy: "FallbackToLogsOnError",
        securityContext: {
          allowPrivilegeEscalation: false,
          readOnlyRootFilesystem: true,
          capabilities: { drop: ["ALL"] },
        },
      },
    ],
    volumes: [
      ...(spec.volumes ?? []),
      ...ours.map(({ name, source }) => ({ name: RESERVED_VOLUME_PREFIX + name, ...source })),
    ],
  });
}
