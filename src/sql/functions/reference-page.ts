import { describedFamilies, type Description } from "./descriptions.js";
import { refusals } from "./unsupported.js";

const INTRODUCTION = `# Functions

<!-- Written from src/sql/functions by \`npm run docs\`. -->

Each function has Spark's name, arguments and result type. [Compatibility](compatibility.md) lists where answers differ.
\`SHOW FUNCTIONS\` and \`DESCRIBE FUNCTION name\` give the same list in SQL.

\`functions\` has them under Spark's name and in camelCase, and a \`Column\` has the operators as methods:

\`\`\`ts
import { functions as F } from "firesteel";

orders.select(F.date_add("placed", 7), F.dateFormat("placed", "yyyy-MM"), F.col("price").gt(10));
\`\`\`

There, a string is text where the parameter is in quotes below, and a column's name elsewhere. \`F.lit\` and \`F.col\` say
which you mean. Parameters in square brackets may be left out.
`;

function table(titles: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  return [titles, titles.map(() => "---"), ...rows].map(line).join("");
}

function signature(name: string, { usage }: Description): string {
  if (/^\w/.test(name)) return `${name}(${usage})`;
  const [first, second] = usage.split(", ");
  return second ? `${first} ${name} ${second}` : `${name}${first}`;
}

/** The text of docs/functions.md. */
export function functionsPage(): string {
  const sections = [...describedFamilies].map(([title, family]) => {
    const rows = family.map(([name, entry]) => [`\`${signature(name, entry)}\``, entry.summary]);
    return `## ${title}\n\n${table(["Function", "Result"], rows)}`;
  });
  const refused = refusals.map(({ names, reason, remedy }) => [
    names.map((name) => `\`${name}\``).join(", "),
    `It ${reason}.`,
    remedy,
  ]);
  const missing = `## Not supported\n\nA call to one of these is an \`UNSUPPORTED_FEATURE\` error.\n\n${table(["Functions", "Why", "Instead"], refused)}`;
  return [INTRODUCTION, ...sections, missing].join("\n");
}
