import { invalidArgument } from "../../rdd/arguments.js";
import { saveInMode, type SaveMode } from "../../storage/save-modes.js";
import { SqlError, unsupported } from "../errors.js";
import type { Frame } from "./frame-handle.js";
import { WithOptions, type Options } from "./options.js";

const MODES = new Map<string, SaveMode>([
  ["error", "error"],
  ["errorifexists", "error"],
  ["default", "error"],
  ["append", "append"],
  ["overwrite", "overwrite"],
  ["ignore", "ignore"],
]);

/** `df.write`. */
export class DataFrameWriter extends WithOptions {
  readonly #frame: Frame;
  #mode: SaveMode = "error";

  /** @internal */
  constructor(frame: Frame) {
    super();
    this.#frame = frame;
  }

  /** What to do if the path exists. By default, fail. */
  mode(mode: "error" | "errorIfExists" | "append" | "overwrite" | "ignore" | (string & {})): this {
    const known = MODES.get(String(mode).toLowerCase());
    if (!known) throw invalidArgument("The save mode", "errorIfExists, append, overwrite or ignore", mode);
    this.#mode = known;
    return this;
  }

  /** Writes a folder of files. */
  async save(path?: string): Promise<void> {
    const { path: folder = path, compression, ...others } = this.given;
    if (this.formatName.toLowerCase() !== "parquet") throw unsupported(`writing ${this.formatName}`, "Write Parquet.");
    const [unknown] = Object.keys(others);
    if (unknown) throw unsupported(`the option ${unknown} for writing Parquet`, "It takes compression.");
    if (path !== undefined && folder !== path)
      throw invalidArgument("The path", "given once, not also as an option", path);
    const { session, analyzed, output, sameName } = this.#frame;
    const repeated = output.find(({ name }, index) => output.findIndex((other) => sameName(name, other.name)) < index);
    if (repeated)
      throw new SqlError("COLUMN_ALREADY_EXISTS", `Two columns are named \`${repeated.name}\`. Rename one.`);
    await saveInMode(folder as string, this.#mode, (fresh) =>
      session.runner.writeParquet(analyzed.plan, session.settings, { path: fresh, compression }),
    );
  }

  async parquet(path: string, { mode, ...options }: Options = {}): Promise<void> {
    if (mode) this.mode(String(mode));
    await this.format("parquet").options(options).save(path);
  }

  csv(path: string): Promise<void> {
    return this.format("csv").save(path);
  }

  json(path: string): Promise<void> {
    return this.format("json").save(path);
  }

  text(path: string): Promise<void> {
    return this.format("text").save(path);
  }

  orc(path: string): Promise<void> {
    return this.format("orc").save(path);
  }
}

for (const method of ["partitionBy", "bucketBy", "sortBy", "clusterBy", "saveAsTable", "insertInto", "jdbc", "xml"]) {
  const refuse = (): never => {
    throw unsupported(`write.${method}`, "Use write.parquet(path).");
  };
  Object.defineProperty(DataFrameWriter.prototype, method, { value: refuse, configurable: true });
}
