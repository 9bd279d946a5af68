/** The folders of src/ that each folder may import. Imports point one way, from the top of this table down. */
const leaves = ["storage", "blocks", "closure", "records", "config"];
const mayImport = {
  cli: [
    "server",
    "submit",
    "operator",
    "kubernetes",
    "kube",
    "session",
    "sql",
    "program",
    "driver",
    "executor",
    ...leaves,
  ],
  server: ["session", "sql", "rdd", "driver", ...leaves],
  submit: ["kube", "program", "closure", "config"],
  operator: ["kube", "blocks", "config"],
  sources: ["sql", "rdd", "executor", ...leaves],
  sql: ["rdd", "driver", "executor", ...leaves],
  session: ["sources", "sql", "rdd", "driver", "executor", ...leaves],
  kubernetes: ["kube", "driver", "executor", "blocks", "config"],
  rdd: ["driver", "executor", ...leaves],
  driver: ["executor", ...leaves],
  executor: leaves,
  program: ["closure", "config"],
  kube: ["config"],
  storage: ["records", "config"],
  blocks: ["records", "config"],
  closure: ["records", "config"],
  records: ["config"],
  config: [],
};

module.exports = {
  forbidden: [
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: "error",
      from: { path: `^src/${folder}/` },
      to: { path: "^src/", pathNot: `^src/(${[folder, ...allowed].join("|")})/` },
    })),
    {
      name: "folder-missing-from-table",
      severity: "error",
      from: { path: "^src/[^/]+/", pathNot: `^src/(${Object.keys(mayImport).join("|")})/` },
      to: {},
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: "\\.test(-d)?\\.ts$|/testing/" },
    tsPreCompilationDeps: true,
  },
};
