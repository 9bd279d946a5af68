import { expect, test } from "vitest";
import { endsWithPod } from "./driver-disk.js";

const MOUNTS = [
  "1 0 0:1 / / ro - overlay overlay rw",
  "2 1 8:1 /var/lib/kubelet/pods/1/volumes/kubernetes.io~empty-dir/work /work rw - ext4 /dev/sda1 rw",
  "3 1 0:2 / /memory rw shared:1 - tmpfs tmpfs rw",
  "4 2 0:3 /export /work/our\\040data rw - nfs4 server:/export rw",
  "",
].join("\n");

test.each([
  ["/app/spark-warehouse", true],
  ["/work/spark-warehouse", true],
  ["/memory/w", true],
  ["/work/our data2", true],
  ["/work/our data/w", false],
])("%s ends with the pod: %s", (folder, ends) => {
  expect(endsWithPod(folder, MOUNTS)).toBe(ends);
});
