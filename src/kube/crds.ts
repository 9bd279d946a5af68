import { stringify } from "yaml";
import { z } from "zod";
import { applicationSpec } from "./application-schema.js";
import { applicationStatus } from "./application-status.js";
import { applications, schedules, type Kind } from "./kinds.js";
import { scheduleSpec, scheduleStatus } from "./schedule-schema.js";

interface Schema {
  properties?: Record<string, Schema>;
  items?: Schema;
  anyOf?: Schema[];
  additionalProperties?: Schema | boolean;
  [keyword: string]: unknown;
}

/** JSON Schema, cut down to the structural schemas that Kubernetes accepts. */
function structural({ $schema, propertyNames, additionalProperties, ...schema }: Schema): Schema {
  if (schema.anyOf) {
    const anyOf = [{ type: "integer" }, { type: "string" }];
    return { ...schema, anyOf, pattern: schema.anyOf[1].pattern, "x-kubernetes-int-or-string": true };
  }
  if (schema.items) schema.items = structural(schema.items);
  if (schema.maximum === Number.MAX_SAFE_INTEGER)
    return { type: "integer", format: "int64", description: schema.description };
  if (schema.properties) {
    const fields = Object.entries(schema.properties).map(([name, field]) => [name, structural(field)]);
    schema.properties = fields.length > 0 ? Object.fromEntries(fields) : undefined;
  }
  if (typeof additionalProperties !== "object") return schema;
  return additionalProperties.type
    ? { ...schema, additionalProperties }
    : { ...schema, "x-kubernetes-preserve-unknown-fields": true };
}

function schemaOf(type: z.ZodType): Schema {
  return structural(z.toJSONSchema(type) as Schema);
}

function scheduleSpecSchema(): Schema {
  const spec = schemaOf(scheduleSpec);
  const template = spec.properties!.template.properties!;
  template.spec = { ...schemaOf(applicationSpec), description: template.spec.description };
  return spec;
}

interface Resource {
  kind: Kind;
  shortName: string;
  description: string;
  /** Those of priority 1 show with `-o wide`. */
  columns: { name: string; type: string; jsonPath: string; priority?: 1 }[];
  spec: Schema;
  status: Schema;
}

const explainingColumns: Resource["columns"] = [
  { name: "Reason", type: "string", jsonPath: ".status.reason" },
  { name: "Age", type: "date", jsonPath: ".metadata.creationTimestamp" },
  { name: "Message", type: "string", jsonPath: ".status.message", priority: 1 },
];

const resources: Resource[] = [
  {
    kind: applications,
    shortName: "fsapp",
    description: "A Firesteel program: a driver pod, and the executors that it asks for.",
    columns: [
      { name: "Phase", type: "string", jsonPath: ".status.phase" },
      { name: "Executors", type: "integer", jsonPath: ".status.executors" },
      { name: "Progress", type: "string", jsonPath: ".status.progress" },
      { name: "Attempt", type: "integer", jsonPath: ".status.attempt", priority: 1 },
      { name: "URL", type: "string", jsonPath: ".status.sqlServer.url", priority: 1 },
      ...explainingColumns,
    ],
    spec: schemaOf(applicationSpec),
    status: schemaOf(applicationStatus),
  },
  {
    kind: schedules,
    shortName: "fsschedule",
    description: "Starts a FiresteelApplication at the times of a cron schedule.",
    columns: [
      { name: "Schedule", type: "string", jsonPath: ".spec.schedule" },
      { name: "Zone", type: "string", jsonPath: ".spec.timeZone", priority: 1 },
      { name: "Active", type: "integer", jsonPath: ".status.active" },
      { name: "Last", type: "date", jsonPath: ".status.lastScheduleTime" },
      { name: "Result", type: "string", jsonPath: ".status.lastResult.phase" },
      // A date column cannot show the future.
      { name: "Next", type: "string", jsonPath: ".status.nextScheduleTime" },
      ...explainingColumns,
    ],
    spec: scheduleSpecSchema(),
    status: schemaOf(scheduleStatus),
  },
];

function crdOf(resource: Resource, annotations?: Record<string, string>): object {
  const { shortName, description, columns, spec, status } = resource;
  const { apiVersion, kind, plural } = resource.kind;
  const [group, version] = apiVersion.split("/");
  return {
    apiVersion: "apiextensions.k8s.io/v1",
    kind: "CustomResourceDefinition",
    metadata: { name: `${plural}.${group}`, annotations },
    spec: {
      group,
      scope: "Namespaced",
      names: { kind, plural, singular: kind.toLowerCase(), shortNames: [shortName] },
      versions: [
        {
          name: version,
          served: true,
          storage: true,
          subresources: { status: {} },
          additionalPrinterColumns: columns,
          schema: {
            openAPIV3Schema: { type: "object", description, required: ["spec"], properties: { spec, status } },
          },
        },
      ],
    },
  };
}

/** The generated files, by their path in the repository. */
export function crdFiles(): Record<string, string> {
  const yaml = (crd: object): string =>
    `# Generated from src/kube by \`npm run crds\`.\n${stringify(crd, { lineWidth: 0, aliasDuplicateObjects: false, version: "1.1" })}`;
  // A template, because Helm never upgrades a chart's crds/ folder. Kept on uninstall, or every application would go.
  const template = resources.map((resource) => yaml(crdOf(resource, { "helm.sh/resource-policy": "keep" })));
  return {
    ...Object.fromEntries(resources.map((resource) => [`crds/${resource.kind.plural}.yaml`, yaml(crdOf(resource))])),
    "charts/firesteel/templates/crds.yaml": `{{- if .Values.crds.create }}\n${template.join("---\n")}{{- end }}\n`,
  };
}
