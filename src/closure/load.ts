import { thisThread } from "./class-registry.js";
import { deserialize, type Graph, unpackParcel } from "./graph.js";
import { importModule } from "./modules.js";
import type { Closure } from "./travel.js";
import { compile } from "./worker/compile.js";
import { GraphReader } from "./worker/graph-reader.js";

/** Loads the packages and compiles the code once. Each call of the result gives a fresh copy, for one task. */
export async function loadClosure<T>(closure: Closure<T>, settledClasses: readonly string[] = []): Promise<() => T> {
  thisThread.loads = true;
  const { modules, codes, graph } = unpackParcel(closure.bytes);
  for (const module of modules) await importModule(module);
  const compiled = new Map(codes.map((code) => [code.id, compile(code)]));
  return () => new GraphReader(deserialize<Graph>(graph), compiled, settledClasses).read() as T;
}
