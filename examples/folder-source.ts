// A source and a sink of your own, for folders of "key=value" files: firesteel run examples/folder-source.ts FILE OUT
// Shows partitions, a filter that saves reading, and a write that appears whole or not at all.
import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Session, type DataSource } from "firesteel";

const properties: DataSource<string, string> = {
  name: "properties",

  reader: ({ paths }) => ({
    schema: "file STRING, key STRING, value STRING",
    // On the driver. Each file becomes a task.
    async partitions({ filters }) {
      let files = paths[0].endsWith(".txt")
        ? [paths[0]]
        : (await readdir(paths[0])).map((name) => join(paths[0], name));
      for (const filter of filters) {
        if (filter.op === "=" && filter.column === "file") files = files.filter((file) => file === filter.value);
      }
      return files;
    },
    // On executors.
    async *read(file) {
      const text = await readFile(file, "utf8");
      for (const [, key, value] of text.matchAll(/^(.+?)=(.*)$/gm)) yield { file, key, value };
    },
  }),

  async writer({ path = "out", mode }) {
    if (mode !== "error") throw new Error("properties writes only new folders.");
    const [attempts, whole] = [resolve(`${path}.attempts`), resolve(`${path}.whole`)];
    await Promise.all([mkdir(attempts), mkdir(whole)]);
    const cleanUp = () => Promise.all([attempts, whole].map((folder) => rm(folder, { recursive: true, force: true })));
    return {
      // On executors. A task may run twice, so each attempt has a file of its own.
      async write(rows, task) {
        const file = join(attempts, String(task.taskAttemptId()));
        const lines = async function* (): AsyncGenerator<string> {
          for await (const { key, value } of rows) yield `${String(key)}=${String(value)}\n`;
        };
        await writeFile(file, lines());
        return file;
      },
      // On the driver, with one file for each partition.
      async commit(files) {
        for (const [partition, file] of files.entries()) await rename(file, join(whole, `part-${partition}`));
        await rename(whole, path);
        await cleanUp();
      },
      abort: cleanUp,
    };
  },
};

const [input, output = "out"] = process.argv.slice(2);
const spark = await Session.builder().appName("folder-source").getOrCreate();
spark.dataSource.register(properties);

const settings = await spark.read.format("properties").load(input);
await settings.selectExpr("upper(key) AS key", "value").repartition(2).write.format("properties").save(output);

const written = await spark.read.format("properties").load(output);
for (const { key, value } of await written.orderBy("key").collect()) console.log(key, value);
await spark.stop();
