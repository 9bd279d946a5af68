import { codeOf, FiresteelError, messageOf, PermanentError } from "../config/errors.js";

const FULL = "Free some space or write elsewhere; on Kubernetes, give the volume a larger size.";

const DENIED =
  `permission is denied to user ${process.getuid?.() ?? "unknown"}. Change its owner or mode; ` +
  "on Kubernetes, check the volume against the pod's runAsUser and fsGroup.";

const NOT_A_FOLDER = "a part of that path is a file, not a folder. Choose another path.";

/** Faults that stay until somebody acts, so that trying again is no use. */
const LASTING: Record<string, [errorClass: string, explanation: string] | undefined> = {
  ENOSPC: ["DISK_FULL", `the disk is full. ${FULL}`],
  EDQUOT: ["DISK_FULL", `the disk quota is used up. ${FULL}`],
  EACCES: ["PERMISSION_DENIED", DENIED],
  EPERM: ["PERMISSION_DENIED", DENIED],
  EROFS: ["PERMISSION_DENIED", "the file system is read-only. Write elsewhere; on Kubernetes, to one of spec.volumes."],
  ENOTDIR: ["INVALID_PATH", NOT_A_FOLDER],
  EEXIST: ["INVALID_PATH", NOT_A_FOLDER],
  ENAMETOOLONG: ["INVALID_PATH", "the name is too long. Choose a shorter one."],
};

/** Runs a call to the file system, and words its failure for the user. */
export async function explained<T>(verb: string, path: string, call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (cause) {
    if (cause instanceof FiresteelError) throw cause;
    const lasting = LASTING[codeOf(cause) ?? ""];
    if (lasting) throw new PermanentError(lasting[0], `Cannot ${verb} ${path}: ${lasting[1]}`, { cause });
    throw new FiresteelError("STORAGE_FAILURE", `Cannot ${verb} ${path}: ${messageOf(cause)}`, { cause });
  }
}

/** For `catch`: turns the given system errors into `undefined`. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (codes.includes(codeOf(error) ?? "")) return undefined;
    throw error;
  };
}
