/** Scans of relations, and plans that stand in for them. */
import { hasGlob } from "../../storage/glob.js";
import { dirname, encloses } from "../../storage/paths.js";
import { absolutePath } from "../../storage/storage.js";
import { SqlError } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import { named, newAttribute, ref, type Attribute, type Expr } from "../plan/expr.js";
import { mapInputs } from "../plan/plan-tree.js";
import { outputOf, type Plan, type ScanSource } from "../plan/plan.js";
import type { Relation } from "../plan/relation.js";
import { scanPlan } from "../plan/scan-plan.js";
import type { SqlSettings } from "../settings.js";
import { structOf, type Field, type StructType } from "../types/data-type.js";
import { findColumn } from "./columns.js";

/** With the columns that tell of a row's file. */
export function allFields({ schema, fileColumns = [] }: Relation): Field[] {
  return [...schema, ...fileColumns];
}

export function wholeScan(relation: Relation): Plan {
  const output = allFields(relation).map(newAttribute);
  return { kind: "scan", relation, output, columns: [...output.keys()], filters: [] };
}

export function scanFrom(relation: Relation, source: ScanSource): Plan {
  const sourced = (plan: Plan): Plan => (plan.kind === "scan" ? { ...plan, source } : mapInputs(plan, sourced));
  return sourced(scanPlan(relation));
}

export function projected(input: Plan, columns: readonly (readonly [name: string, value: Expr])[]): Plan {
  return { kind: "project", input, columns: columns.map(([name, value]) => named(name, value)) };
}

/** Finds `fields` by name among a plan's columns. */
export function conformed(plan: Plan, fields: readonly Field[], what: string, settings: SqlSettings): Plan {
  const unused = [...outputOf(plan)];
  // Each is taken once, since a stored column may have the name of one that tells of its file.
  const columnFor = (name: string): Attribute => {
    const found = unused.find((column) => column.name === name) ?? findColumn(unused, name, settings);
    if (found) return unused.splice(unused.indexOf(found), 1)[0];
    throw new SqlError(
      "INCOMPATIBLE_COLUMN_CHANGES_AFTER_ANALYSIS",
      `${what} no longer has the column \`${name}\`. Read or create it again.`,
    );
  };
  return projected(
    plan,
    fields.map(({ name, type }) => [name, contextOf(settings).cast(ref(columnFor(name)), type)]),
  );
}

/** Of a glob, the folder above it. */
export function folderOfPath(path: string): string {
  let folder = absolutePath(path);
  while (hasGlob(folder) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

export function overlaps({ paths }: ScanSource, path: string): boolean {
  return paths.some((own) => encloses(own, path) || encloses(path, own));
}

/**
 * What `spark.read` gave. It keeps the files that it found until it is refreshed.
 *
 * @param read Reads the same again.
 * @param isLive Whether every query lists the files again.
 */
export function pathScan(
  relation: Relation,
  paths: readonly string[],
  settings: SqlSettings,
  read: (schema?: StructType) => Promise<Relation>,
  isLive: boolean,
): Plan {
  let isStale = false;
  let latest: Plan | undefined;
  const source: ScanSource = {
    key: relation,
    paths: relation.files ? paths.map(folderOfPath) : [],
    files: relation.files ?? [],
    refresh: () => void (isStale = true),
    async current() {
      if (!isStale && !isLive) return latest;
      const fresh = await read(relation.files && structOf(relation.schema));
      latest = conformed(wholeScan(fresh), allFields(relation), relation.description, settings);
      source.files = fresh.files ?? [];
      isStale = false;
      return latest;
    },
  };
  return scanFrom(relation, source);
}
