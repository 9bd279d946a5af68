/** Objects that serve every attempt of an application, and go when it is deleted. */
import { ApiError, hasStatus, type ApiClient } from "../kube/api-client.js";
import type { Application } from "../kube/application-schema.js";
import { applications, type Kind } from "../kube/kinds.js";
import { labels } from "../kube/labels.js";
import type { NewMetadata, OwnerReference } from "../kube/objects.js";
import { namesOf } from "./names.js";

export function ownerReferenceTo({ metadata: { name, uid } }: Application): OwnerReference {
  const { apiVersion, kind } = applications;
  return { apiVersion, kind, name, uid, controller: true, blockOwnerDeletion: true };
}

export function lastingMetadata(application: Application, name: string): NewMetadata {
  const { namespace, uid } = application.metadata;
  const ownLabels = { [labels.application]: namesOf(application, 0).label, [labels.uid]: uid };
  return { name, namespace, labels: ownLabels, ownerReferences: [ownerReferenceTo(application)] };
}

export function driverSelector({ metadata }: Application): Record<string, string> {
  return { [labels.uid]: metadata.uid, [labels.role]: "driver" };
}

export async function ensureLasting(
  api: ApiClient,
  kind: Kind,
  application: Application,
  name: string,
  spec: object,
): Promise<void> {
  const metadata = lastingMetadata(application, name);
  if (await api.create(kind, { metadata, spec })) return;
  const owner = (await api.get(kind, metadata))?.metadata.labels?.[labels.uid];
  if (owner !== application.metadata.uid)
    throw new ApiError(409, `The ${kind.kind} ${name} belongs to something else.`);
}

/** The API server said no, as opposed to not answering. */
export function isRefusal(error: unknown): boolean {
  return hasStatus(error, 400, 403, 409, 422);
}
