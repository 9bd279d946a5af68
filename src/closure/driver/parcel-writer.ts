import { indexLoadedModules } from "../export-index.js";
import { type Code, type Graph, packParcel, serialize } from "../graph.js";
import { isInstalled, packageNameOf } from "../installation.js";
import { refuseLexicalThis } from "./describe-function.js";
import { describePatches } from "./describe-globals.js";
import { newWalk } from "./describe-value.js";
import { probeHeap } from "./heap-probe.js";
import { joinParts } from "./narrowing.js";
import { parsedSourceOf } from "./provenance.js";
import { along, BUILD_IT_THERE, Obstacle } from "./refusal.js";
import { groupByVariable } from "./shared-variables.js";
import { addWeakEntries } from "./weak-entries.js";
import type { Finding } from "./walk.js";
import { warningsFor } from "./warnings.js";

export interface Written {
  bytes: Uint8Array;
  attachments: object[];
  warnings: string[];
  /** The classes that travel by value. */
  classes: object[];
  /** The packages that it refers to. */
  packages: string[];
  /** The program's own functions in it. */
  userCode: { text: string; isClass: boolean }[];
}

const confirmedHolders = new WeakMap<object, object>();

/** Throws a `PermanentError` that names the path to whatever cannot travel. */
export function writeParcel(value: unknown, site: string): Written {
  try {
    return write(value);
  } catch (error) {
    if (error instanceof Error && / could not be cloned\.$/.test(error.message)) {
      const what = `an object that cannot be copied (${error.message.slice(0, 100)})`;
      throw new Obstacle(undefined, { what, remedy: BUILD_IT_THERE }).toError(site);
    }
    throw error instanceof Obstacle ? error.toError(site) : error;
  }
}

function write(value: unknown): Written {
  indexLoadedModules();
  const walk = newWalk();
  const root = walk.attempt(() => walk.slot(value, undefined));
  if (root instanceof Obstacle) throw root;
  const ownCode = walk.findings.flatMap((found) =>
    found.kind === "code" && found.source.script.origin === "user" ? [found] : [],
  );
  describePatches(walk);
  addWeakEntries(walk);
  joinParts(walk);
  const found = <Kind extends Finding["kind"]>(kind: Kind): Extract<Finding, { kind: Kind }>[] =>
    walk.findings.filter((finding): finding is Extract<Finding, { kind: Kind }> => finding.kind === kind);
  const doubts = confirmArrows(found("arrow"));

  const entries = new Map(found("binding").map(({ binding, entry }) => [binding, entry]));
  const bindings = [...entries.keys()];
  const variables = groupByVariable(bindings).map((group, position) => {
    for (const binding of group) (entries.get(binding) as [string, number])[1] = position;
    return (group.find(({ use }) => use.whole) ?? group[0]).slot;
  });
  const usesOfProcess = [
    ...found("process"),
    ...bindings.filter(({ scopes, name }) => scopes[0].object[name] === process),
  ].map(({ use }) => use);
  const readsArgv = usesOfProcess.some((use) => use.whole || use.parts.has("argv"));
  const environment = usesOfProcess.flatMap((use) => [...(use.parts.get("env")?.parts.keys() ?? [])]);
  const graph: Graph = {
    root,
    nodes: walk.nodes,
    variables,
    globals: found("global").map(({ name, slot }) => [name, slot]),
    patches: found("patch").map(({ path, property }) => [path, property]),
    setUps: found("setUp").map(({ slot }) => slot),
    environment: environment.filter((name) => Object.hasOwn(process.env, name)),
    argv: readsArgv ? process.argv : undefined,
  };
  const modules = new Set(walk.nodes.flatMap((node) => (node.kind === "export" ? [node.path[0]] : [])));
  const codes = new Set<Code>(found("code").map(({ code }) => code));
  return {
    bytes: packParcel({ modules: [...modules], codes: [...codes], graph: serialize(graph) }),
    attachments: found("attachment").map((finding) => finding.value),
    warnings: [...warningsFor(bindings), ...doubts, ...found("warning").map(({ message }) => message)],
    classes: found("class").map(({ type }) => type),
    packages: [
      ...[...modules].flatMap((module) => (isInstalled(module) && packageNameOf(module)) || []),
      ...found("package").map(({ name }) => name),
    ],
    userCode: ownCode.map(({ code, source }) => ({
      text: code.text,

      isClass: source.form === "class",
    })),
  };
}

/** An arrow can be copied from one object to another, and then keeps the first as its `this`. Gives warnings. */
function confirmArrows(arrows: Extract<Finding, { kind: "arrow" }>[]): string[] {
  const unsure = arrows.filter(({ fn, holder }) => confirmedHolders.get(fn) !== holder);
  if (unsure.length === 0) return [];
  const probe = probeHeap(unsure.flatMap(({ fn, holder }) => [fn, holder]));
  if (!probe) {
    return Array.from(
      new Set(unsure.map(({ fn }) => parsedSourceOf(fn)?.place)),
      (place) =>
        `The driver's heap is too large to check what \`this\` is to the arrow field at ${place}. Tasks take it to be the ` +
        "object that holds the field, which is wrong if the field was copied from another object. A method has no such doubt.",
    );
  }
  for (const { fn, holder, trail } of unsure) {
    const self = probe.variableOf(fn, "this")?.value;
    if (self === undefined || self !== probe.idOf(holder)) {
      const source = parsedSourceOf(fn);
      refuseLexicalThis({ ...along(trail, "this"), usedAt: source?.place }, source?.self);
    }
    confirmedHolders.set(fn, holder);
  }
  return [];
}
