import duckdb, { type Connection, type DataChunk, type Vector } from "@duckdb/node-bindings";
import { messageOf } from "../../config/errors.js";
import type { TaskRun } from "../../executor/worker/task-run.js";
import type { JsFunction } from "../duckdb/task-statement.js";
import { createBuiltIn } from "../plan/js-function.js";
import type { Value } from "../types/value.js";
import { logicalType } from "./vector-layout.js";
import { readColumns } from "./vector-reader.js";
import { writeVector } from "./vector-writer.js";

type Body = (...values: Value[]) => Value;

/** The JavaScript that one database can call. It runs one statement at a time, so only that one's functions are live. */
export class JsFunctions {
  /** What a function threw. DuckDB would keep only its message. */
  failure: { error: unknown } | undefined;
  private readonly registered: Set<string> = new Set();
  private readonly bodies: Map<string, Body> = new Map();
  private run: TaskRun | undefined;

  get size(): number {
    return this.registered.size;
  }

  async enable(connection: Connection, functions: readonly JsFunction[], run: TaskRun): Promise<void> {
    if (functions.some(({ code }) => code.kind === "builtIn")) await import("../functions/registry.js");
    this.disable();
    this.run = run;
    for (const { code, ...signature } of functions) {
      const body = code.kind === "user" ? code.create(code.setup as never) : createBuiltIn(code.name, code.setup);
      this.bodies.set(signature.name, body as Body);
      if (!this.registered.has(signature.name)) this.register(connection, signature);
    }
  }

  disable(): void {
    this.bodies.clear();
    this.failure = undefined;
    this.run = undefined;
  }

  private register(connection: Connection, signature: Omit<JsFunction, "code">): void {
    const scalar = duckdb.create_scalar_function();
    duckdb.scalar_function_set_name(scalar, signature.name);
    for (const type of signature.argTypes) duckdb.scalar_function_add_parameter(scalar, logicalType(type));
    duckdb.scalar_function_set_return_type(scalar, logicalType(signature.type));
    duckdb.scalar_function_set_special_handling(scalar);
    if (signature.volatile) duckdb.scalar_function_set_volatile(scalar);
    duckdb.scalar_function_set_function(scalar, (info, input, output) => {
      try {
        const run = this.run as TaskRun;
        run.answerNative(() => compute(run, this.bodies.get(signature.name) as Body, signature, input, output));
      } catch (error) {
        // DuckDB may have only tried to fold a constant, and go on.
        this.failure = { error };
        duckdb.scalar_function_set_error(info, `${JS_FAILED}: ${messageOf(error)}`);
      }
    });
    duckdb.register_scalar_function(connection, scalar);
    duckdb.destroy_scalar_function_sync(scalar);
    this.registered.add(signature.name);
  }
}

export const JS_FAILED = "JavaScript failed";

function compute(
  run: TaskRun,
  body: Body,
  { argTypes, type, seesNulls }: Omit<JsFunction, "code">,
  input: DataChunk,
  output: Vector,
): void {
  const columns = readColumns(input, argTypes);
  const results = new Array<Value>(duckdb.data_chunk_get_size(input));
  const args = new Array<Value>(columns.length);
  for (let row = 0; row < results.length; row++) {
    // A batch of a slow function takes minutes.
    if (run.isCancelled) run.checkCancelled();
    for (let place = 0; place < args.length; place++) args[place] = columns[place][row];
    results[row] = !seesNulls && args.includes(null) ? null : (body(...args) ?? null);
  }
  writeVector(output, type, results);
}
