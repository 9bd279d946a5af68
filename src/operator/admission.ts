import { Conf } from "../config/conf.js";
import { FiresteelError } from "../config/errors.js";
import { applicationSpec, type Application, type ApplicationSpec } from "../kube/application-schema.js";
import { RESERVED_VOLUME_PREFIX, templateOf } from "./pod-template.js";
import { sizingOf, type Sizing } from "./sizing.js";

/** An application whose spec can be run. */
export interface Admitted {
  application: Application;
  spec: ApplicationSpec;
  sizing: Sizing;
}

/** Checks what the CRD cannot, and all of it again in case the CRD is of another release. */
export function admit(application: Application): Admitted | { refusal: string } {
  const { data: spec, error } = applicationSpec.safeParse(application.spec);
  if (!spec) {
    return {
      refusal: error.issues.map(({ path, message }) => `${["spec", ...path].join(".")}: ${message}`).join("; "),
    };
  }
  if (Object.keys(spec.main).length !== 1)
    return { refusal: "spec.main: give exactly one of source, sql, path, configMap, url and sqlServer" };
  const [kind] = Object.keys(spec.main);
  if (["sql", "sqlServer"].includes(kind) && (spec.args?.length || spec.packages?.length))
    return { refusal: `spec.main.${kind} takes neither args nor packages. Remove them` };
  const reserved = spec.volumes?.find(({ name }) => name.startsWith(RESERVED_VOLUME_PREFIX));
  if (reserved) {
    return {
      refusal: `spec.volumes: rename ${reserved.name}; names that start with ${RESERVED_VOLUME_PREFIX} are taken.`,
    };
  }
  try {
    for (const role of ["driver", "executor"] as const) templateOf(spec, role);
    return { application, spec, sizing: sizingOf(spec, new Conf(spec.conf)) };
  } catch (error) {
    if (error instanceof FiresteelError) return { refusal: error.message };
    throw error;
  }
}

const verdicts = new WeakMap<Application, ReturnType<typeof admit>>();

/** The queue asks about every application whenever anything changes. */
export function admitOnce(application: Application): ReturnType<typeof admit> {
  const verdict = verdicts.get(application) ?? admit(application);
  verdicts.set(application, verdict);
  return verdict;
}
