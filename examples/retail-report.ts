// Statistics, subtotals, a pivot and a window over sales: firesteel run examples/retail-report.ts SALES.csv
import { F, Session, Window } from "firesteel";

const spark = await Session.builder().appName("retail-report").getOrCreate();
const sales = (await spark.read.csv(process.argv[2], { header: true, inferSchema: true })).na
  .drop(["CustomerID"])
  .withColumn("day", F.date_format("InvoiceDate", "yyyy-MM-dd"))
  .cache();

const [median] = await sales.stat.approxQuantile("UnitPrice", [0.5], 0.01);
console.log(`median price: ${median}`);

const subtotals = sales.rollup("Country").agg(F.sum("Quantity").as("items")).na.fill("everywhere");
for (const { Country, items } of await subtotals.orderBy(F.desc("items")).take(5)) console.log(`${Country}: ${items}`);

await (await sales.groupBy("day").pivot("Country")).sum("Quantity").orderBy("day").show(5);

const best = sales
  .groupBy("day", "CustomerID")
  .agg(F.round(F.sum(F.col("Quantity").multiply(F.col("UnitPrice"))), 2).as("spent"))
  .withColumn("place", F.rank().over(Window.partitionBy("day").orderBy(F.desc("spent"))))
  .where("place = 1");
for (const { day, CustomerID, spent } of await best.orderBy("day").take(5))
  console.log(`${day}: customer ${CustomerID} spent ${spent}`);
await spark.stop();
