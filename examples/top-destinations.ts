// The busiest destinations, by the DataFrame API and by SQL: firesteel run examples/top-destinations.ts FLIGHTS.csv
import { F, Session } from "firesteel";

const spark = await Session.builder().appName("top-destinations").getOrCreate();
const flights = await spark.read.csv(process.argv[2], { header: true, inferSchema: true });

await flights.groupBy("DEST_COUNTRY_NAME").agg(F.sum("count").as("total")).orderBy(F.desc("total")).limit(5).show();

flights.createOrReplaceTempView("flights");
const busy = await spark.sql("SELECT count(*) AS routes FROM flights WHERE count >= :least", { least: 10 });
console.log(`routes with 10 flights or more: ${(await busy.first())?.routes}`);
await spark.stop();
