import { encloses } from "../../storage/paths.js";
import { absolutePath } from "../../storage/storage.js";
import { SqlError } from "../errors.js";
import type { Metastore } from "./metastore.js";
import { fullName } from "./names.js";

/** An overwrite empties its folder, and must not take the warehouse or a managed table below it along. */
export async function checkOverwrite(session: { readonly metastore: Metastore }, path: string): Promise<void> {
  let store: Metastore;
  try {
    store = session.metastore;
  } catch {
    return; // Settings taken over from Spark may name a warehouse on hdfs://, which only tables need.
  }
  const folder = absolutePath(path);
  const refusal = (what: string): SqlError =>
    new SqlError("UNSUPPORTED_OVERWRITE.PATH", `${folder} holds ${what}. Write to a folder of its own.`);
  if (encloses(folder, store.warehouse)) throw refusal("the warehouse");
  // A write elsewhere must work without the warehouse.
  const { tables } = encloses(store.warehouse, folder) ? await store.load() : store.known;
  for (const table of tables) {
    if (table.type !== "MANAGED" || table.location === undefined) continue;
    if (encloses(folder, table.location) && !encloses(table.location, folder))
      throw refusal(`the table ${fullName(table)}`);
  }
}
