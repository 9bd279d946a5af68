import { readFile } from "node:fs/promises";
import { isWithin, originOf } from "../../storage/paths.js";
import { SqlError } from "../errors.js";

/** @param mounts The text of /proc/self/mountinfo. */
export function endsWithPod(folder: string, mounts: string): boolean {
  const holder = mounts
    .split("\n")
    .map((line) => {
      const [, , , source, point = ""] = line.split(" ");
      const unescaped = point.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));
      return { source, point: unescaped, type: line.split(" - ")[1]?.split(" ")[0] };
    })
    .filter(({ point }) => point !== "" && isWithin(point, folder))
    .sort((a, b) => a.point.length - b.point.length)
    .at(-1);
  return (
    !holder || holder.point === "/" || holder.type === "tmpfs" || holder.source.includes("kubernetes.io~empty-dir")
  );
}

export async function refuseDriverDisk(warehouse: string): Promise<void> {
  if (originOf(warehouse) || !endsWithPod(warehouse, await readFile("/proc/self/mountinfo", "utf8"))) return;
  throw new SqlError(
    "PATH_NOT_SHARED",
    `The warehouse ${warehouse} is on the driver pod's own disk, which executors do not see and which ends with the pod. ` +
      "Set spark.sql.warehouse.dir to an s3:// folder, or to a ReadWriteMany volume in spec.volumeMounts. Temporary views need neither.",
  );
}
