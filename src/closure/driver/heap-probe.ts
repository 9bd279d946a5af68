import { getHeapSnapshot, getHeapStatistics } from "node:v8";

/** A snapshot takes several times the heap's size, and about a second for each 30 MB. */
const MAX_HEAP_BYTES = 200 * 1024 * 1024;
const MARK = "firesteel probe ";
const UNDEFINED = `${MARK}undefined`;

interface Snapshot {
  snapshot: { meta: { node_fields: string[]; edge_fields: string[]; edge_types: [string[]] } };
  nodes: number[];
  edges: number[];
  strings: string[];
}

/** Answers by identity: two answers are equal only if they are the same thing in memory. */
export interface HeapProbe {
  idOf(subject: object): number | undefined;
  /** The storage that holds a function's captured variable, and what the variable holds. */
  variableOf(fn: object, name: string): { home: number; value: number; isUndefined: boolean } | undefined;
}

const held: { subjects?: object } = {};

/**
 * The inspector shows copies of scopes, and hides `this`. A heap snapshot shows both as they are, but it is slow, so it
 * is the last resort. Undefined if the heap is too large for one.
 */
export function probeHeap(subjects: object[]): HeapProbe | undefined {
  if (getHeapStatistics().used_heap_size > MAX_HEAP_BYTES) return undefined;
  const marks = new Map(subjects.map((subject, i) => [subject, MARK + i]));
  held.subjects = Object.fromEntries([
    [UNDEFINED, undefined],
    ...Array.from(marks, ([subject, mark]) => [mark, subject]),
  ]);
  // Without numeric values, a variable that holds a small integer would not be listed.
  const stream = getHeapSnapshot({ exposeNumericValues: true });
  const chunks: Buffer[] = [];
  for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) chunks.push(chunk);
  held.subjects = undefined;
  const { snapshot, nodes, edges, strings } = JSON.parse(Buffer.concat(chunks).toString()) as Snapshot;
  const { node_fields: nodeFields, edge_fields: edgeFields, edge_types: edgeTypes } = snapshot.meta;
  const [type, label, target] = ["type", "name_or_index", "to_node"].map((field) => edgeFields.indexOf(field));
  const edgeCount = nodeFields.indexOf("edge_count");
  const firstEdges = new Uint32Array(nodes.length / nodeFields.length + 1);
  for (let i = 1; i < firstEdges.length; i++) {
    firstEdges[i] = firstEdges[i - 1] + nodes[(i - 1) * nodeFields.length + edgeCount] * edgeFields.length;
  }
  const marked = new Map<string | undefined, number>();
  for (let at = 0; at < edges.length; at += edgeFields.length) {
    const name = edgeTypes[0][edges[at + type]] === "property" ? strings[edges[at + label]] : "";
    if (name.startsWith(MARK)) marked.set(name, edges[at + target] / nodeFields.length);
  }
  const follow = (node: number | undefined, kind: string, name: string): number | undefined => {
    if (node === undefined) return undefined;
    for (let at = firstEdges[node]; at < firstEdges[node + 1]; at += edgeFields.length) {
      if (edgeTypes[0][edges[at + type]] === kind && strings[edges[at + label]] === name) {
        return edges[at + target] / nodeFields.length;
      }
    }
    return undefined;
  };
  const idOf = (subject: object): number | undefined => marked.get(marks.get(subject));
  return {
    idOf,
    variableOf(fn, name) {
      let home = follow(idOf(fn), "internal", "context");
      for (; home !== undefined; home = follow(home, "internal", "previous")) {
        const value = follow(home, "context", name);
        if (value !== undefined) return { home, value, isUndefined: value === marked.get(UNDEFINED) };
      }
      return undefined;
    },
  };
}
