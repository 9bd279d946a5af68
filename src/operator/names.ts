import { createHash } from "node:crypto";
import type { KubeObject } from "../kube/objects.js";

const LABEL_LENGTH = 63;

export interface Names {
  /** The application's name, as far as a label can hold it. */
  label: string;
  /** The Service and Ingress, which serve every attempt. */
  ui: string;
  /** The Service of a SQL server, and the Secret of its generated password. Both serve every attempt. */
  sql: string;
  sqlSecret: string;
  driverPod: string;
  /** Names the account and role, and starts the names of the Secret, executors and claims. Unique to this attempt. */
  run: string;
}

/** Names count attempts, so that a later attempt never meets the objects of an earlier one. */
export function namesOf({ metadata: { name, uid } }: KubeObject, attempt: number): Names {
  const label = name.length <= LABEL_LENGTH ? name : `${cut(name, LABEL_LENGTH - 9)}-${digest(name)}`;
  // A pod's host name is its name cut to 63 characters, which must not end in a dot.
  const base = label.includes(".") ? `${cut(label, LABEL_LENGTH - 9).replaceAll(".", "-")}-${digest(name)}` : label;
  // A Service's name must start with a letter.
  const service = (ending: string): string => {
    const room = LABEL_LENGTH - ending.length;
    return (/^[a-z]/.test(base) && base.length <= room ? base : `app-${cut(base, room - 13)}-${digest(name)}`) + ending;
  };
  const unique = uid.slice(0, 8);
  return {
    label,
    ui: service("-ui"),
    sql: service("-sql"),
    // The operator cannot read a Secret, so it could not tell its own from another of a plainer name.
    sqlSecret: secretNameOf(`${base}-sql-${unique}`),
    driverPod: `${base}-${attempt}-driver`,
    run: `${base}-${attempt}-${unique}`,
  };
}

/** The ending lets the chart's admission policy tell an application's Secret from those of users. */
export function secretNameOf(run: string): string {
  return `${run}-firesteel`;
}

function cut(name: string, length: number): string {
  return name.slice(0, length).replace(/[-.]+$/, "");
}

function digest(name: string): string {
  return createHash("sha256").update(name).digest("hex").slice(0, 8);
}
