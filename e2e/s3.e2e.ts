import { test } from "vitest";
import { credentials } from "../test/servers/s3.js";
import { newNamespace } from "./support/namespace.js";
import { program } from "./support/programs.js";
import { startS3Pod } from "./support/s3.js";

const INPUT = {
  "sales/year=2024/a.csv": "city,amount\nOslo,1\nLima,2\nOslo,3\n",
  "sales/year=2025/b.csv": "city,amount\nLima,10\nPune,20\n",
};

const UPLOAD = `
s3.create_bucket(Bucket="shop")
for key, text in given.items(): s3.put_object(Bucket="shop", Key=key, Body=text)`;

const DOWNLOAD = `
keys = [item["Key"] for item in s3.list_objects_v2(Bucket="shop", Prefix="totals/")["Contents"]]
texts = {key: s3.get_object(Bucket="shop", Key=key)["Body"].read().decode() for key in keys}
print(json.dumps({"texts": texts, "uploads": len(s3.list_multipart_uploads(Bucket="shop").get("Uploads", []))}))`;

const TOTALS = program(`
  let shuffled = false;
  sc.addSparkListener((event) => event.kind === "taskEnded" && (shuffled ||= (event.metrics?.shuffleWriteBytes ?? 0) > 0));
  const sales = await spark.read.option("header", true).option("inferSchema", true).csv("s3a://shop/sales");
  await sales.groupBy("city").sum("amount").toDF("city", "total").write.parquet("s3a://shop/by-city");
  await (await spark.read.parquet("s3://shop/by-city")).write.csv("s3://shop/totals");
  console.log("shuffled", shuffled);`);

test("an application reads from S3, shuffles on two executors and writes back", async (context) => {
  const { expect } = context;
  const namespace = await newNamespace(context, "privileged");
  const s3 = await startS3Pod(namespace);
  await s3.boto(UPLOAD, INPUT);
  const app = await namespace.submit("totals", {
    main: { source: TOTALS },
    conf: {
      "spark.hadoop.fs.s3a.endpoint": s3.endpoint,
      "firesteel.sql.singleTaskBytes": "0",
      "spark.sql.files.maxPartitionBytes": "1m",
    },
    envFrom: [{ secretRef: { name: "s3" } }],
    executor: { instances: 2, memory: "512Mi" },
  });
  expect(await app.ended()).toMatchObject({ phase: "Succeeded" });
  const log = await app.log();
  expect(log).toContain("shuffled true");
  expect(log).not.toContain(credentials.secretAccessKey);

  const { texts, uploads } = JSON.parse(await s3.boto(DOWNLOAD));
  expect(Object.keys(texts).filter((key) => !key.startsWith("totals/part-"))).toEqual(["totals/_SUCCESS"]);
  expect(Object.values(texts).join("").trim().split("\n").sort()).toEqual(["Lima,12", "Oslo,4", "Pune,20"]);
  expect(uploads).toBe(0);
});
