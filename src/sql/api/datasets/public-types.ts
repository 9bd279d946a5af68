import type { DataFrames } from "../data-frame.js";
import type { KeyedGroups } from "./keyed-groups.js";
import type { PendingDataset as Pending } from "./kind.js";

/** What `groupByKey` gives. */
export type KeyValueGroupedDataset<K, V> = KeyedGroups<K, V, DataFrames>;

/** A Dataset that was made without a schema. Awaiting it finds its columns. */
export type PendingDataset<T> = Pending<DataFrames, T>;
