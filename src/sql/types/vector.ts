/** The values of one column in typed arrays, for a source that stores columns and need not make a `Value` of each. */
export type ColumnVector = {
  /** 0 for each row that is null, which it must be wherever a struct around it is. Undefined if none is. */
  readonly present?: Uint8Array;
} & (
  | { readonly kind: "nulls"; readonly length: number }
  /** Laid out as runtime/vector-layout.ts says. */
  | { readonly kind: "cells"; readonly cells: ArrayBufferView }
  /** Values may share bytes, or leave some out. Those of a string must be UTF-8, as a whole and value by value. */
  | { readonly kind: "bytes"; readonly bytes: Uint8Array; readonly starts: Int32Array; readonly lengths: Int32Array }
  /** The lists' elements follow each other. Those of a map are structs of a key and a value. */
  | { readonly kind: "lists"; readonly lengths: Int32Array; readonly elements: ColumnVector }
  | { readonly kind: "structs"; readonly fields: readonly ColumnVector[] }
);

export const MAX_BATCH_ROWS = 2048;

export interface VectorBatch {
  /** At most MAX_BATCH_ROWS. */
  readonly rows: number;
  readonly columns: readonly ColumnVector[];
}
