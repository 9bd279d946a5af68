/** The tables, queries and answers that prepare.py generates. */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const CACHE = process.env.FIRESTEEL_TPC || fileURLToPath(new URL("../.cache", import.meta.url));

export interface Answer {
  readonly columns: [name: string, type: string][];
  /** Each cell as CAST AS STRING gives it. */
  readonly rows: (string | null)[][];
}

export class Suite {
  private readonly folder: string;

  /** @param name Such as tpch-1 or tpcds-0.1. */
  constructor(readonly name: string) {
    this.folder = join(CACHE, name);
  }

  /** Generates what is missing. $PYTHON must have the packages of requirements.txt. */
  async prepare(): Promise<void> {
    const script = fileURLToPath(new URL("prepare.py", import.meta.url));
    await promisify(execFile)(process.env.PYTHON ?? "python3", [script, this.name], { maxBuffer: Infinity });
  }

  /** Each table's name and Parquet file. */
  tables(): [name: string, path: string][] {
    return readdirSync(join(this.folder, "tables")).map((file) => [
      parse(file).name,
      join(this.folder, "tables", file),
    ]);
  }

  /** q01, q02 and so on. */
  get queryNames(): string[] {
    const count = this.name.startsWith("tpch") ? 22 : 99;
    return Array.from({ length: count }, (_, at) => `q${String(at + 1).padStart(2, "0")}`);
  }

  query(name: string): string {
    return readFileSync(join(this.folder, "queries", `${name}.sql`), "utf8");
  }

  answer(name: string): Answer {
    return JSON.parse(readFileSync(join(this.folder, "answers", `${name}.json`), "utf8")) as Answer;
  }
}
