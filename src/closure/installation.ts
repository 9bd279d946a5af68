import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { CODE_FOLDER } from "../config/package-files.js";

/** The folder of Firesteel's running code, with a separator at its end. */
export const OWN_FOLDER: string = fileURLToPath(CODE_FOLDER);

/** Unit tests run the TypeScript sources, which no worker could import. */
export function isOwnModule(file: string): boolean {
  return file.startsWith(OWN_FOLDER) && file.endsWith(".js");
}

export function isInstalled(file: string): boolean {
  return file.includes(`${sep}node_modules${sep}`);
}

export function pathOf(urlOrPath: string): string {
  return urlOrPath.startsWith("file:") ? fileURLToPath(urlOrPath) : urlOrPath;
}

/** A file as messages show it: from the working folder, if it lies within. */
export function shortPath(file: string): string {
  if (!isAbsolute(file)) return file;
  const inside = relative(process.cwd(), file);
  return inside.startsWith("..") ? file : inside;
}

/** The package that a specifier or an installed file belongs to. */
export function packageNameOf(specifierOrFile: string): string | undefined {
  const inside = specifierOrFile.replaceAll("\\", "/").split("/node_modules/").at(-1) as string;
  return /^(@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(inside)?.[0];
}
