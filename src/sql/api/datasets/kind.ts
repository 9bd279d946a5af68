/** Lets the files that DataFrame is built from name a DataFrame of any records, though they cannot import it. */
export interface DatasetKind {
  readonly record: unknown;
  readonly dataset: unknown;
}

export type DatasetOf<Kind extends DatasetKind, T> = (Kind & { readonly record: T })["dataset"];

/** Await it to use what needs its columns at once, such as `schema`, `col` and views. */
export type PendingDataset<Kind extends DatasetKind, T> = DatasetOf<Kind, T> & PromiseLike<DatasetOf<Kind, T>>;
