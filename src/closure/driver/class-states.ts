import { isDeepStrictEqual } from "node:util";
import { deserialize, type Graph, type Slot, unpackParcel } from "../graph.js";
import type { Capture, ClassState, ShippedClass } from "../travel.js";

export interface StageCapture {
  capture: Capture<unknown>;
  /** `file:line` of the transformation. */
  site: string;
}

/**
 * A thread has one copy of each class, so the functions of a stage cannot each have their own state of it. Where they
 * were captured with different states, the latest holds for all. Gives the states that each task must start from, and
 * that no closure may then overwrite.
 */
export function settleClasses(captures: StageCapture[]): { settled: ClassState[]; warnings: string[] } {
  const uses = new Map<string, (ClassState & { site: string })[]>();
  for (const { capture, site } of captures) {
    for (const state of capture.classes) {
      if (!uses.has(state.shipped.id)) uses.set(state.shipped.id, []);
      uses.get(state.shipped.id)?.push({ ...state, site });
    }
  }
  const settled: ClassState[] = [];
  const warnings: string[] = [];
  for (const states of uses.values()) {
    const [latest, ...others] = states.toSorted((a, b) => b.shipped.version - a.shipped.version);
    const older = others.findLast(({ shipped }) => Buffer.compare(shipped.bytes, latest.shipped.bytes) !== 0);
    if (older || !states.some(({ isNamed }) => isNamed)) settled.push(latest);
    if (!older) continue;
    const name = latest.shipped.id.split("@")[0] || "without a name";
    warnings.push(
      `The class ${name} (${latest.place}) changed in ${differenceOf(older.shipped, latest.shipped)} between the first ` +
        `actions of the transformations at ${older.site} and ${latest.site}. They run in one stage, so both see its later ` +
        "state. To keep them apart, hold what changes in an instance or a constant that each function captures.",
    );
  }
  return { settled, warnings };
}

function differenceOf(a: ShippedClass, b: ShippedClass): string {
  const [before, after] = [valuesIn(a), valuesIn(b)];
  const names = [...after.keys()].filter((name) => !isDeepStrictEqual(before.get(name), after.get(name)));
  return names.map((name) => `\`${name}\``).join(", ") || "its static fields or captured variables";
}

/** The data that a class and its helpers hold, by the name of each static field and variable. */
function valuesIn({ bytes }: ShippedClass): Map<string, unknown[]> {
  const { nodes, variables } = deserialize<Graph>(unpackParcel(bytes).graph);
  const values = new Map<string, unknown[]>();
  const note = (name: unknown, slot: Slot): void => {
    const node = typeof slot === "object" && slot !== null && "node" in slot ? nodes[slot.node] : undefined;
    if (typeof name !== "string" || (node && node.kind !== "object")) return;
    values.set(name, [...(values.get(name) ?? []), node ?? slot]);
  };
  for (const node of nodes) {
    if (node.kind !== "function") continue;
    for (const [name, position] of node.variables) note(name, variables[position]);
    for (const { key, value } of node.properties) note(key, value);
    for (const [name, value] of node.class?.privateStatics ?? []) note(name, value);
  }
  return values;
}
