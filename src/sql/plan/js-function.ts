import type { DataType } from "../types/data-type.js";
import type { Expr, JsBody, JsCall } from "./expr.js";

const builtIns = new Map<string, (setup: never) => JsBody>();

export interface JsOptions {
  /** Otherwise a null argument gives null, and the code is not called. */
  seesNulls?: boolean;
  volatile?: boolean;
}

/**
 * Declares JavaScript for what DuckDB cannot do as Spark does, and gives a way to call it. It must be declared at the top
 * of a module that functions/registry.ts loads, since workers find it by name. `create` runs once for each `setup`, which
 * is plain data. Arguments and results are `Value`s, and errors are `SqlError`s.
 */
export function jsFunction<Setup = void>(
  name: string,
  create: (setup: Setup) => JsBody,
  { seesNulls = false, volatile }: JsOptions = {},
): (type: DataType, args: readonly Expr[], setup: Setup) => JsCall {
  if (builtIns.has(name)) throw new Error(`Two JavaScript functions are named ${name}.`);
  builtIns.set(name, create);
  return (type, args, setup) => {
    return {
      kind: "js",
      name,
      code: { kind: "builtIn", name, setup },
      args,
      type,
      nullable: true,
      seesNulls,
      volatile,
    };
  };
}

export function createBuiltIn(name: string, setup: unknown): JsBody {
  const create = builtIns.get(name);
  if (!create) throw new Error(`The JavaScript function ${name} has not been loaded.`);
  return create(setup as never);
}
