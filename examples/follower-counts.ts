// How many profiles each follower follows: firesteel run examples/follower-counts.ts FOLLOWERS OUTPUT
// FOLLOWERS is Parquet with the columns profile, follower and key.
import { F, Session } from "firesteel";

const [input, output] = process.argv.slice(2);
const spark = await Session.builder().appName("followers").config("spark.sql.shuffle.partitions", 8).getOrCreate();

const followers = await spark.read.parquet(input);
await followers
  .select("profile", "follower", "key")
  .groupBy("follower")
  .agg(F.count("profile").alias("profiles"))
  .write.parquet(output);

await (await spark.read.parquet(output)).orderBy(F.desc("profiles"), "follower").show(3);
await spark.stop();
