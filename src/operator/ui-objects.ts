import { messageOf } from "../config/errors.js";
import type { ApiClient } from "../kube/api-client.js";
import type { Application } from "../kube/application-schema.js";
import type { ApplicationStatus } from "../kube/application-status.js";
import { UI_PORT } from "../kube/driver-plan.js";
import { ingresses, services } from "../kube/kinds.js";
import { labels } from "../kube/labels.js";
import { lifecycleOf } from "../kube/lifecycle-schema.js";
import { driverSelector, ensureLasting, isRefusal } from "./lasting-objects.js";
import { namesOf } from "./names.js";

/**
 * Makes the Service and Ingress of a running application match its spec, and gives what the status should say of them.
 * They are a convenience, so a refusal is reported and stops nothing.
 */
export async function reconcileUi(api: ApiClient, application: Application): Promise<ApplicationStatus["ui"]> {
  const { ingress } = lifecycleOf(application.spec).ui ?? {};
  const name = namesOf(application, 0).ui;
  const made = application.status?.ui;
  const isTried = !made?.problem || application.status?.observedGeneration === application.metadata.generation;
  if (made && isTried && made.host === ingress?.host && made.className === ingress?.className) return made;

  const { namespace, uid } = application.metadata;
  const backend = { service: { name, port: { name: "ui" } } };
  const rules = [{ host: ingress?.host, http: { paths: [{ path: "/", pathType: "Prefix", backend }] } }];
  const selector = driverSelector(application);
  try {
    await ensureLasting(api, services, application, name, { selector, ports: [{ name: "ui", port: UI_PORT }] });
    if (made?.host !== undefined) await deleteIngress();
    if (ingress) await ensureLasting(api, ingresses, application, name, { ingressClassName: ingress.className, rules });
    return { service: name, ...ingress };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { service: name, ...ingress, problem: messageOf(error).slice(0, 500) };
  }

  async function deleteIngress(): Promise<void> {
    const existing = await api.get(ingresses, { namespace, name });
    if (existing?.metadata.labels?.[labels.uid] === uid) await api.delete(ingresses, existing.metadata);
  }
}
