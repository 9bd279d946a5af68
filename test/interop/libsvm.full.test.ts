import { join } from "node:path";
import { expect, test } from "vitest";
import { fileWith } from "../../src/storage/testing/files.js";
import { runSpark } from "../servers/spark.js";
import { freshSessions, valuesOf } from "../sql/sessions.js";
import { temporaryFolder } from "../support/sessions.js";

const session = freshSessions();

test("Spark and Firesteel read each other's LIBSVM, and store vectors alike", async () => {
  const [spark, folder] = [session(), temporaryFolder()];
  const source = fileWith("points.txt", "1 1:0.5 4:-2e-9\n0.25 2:1e21 3:NaN\n-1\n");
  const read = (path, vectorType) => spark.read.format("libsvm").load(path, { vectorType });
  const kinds = ["sparse", "dense"];
  for (const kind of kinds) await (await read(source, kind)).write.format("libsvm").save(join(folder, `ours-${kind}`));

  // Python cannot show a vector without numpy, so Parquet carries them back.
  await runSpark(
    `
for kind in given["kinds"]:
    read = lambda path: spark.read.format("libsvm").option("vectorType", kind).load(path)
    read(given["source"]).write.format("libsvm").save(f"{given['folder']}/theirs-{kind}")
    read(f"{given['folder']}/ours-{kind}").write.parquet(f"{given['folder']}/seen-{kind}")`,
    { source, folder, kinds },
  );
  for (const kind of kinds) {
    const expected = await valuesOf(await read(source, kind));
    expect(expected).toHaveLength(3);
    expect(await valuesOf(await read(join(folder, `theirs-${kind}`), kind))).toEqual(expected);
    const seen = await valuesOf(await spark.read.parquet(join(folder, `seen-${kind}`)));
    expect(seen).toEqual(expected);
  }
});
