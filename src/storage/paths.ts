/** Local paths and URLs alike. Below its origin a URL is a plain path, in which nothing is escaped. */
import path from "node:path";

/** Where a warehouse keeps its catalog. No table can have this name. */
export const CATALOG_FOLDER = "_firesteel-catalog";

/** Such as `s3://bucket`. Empty for a local path. */
export function originOf(location: string): string {
  return /^[a-z][a-z\d+.-]+:\/\/[^/]*/i.exec(location)?.[0] ?? "";
}

export function join(folder: string, ...names: string[]): string {
  const origin = originOf(folder);
  return origin ? origin + path.posix.join("/", folder.slice(origin.length), ...names) : path.join(folder, ...names);
}

/** As with a local path, the root is its own parent. */
export function dirname(location: string): string {
  const origin = originOf(location);
  return origin ? origin + path.posix.dirname(location.slice(origin.length) || "/") : path.dirname(location);
}

export function basename(location: string): string {
  const origin = originOf(location);
  return origin ? path.posix.basename(location.slice(origin.length)) : path.basename(location);
}

/** A folder is within itself. */
export function isWithin(folder: string, location: string): boolean {
  return join(location, "/").startsWith(join(folder, "/"));
}

/** As `isWithin`, but for the data and not its name: `s3://`, `s3a://` and `s3n://` lead to the same. */
export function encloses(folder: string, location: string): boolean {
  const usual = (name: string): string => name.replace(/^s3[an]:/, "s3:");
  return isWithin(usual(folder), usual(location));
}
