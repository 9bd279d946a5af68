import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { jarsFolder, python } from "./environment.js";
import { startServer } from "./process.js";

const FIND_PYSPARK = "import importlib.util; print(importlib.util.find_spec('pyspark').submodule_search_locations[0])";

const jarsIn = (folder, pattern) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

/** Hadoop's mini cluster on loopback ports. `url` is such as `webhdfs://127.0.0.1:41234`. */
export async function startHdfs() {
  const pyspark = execFileSync(python(), ["-c", FIND_PYSPARK], { encoding: "utf8" }).trim();
  const jars = [
    ...jarsIn(jarsFolder(), /^hadoop-client-minicluster/),
    ...jarsIn(join(pyspark, "jars"), /^(hadoop-client-|slf4j-api|jcl-over|log4j-(1|api|core)|snappy-java)/),
  ];
  const folder = mkdtempSync(join(tmpdir(), "hdfs-"));
  const source = fileURLToPath(new URL("MiniHdfs.java", import.meta.url));
  const options = ["-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", `-Djava.io.tmpdir=${folder}`];
  const server = await startServer("java", [...options, "-cp", jars.join(delimiter), source, folder], { cwd: folder });
  return {
    url: `webhdfs://127.0.0.1:${server.port}`,
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
