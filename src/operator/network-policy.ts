import { SQL_PORT, UI_PORT } from "../kube/driver-plan.js";
import { labels } from "../kube/labels.js";
import type { ApplicationSpec } from "../kube/application-schema.js";
import { templateOf } from "./pod-template.js";

/**
 * An attempt's pods may reach each other on any port. Others reach only the web port, a SQL server's, and those that
 * the templates declare. No chart can say this, since a selector cannot mean "the same application". What pods dial is
 * left alone.
 */
export function networkPolicySpec(spec: ApplicationSpec, runLabels: Record<string, string>): object {
  const podSelector = {
    matchLabels: { [labels.uid]: runLabels[labels.uid], [labels.attempt]: runLabels[labels.attempt] },
  };
  const declared = (["driver", "executor"] as const)
    .map((role) => templateOf(spec, role).spec)
    .flatMap((pod) => [...(pod?.initContainers ?? []), ...(pod?.containers ?? [])])
    .flatMap(({ ports = [] }) => ports)
    // A rule without a number would open every port.
    .filter(({ containerPort }) => typeof containerPort === "number")
    .map(({ containerPort, protocol }) => ({ port: containerPort, protocol }));
  return {
    podSelector,
    policyTypes: ["Ingress"],
    ingress: [
      { from: [{ podSelector }] },
      { ports: [{ port: UI_PORT }, ...(spec.main.sqlServer ? [{ port: SQL_PORT }] : []), ...declared] },
    ],
  };
}
