import { types } from "node:util";
import { staysOnDriver, type Refusal } from "../../../closure/travel.js";
import { invalidArgument } from "../../../rdd/arguments.js";
import type { FunctionEntry } from "../../functions/entry.js";
import type { Decimal } from "../../rows/decimal.js";
import { callOf } from "../../syntax/build.js";
import { STRING, type DataType } from "../../types/data-type.js";
import { cannotWait } from "../../user-code/failures.js";
import { scalarEntry, type Declaration } from "../../user-code/scalar.js";
import { Column } from "../column.js";
import { publicType, type DataType as PublicType } from "../data-types.js";
import { encoderOf, type Encoding } from "../encoders.js";
import { argumentSyntax } from "../function-calls.js";
import type { HasSyntax } from "../operands.js";

/** A string is a column's name. */
export type UdfArgument = HasSyntax | string | number | bigint | boolean | null | Date | Decimal | Uint8Array;

/** Call it with columns. Each method gives a changed copy. */
export interface UserDefinedFunction<Result = unknown> {
  (...args: UdfArgument[]): Column<Result>;
  apply(...args: UdfArgument[]): Column<Result>;
  readonly returnType: PublicType;
  readonly deterministic: boolean;
  readonly nullable: boolean;
  /** No call of it is then shared with another, or moved past a filter. */
  asNondeterministic(): UserDefinedFunction<Result>;
  /** A null from it is then an error. */
  asNonNullable(): UserDefinedFunction<NonNullable<Result>>;
  /** For its columns' names, plans and errors. */
  withName(name: string): UserDefinedFunction<Result>;
}

export interface Definition {
  readonly declared: Declaration;
  readonly entryFor: (declared: Declaration) => FunctionEntry;
}

const definitions = new WeakMap<object, Definition>();

export function definitionOf(given: unknown): Definition | undefined {
  return definitions.get(given as object);
}

export function checkName(name: string): string {
  if (typeof name === "string" && name !== "") return name;
  throw invalidArgument("A function's name", "a string that is not empty", name);
}

export function callable<Result>({ declared, entryFor }: Definition): UserDefinedFunction<Result> {
  const entry = entryFor(declared);
  const changed = <Next>(change: Partial<Declaration>): UserDefinedFunction<Next> =>
    callable({ declared: { ...declared, ...change }, entryFor });
  const apply = (...args: UdfArgument[]): Column<Result> =>
    new Column({
      ...callOf(
        declared.name,
        args.flat().map((arg) => argumentSyntax(arg, false)),
      ),
      entry,
    });
  const refusal: Refusal = { what: "a UDF", remedy: "A UDF builds columns. Call the plain function that it wraps." };
  const made = Object.assign(apply, {
    apply,
    returnType: publicType(declared.type),
    deterministic: declared.deterministic,
    nullable: declared.nullable,
    asNondeterministic: () => changed<Result>({ deterministic: false }),
    asNonNullable: () => changed<NonNullable<Result>>({ nullable: false }),
    withName: (name: string) => changed<Result>({ name: checkName(name) }),
    [staysOnDriver]: refusal,
  });
  definitions.set(made, { declared, entryFor });
  return made;
}

export function returnTypeOf(given: Encoding): DataType {
  const { type } = encoderOf(given);
  if (type) return type;
  throw invalidArgument("A return type", "a type, or an encoder with a schema", given);
}

export function refuseAsync(what: string, code: unknown): void {
  if (types.isAsyncFunction(code)) throw cannotWait(what);
}

export type Returned<Result> = Exclude<Result, undefined> | (undefined extends Result ? null : never);

/** Makes a function of columns from one of values. It gets nulls too. By default it returns a STRING. */
export function udf<Args extends unknown[], Result>(
  code: (...args: Args) => Result,
  returnType?: Encoding,
): UserDefinedFunction<Returned<Result>> {
  if (typeof code !== "function" || definitionOf(code))
    throw invalidArgument("The first argument of udf", "a plain function", code);
  const name = code.name || "UDF";
  refuseAsync(`The function \`${name}\``, code);
  const type = returnType === undefined ? STRING : returnTypeOf(returnType);
  return callable({
    declared: { name, type, nullable: true, deterministic: true },
    entryFor: (declared) => scalarEntry(code as (...args: unknown[]) => unknown, declared),
  });
}
