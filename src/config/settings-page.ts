import { settings, type Setting } from "./settings.js";

const INTRODUCTION = `# Settings

<!-- Written from src/config/settings.ts by \`npm run docs\`. -->

Settings come from \`Session.builder().config(name, value)\`, then \`--conf name=value\`, then
\`--properties-file\`, and are fixed once the session starts. On Kubernetes, the flags become \`spec.conf\`,
and the resource's typed fields beat everything.

A \`SparkConf\` gathers settings for the builder: \`config(new SparkConf().setAppName("a").set(name, value))\`. It starts from
those of the flags, and has \`set\`, \`setAll\`, \`setIfMissing\`, \`setAppName\`, \`setMaster\`, \`remove\`, \`get\`, \`getInt\`,
\`getDouble\`, \`getBoolean\`, \`getAll\`, \`contains\`, \`clone\` and \`toDebugString\`.

Times take a unit (\`500ms\`, \`30s\`, \`2min\`, \`1h\`) and so do sizes (\`512m\`, \`2g\`); a bare number has Spark's unit for
that setting. A value of the wrong type is an error. A \`spark.\` or \`firesteel.\` name that is not listed here has no
effect, and gets a warning. Other names are your own: read them with \`spark.conf.get(name)\`.
`;

/** The text of docs/settings.md. */
export function settingsPage(): string {
  const rows = Object.entries<Setting<unknown>>(settings).map(
    ([name, { fallback, summary }]) =>
      `| \`${name}\` | ${fallback === undefined ? "" : `\`${fallback}\``} | ${summary} |`,
  );
  return [INTRODUCTION, "| Name | Default | Meaning |", "| --- | --- | --- |", ...rows, ""].join("\n");
}
