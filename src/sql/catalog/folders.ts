/**
 * The folders of managed tables. A claim in the catalog stands for each that is being filled or deleted, so no two
 * processes use one, and what a killed process leaves is deleted by a later one.
 */
import { randomUUID } from "node:crypto";
import { messageOf } from "../../config/errors.js";
import { warn } from "../../config/log.js";
import { hasEnded, thisProcess } from "../../storage/commit/trace-content.js";
import { encloses } from "../../storage/paths.js";
import { storageFor } from "../../storage/storage.js";
import { SqlError } from "../errors.js";
import type { Metastore } from "./metastore.js";
import type { CatalogState, Claim, TableRecord, ViewRecord } from "./records.js";

/** Whether a process on another machine still runs cannot be known. */
const LEASE_MS = 7 * 24 * 3600 * 1000;

export const DATABASE_SUFFIX = ".db";

/** A new state, and the folders that it has no more use for. */
export type Discarding = readonly [state: CatalogState, folders: readonly string[]];

function claimOf(location: string, token: string): Claim {
  return { location, token, ...thisProcess(), since: new Date().toISOString() };
}

function isAbandoned(claim: Claim): boolean {
  return Date.now() - Date.parse(claim.since) > LEASE_MS || hasEnded(claim);
}

function withoutClaims(state: CatalogState, token: string): CatalogState {
  return { ...state, claims: state.claims.filter((claim) => claim.token !== token) };
}

export function ownFolders(tables: readonly (TableRecord | ViewRecord | undefined)[]): string[] {
  return tables.flatMap((table) => (table?.type === "MANAGED" && table.location) || []);
}

function holdsData({ tables, databases }: CatalogState, folder: string): boolean {
  const places = tables.flatMap((table) => (table.type === "VIEW" ? [] : [table, ...(table.partitions ?? [])]));
  return [...places, ...databases].some(({ location }) => location !== undefined && encloses(folder, location));
}

function isTaken(state: CatalogState, folder: string): boolean {
  return state.claims.some(({ location }) => location === folder);
}

/** A database's folder may hold what is not the catalog's. */
function deleteFolder(folder: string): Promise<void> {
  return folder.endsWith(DATABASE_SUFFIX)
    ? storageFor(folder).deleteIfEmpty(folder)
    : storageFor(folder).delete(folder);
}

/** The catalog changes first, so no table is ever seen half deleted. A folder that another table lies in stays. */
export async function changeAndDiscard(store: Metastore, edit: (state: CatalogState) => Discarding): Promise<void> {
  const token = randomUUID();
  const changed = await store.change((state) => {
    const [next, folders] = edit(state);
    const abandoned = next.claims.filter(isAbandoned);
    const unused = [...abandoned.map(({ location }) => location), ...folders];
    if (unused.length === 0) return next;
    const own = unused.filter((folder) => !holdsData(next, folder)).map((folder) => claimOf(folder, token));
    return { ...next, claims: [...next.claims.filter((claim) => !abandoned.includes(claim)), ...own] };
  });
  const own = changed.claims.filter((claim) => claim.token === token);
  if (own.length === 0) return;
  try {
    for (const { location } of own) await deleteFolder(location);
    await store.change((state) => withoutClaims(state, token));
  } catch (error) {
    warn(
      `Files that no table uses any more could not be deleted. A later application tries again. ${messageOf(error)}`,
    );
  }
}

/**
 * Fills a folder of its own, at `wanted` if that is free, and then puts it into the catalog. If either step fails, it
 * is deleted.
 */
export async function inNewFolder(
  store: Metastore,
  wanted: string,
  fill: (folder: string) => Promise<void>,
  adopt: (state: CatalogState, folder: string) => Discarding,
): Promise<void> {
  await changeAndDiscard(store, (state) => [state, []]);
  const token = randomUUID();
  const other = `${wanted}-${token.slice(0, 8)}`;
  const claim = (state: CatalogState, location: string): CatalogState => {
    const { claims } = withoutClaims(state, token);
    return { ...state, claims: [...claims, claimOf(location, token)] };
  };
  const exists = async (): Promise<boolean> => (await storageFor(wanted).stat(wanted)) !== undefined;
  let folder = wanted;
  const existed = await exists();
  await store.change((state) =>
    claim(state, (folder = existed || isTaken(state, wanted) || holdsData(state, wanted) ? other : wanted)),
  );
  if (folder === wanted && (await exists())) await store.change((state) => claim(state, (folder = other)));
  const holds = (state: CatalogState): boolean => state.claims.some((held) => held.token === token);
  try {
    await fill(folder);
    await changeAndDiscard(store, (state) => {
      if (holds(state)) return adopt(withoutClaims(state, token), folder);
      throw new SqlError(
        "CONCURRENT_CATALOG_CHANGE",
        `Another application took ${folder} for abandoned. Run the statement again.`,
      );
    });
  } catch (error) {
    await changeAndDiscard(store, (state) =>
      holds(state) ? [withoutClaims(state, token), [folder]] : [state, []],
    ).catch(() => undefined);
    throw error;
  }
}
