import { createHash } from "node:crypto";
import { inspect } from "node:util";
import { staysOnDriver, type Refusal } from "../../closure/travel.js";
import { checkOptions, invalidArgument } from "../../rdd/arguments.js";
import { RDD } from "../../rdd/rdd.js";
import { StorageLevel, type StorageLevelName } from "../../rdd/storage-level.js";
import { addView, fixedView } from "../catalog/view-definitions.js";
import { EXPLAIN_MODES, explanation } from "../commands/explain.js";
import { SqlError, unsupported } from "../errors.js";
import { optimize } from "../optimizer/optimize.js";
import { parseTableName } from "../parser/parse.js";
import { planKey } from "../plan/plan-key.js";
import { nodesOf } from "../plan/plan-tree.js";
import { asRows } from "../rows/rdd-rows.js";
import { rowMapping } from "../rows/reading.js";
import type { ExplainMode } from "../syntax/statement.js";
import { structOf, typeName } from "../types/data-type.js";
import { Column } from "./column.js";
import { Struct } from "./data-types.js";
import { frame, frameOf, type Frame, type HasFrame } from "./frame-handle.js";
import { boundColumn, columnsMatching } from "./projections.js";
import { NOT_IN_DATA_FRAME, refuseMembers } from "./refusals.js";
import type { NameIn, ValueIn } from "./row-types.js";
import { DataFrameWriter } from "./writer.js";

function semanticKey({ analyzed, session }: Frame): string {
  return planKey(optimize(analyzed.plan, session.settings));
}

/** What a DataFrame knows of itself, and where it is kept. */
export abstract class FrameBase<T> implements HasFrame {
  readonly [frame]: Frame;
  #rdd: RDD<T> | undefined;

  /** @internal DataFrames come from a session, or from other DataFrames. */
  constructor(own: Frame) {
    this[frame] = own;
  }

  get schema(): Struct {
    return new Struct(structOf(this[frame].output));
  }

  get columns(): string[] {
    return this[frame].output.map(({ name }) => name);
  }

  get dtypes(): [name: string, type: string][] {
    return this[frame].output.map(({ name, type }) => [name, typeName(type)]);
  }

  get isStreaming(): boolean {
    return false;
  }

  /** The rows as an RDD. */
  get rdd(): RDD<T> {
    const { session, analyzed, output, form } = this[frame];
    const reading = { fields: structOf(output).fields, form, mapping: rowMapping(session.conf.snapshot) };
    return (this.#rdd ??= new RDD(asRows(session.runner.rowsNode(analyzed.plan, session.settings), reading)));
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this[frame]);
  }

  /** A column of this very DataFrame, which tells the sides of a join apart. */
  col<Name extends NameIn<T>>(name: Name): Column<ValueIn<T, Name>, Name> {
    return new Column(boundColumn(this[frame], name));
  }

  /** The columns whose whole names match, as in ``colRegex("`price_.*`")``. */
  colRegex(pattern: string | RegExp): Column {
    return new Column(columnsMatching(this[frame], pattern));
  }

  /** The files that it reads. */
  inputFiles(): string[] {
    const scans = nodesOf(this[frame].analyzed.plan).filter((step) => step.kind === "scan");
    const unlisted = (): never => {
      throw unsupported(
        "inputFiles() before a table's files are listed",
        "Run an action first, or start from spark.table.",
      );
    };
    return [
      ...new Set(
        scans.flatMap(({ relation, source }) => (source ? (source.files ?? unlisted()) : (relation.files ?? []))),
      ),
    ];
  }

  /** Whether the driver holds its rows. */
  isLocal(): boolean {
    return ["local", "values"].includes(this[frame].analyzed.plan.kind);
  }

  /** Whether both have the same plan, whatever their columns are called. */
  sameSemantics(other: HasFrame): boolean {
    return semanticKey(this[frame]) === semanticKey(frameOf(other));
  }

  semanticHash(): number {
    return createHash("sha256").update(semanticKey(this[frame])).digest().readInt32BE();
  }

  /** The one value of its one row, for use in another DataFrame's expression. */
  scalar(): Column {
    return new Column({ kind: "subquery", mode: "scalar", query: this[frame].query, args: [] });
  }

  /** Whether it has a row, for use in another DataFrame's expression. */
  exists(): Column<boolean> {
    return new Column({ kind: "subquery", mode: "exists", query: this[frame].query, args: [] });
  }

  printSchema(levels?: number): void {
    console.log(this.schema.treeString(levels));
  }

  /** Prints the plan. `true` means `extended`. */
  async explain(given: ExplainMode | boolean | { extended?: boolean; mode?: ExplainMode } = "simple"): Promise<void> {
    const options = typeof given === "object" ? checkOptions("explain", given, ["extended", "mode"]) : { mode: given };
    const mode = options.mode ?? ("extended" in options && options.extended === true);
    const name = typeof mode === "boolean" ? (mode ? "extended" : "simple") : mode;
    if (!Object.hasOwn(EXPLAIN_MODES, name))
      throw invalidArgument("The mode", `one of ${Object.keys(EXPLAIN_MODES).join(", ")}`, mode);
    console.log(await explanation(this[frame].session, this[frame].analyzed.plan, name));
  }

  /** Keeps the rows once an action has computed them. */
  persist(level: StorageLevel | StorageLevelName = StorageLevel.MEMORY_AND_DISK): this {
    const { session, analyzed } = this[frame];
    const wanted = level instanceof StorageLevel ? level : StorageLevel.fromString(level);
    session.runner.cache.add(analyzed.plan, session.settings, wanted);
    return this;
  }

  cache(): this {
    return this.persist();
  }

  unpersist(): this {
    this[frame].session.runner.cache.remove(this[frame].analyzed.plan);
    return this;
  }

  get storageLevel(): StorageLevel {
    return this[frame].session.runner.cache.levelOf(this[frame].analyzed.plan);
  }

  get isCached(): boolean {
    return this.storageLevel !== StorageLevel.NONE;
  }

  createTempView(name: string): void {
    this.#createView(name, { global: false, replace: false });
  }

  createOrReplaceTempView(name: string): void {
    this.#createView(name, { global: false, replace: true });
  }

  registerTempTable(name: string): void {
    this.createOrReplaceTempView(name);
  }

  /** Every session of the application sees it, as `global_temp.name`. */
  createGlobalTempView(name: string): void {
    this.#createView(name, { global: true, replace: false });
  }

  createOrReplaceGlobalTempView(name: string): void {
    this.#createView(name, { global: true, replace: true });
  }

  toString(): string {
    return `DataFrame[${this.dtypes.map((column) => column.join(": ")).join(", ")}]`;
  }

  [inspect.custom](): string {
    return this.toString();
  }

  get [staysOnDriver](): Refusal {
    return { what: "a DataFrame", remedy: "Join with it, or collect() it and use the rows." };
  }

  #createView(text: string, { global, replace }: { global: boolean; replace: boolean }): void {
    if (typeof text !== "string") throw invalidArgument("A view's name", "a string", text);
    const [name, ...more] = parseTableName(text);
    if (more.length > 0)
      throw new SqlError("INVALID_TEMP_OBJ_QUALIFIER", `A temporary view's name has one part, unlike ${text}.`);
    addView(this[frame].session, fixedView({ name, global }, this[frame].analyzed), replace);
  }
}

refuseMembers(FrameBase.prototype, "DataFrame", NOT_IN_DATA_FRAME);
