// The posts whose owner follows somebody, and how a cache changes the join's plan:
// firesteel run examples/posts-of-users.ts POSTS FOLLOWERS
import { F, Session } from "firesteel";

// Small input would run as one task, which has no exchanges to show.
const spark = await Session.builder().config("firesteel.sql.singleTaskBytes", 0).getOrCreate();

const posts = await spark.read.parquet(process.argv[2]);
const followers = await spark.read.parquet(process.argv[3]);
const users = followers.select(F.col("follower").alias("owner")).where(F.col("owner").gt(0)).distinct();
const kept = posts.join(users, "owner", "left_semi");

// The users are estimated from their files. Above spark.sql.autoBroadcastJoinThreshold, both sides shuffle.
await kept.explain();

// Once they are cached, their real size is known.
console.log(`users: ${await users.cache().count()}`);
await kept.explain();

console.log(`posts: ${await kept.count()}`);
await spark.stop();
