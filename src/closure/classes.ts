import { readdirSync, readFileSync } from "node:fs";
import { PermanentError } from "../config/errors.js";
import type { ClassTable } from "../records/class-table.js";
import { ownerOf, sourceOf } from "./builders.js";
import { classesById, classIds, type SetUp, thisThread } from "./class-registry.js";
import { exportPathOf, indexLoadedModules, indexModule } from "./export-index.js";
import { isOwnModule, OWN_FOLDER } from "./installation.js";
import { loadClosure } from "./load.js";
import { type ExportPath, knownModules, nameOfEsModule, resolveExport } from "./modules.js";
import { privateStateOf } from "./private-state.js";
import type { ClassState, ShippedClass } from "./travel.js";
import { repeatSetUps } from "./worker/repeat-set-ups.js";

/** Plain data from which a worker builds the program's classes. */
export interface ClassBundle {
  classes: ShippedClass[];
  /** The ids of those that the stage's closures must leave as they are here. */
  settled: string[];
  setUps: SetUp[];
}

const names = new WeakMap<object, string>();
const exportedPrototypes = new Map<string, object>();
const loadedVersions = new Map<string, number>();

/** A class of the program is named by its id, and a package's class by its export path, as JSON. */
export const classTable: ClassTable = {
  nameOf(prototype: object): string {
    let name = names.get(prototype);
    const isWorker = thisThread.loads && !thisThread.captures;
    if (thisThread.sender && !isWorker) name = thisThread.sender.nameOf(prototype);
    else name ??= nameOnWorker(prototype);
    if (!names.has(prototype)) privateStateOf(prototype);
    names.set(prototype, name);
    return name;
  },

  prototypeOf(name: string): object {
    const known: object | undefined = classesById.get(name)?.prototype ?? exportedPrototypes.get(name);
    if (known) return known;
    if (!name.startsWith("[")) {
      throw new PermanentError(
        "CLASS_NOT_FOUND",
        `These records are instances of ${name.split("@")[0] || "a class"}, as another run of a program defined it.\n` +
          "  Records that outlive their program must be plain objects, or instances of a package's classes.",
      );
    }
    const prototype = resolveExport(JSON.parse(name) as ExportPath) as object;
    exportedPrototypes.set(name, prototype);
    names.set(prototype, name);
    return prototype;
  },

  constructorOf(prototype: object): unknown {
    const name = Object.hasOwn(prototype, "constructor") ? undefined : names.get(prototype);
    return name?.endsWith(',"prototype"]') ? resolveExport(JSON.parse(name).slice(0, -1) as ExportPath) : undefined;
  },

  privateStateOf,
};

/** On the driver: every class of the program that a closure or a record has needed so far. */
export function shippedClasses(settled: ClassState[] = []): ClassBundle {
  const ids = settled.map(({ shipped }) => shipped.id);
  const classes = [
    ...(thisThread.sender?.shipped() ?? []).filter(({ id }) => !ids.includes(id)),
    ...settled.map(({ shipped }) => ({ ...shipped, perTask: true })),
  ];
  return { classes, settled: ids, setUps: thisThread.sender?.setUps() ?? [] };
}

/** On the driver: the objects, such as broadcasts, for which those classes' methods hold stand-ins. */
export function classAttachments(settled: ClassState[]): object[] {
  return thisThread.sender?.attachments(settled) ?? [];
}

/** On a worker. Call the result as each task starts: it gives the classes that task's stand-ins, and returns warnings. */
export async function loadClasses({ classes, settled, setUps }: ClassBundle): Promise<() => string[]> {
  thisThread.loads = true;
  const warnings = await repeatSetUps(setUps);
  const perTask: (() => unknown)[] = [];
  for (const shipped of classes) {
    const isNew = (loadedVersions.get(shipped.id) ?? -1) < shipped.version;
    if (!isNew && !shipped.perTask) continue;
    const build = await loadClosure(
      shipped,
      settled.filter((id) => id !== shipped.id),
    );
    if (shipped.perTask) perTask.push(build);
    if (!isNew) continue;
    build();
    loadedVersions.set(shipped.id, shipped.version);
  }
  return () => {
    for (const build of perTask) build();
    return warnings.splice(0);
  };
}

function nameOnWorker(prototype: object): string {
  const owner = ownerOf(prototype);
  const id = owner && classIds.get(owner);
  if (id) return id;
  indexLoadedModules();
  knownModules().forEach(indexModule);
  if (owner && !exportPathOf(prototype)) indexOwnModuleOf(sourceOf(owner));
  const path = exportPathOf(prototype);
  if (path) return JSON.stringify(path);
  throw new PermanentError(
    "CLASS_NOT_SERIALIZABLE",
    `${owner?.name || "The class"} is known only to this task: it is defined inside the task's function, or in a ` +
      "package that does not export it. Define it outside the function, or map the record to plain data.",
  );
}

/** Without the inspector, only its text tells which of Firesteel's modules a class comes from. */
function indexOwnModuleOf(classSource: string): void {
  const file = readdirSync(OWN_FOLDER, { recursive: true, encoding: "utf8" })
    .map((name) => OWN_FOLDER + name)
    .find((path) => isOwnModule(path) && readFileSync(path, "utf8").includes(classSource));
  if (file) indexModule(nameOfEsModule(file));
}
