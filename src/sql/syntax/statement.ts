import type { Position } from "../errors.js";
import type { StructType } from "../types/data-type.js";
import type { Name, TableStatement } from "./table-statement.js";
import type { Query, Syntax } from "./tree.js";

export type { Name };

export type ExplainMode = "simple" | "extended" | "codegen" | "cost" | "formatted";

/** `USING format OPTIONS (...)`. */
export interface SourceSyntax {
  readonly kind: "source";
  readonly format: string;
  /** Keys are in lower case. */
  readonly options: Readonly<Record<string, string>>;
  readonly schema?: StructType;
}

export interface CreateView {
  readonly kind: "createView";
  readonly name: string;
  readonly global: boolean;
  readonly replace: boolean;
  readonly columns?: readonly { readonly name: string; readonly comment?: string }[];
  readonly definition: Query | SourceSyntax;
}

export type Statement = { readonly position?: Position } & (
  | { readonly kind: "query"; readonly query: Query }
  | CreateView
  | TableStatement
  /** Without a value it shows the setting, and without a key all that were set. */
  | { readonly kind: "set"; readonly key?: string; readonly value?: string }
  | { readonly kind: "describeSettings" }
  /** Without a zone, the machine's. */
  | { readonly kind: "setTimeZone"; readonly zone?: Syntax }
  | { readonly kind: "reset"; readonly key?: string }
  | { readonly kind: "explain"; readonly mode: ExplainMode; readonly query: Query }
  | { readonly kind: "describe"; readonly query: Query }
  | { readonly kind: "describeFunction"; readonly name: string; readonly extended: boolean }
  | {
      readonly kind: "showFunctions";
      readonly scope: "all" | "user" | "system";
      readonly database?: Name;
      readonly pattern?: string;
    }
  | {
      readonly kind: "cache";
      readonly name: Name;
      readonly lazy: boolean;
      readonly level?: string;
      readonly query?: Query;
    }
  | { readonly kind: "uncache"; readonly name: Name; readonly ifExists: boolean }
  | { readonly kind: "clearCache" }
  | { readonly kind: "refresh"; readonly name: Name }
  | { readonly kind: "refreshPath"; readonly path: string }
);
