/** Reading records from an RDD of strings, as `spark.read.json(rdd)` does. */
import { invalidArgument } from "../../rdd/arguments.js";
import type { Computation, KernelInput } from "../../rdd/kernel.js";
import { RddNode } from "../../rdd/node.js";
import type { Engine } from "../../rdd/engine.js";
import { SqlError } from "../../sql/errors.js";
import { excerptOf, type RecordOptions } from "../../sql/functions/formats/options.js";
import type { Judge } from "./faults.js";

export type StringsInput = KernelInput<unknown, never>;

/** A partition's strings, without the nulls. */
export async function* stringsOf({ inputs }: StringsInput): AsyncGenerator<string[]> {
  for await (const batch of await inputs[0]()) {
    yield batch.filter((record): record is string => {
      if (typeof record === "string" || record === null) return record !== null;
      throw invalidArgument("Each record to parse", "a string", record);
    });
  }
}

export function over(strings: RddNode, operation: string, compute: Computation): RddNode {
  return new RddNode({ operation, parents: [strings], compute });
}

/** What the computation gives for all partitions. */
export async function surveyStrings<Found>(engine: Engine, strings: RddNode, compute: Computation): Promise<Found[]> {
  const node = over(strings, "inferSchema", compute);
  return (await engine.jobs.act("inferSchema", node, (action) => action.collect<Found>(node))).flat();
}

/** Applies the mode to a partition's malformed strings, and counts them. */
export class StringsJudge implements Pick<Judge, "isKept"> {
  private count: number = 0;
  private first: string = "";

  constructor(private readonly options: RecordOptions) {}

  isKept(record: string, _line: number, fault: string): boolean {
    const { mode } = this.options;
    const said = mode === "FAILFAST" || this.count === 0 ? `In ${excerptOf(record)}, ${fault}.` : this.first;
    if (mode === "FAILFAST") {
      const remedy = "Mend it, or use the mode PERMISSIVE or DROPMALFORMED.";
      throw new SqlError("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", `${said} ${remedy}`);
    }
    this.first = said;
    this.count++;
    return mode === "PERMISSIVE";
  }

  report({ run, partition }: StringsInput): void {
    if (this.count === 0) return;
    const records = `${this.count} malformed ${this.count === 1 ? "string was" : "strings were"}`;
    const fate = this.options.mode === "PERMISSIVE" ? "read with null for what does not fit the schema" : "dropped";
    run.warn(`In partition ${partition}, ${records} ${fate}. ${this.first}`);
  }
}
