import { join } from "node:path";
import { F, Window, type DataFrame } from "firesteel";
import { beforeAll, describe, expect, test } from "vitest";
import { freshSessions, valuesOf } from "./sql/sessions.js";

/** The data folder of "Spark: The Definitive Guide", which is not part of this project. */
const data = process.env.FIRESTEEL_GUIDE_DATA;

/** The guide prints ten digits. */
const about = (value: number) => expect.closeTo(value, -Math.log10(2e-9 * Math.abs(value)));

describe.runIf(data).each([
  ["local[2]", {}],
  ["local-cluster[2,1]", { "firesteel.sql.singleTaskBytes": "0" }],
])("the guide's DataFrames on %s", (master, settings) => {
  const session = freshSessions(master, { "spark.sql.ansi.enabled": "false", ...settings });
  let flights: DataFrame, oldFlights: DataFrame, day: DataFrame, sales: DataFrame;
  const dated = () => sales.withColumn("date", F.to_date("InvoiceDate"));

  beforeAll(async () => {
    const spark = session();
    const csv = (path: string) => spark.read.csv(join(data!, path), { header: true, inferSchema: true });
    flights = await spark.read.json(join(data!, "flight-data/json/2015-summary.json"));
    oldFlights = await csv("flight-data/csv/2010-summary.csv");
    day = await csv("retail-data/by-day/2010-12-01.csv");
    sales = (await csv("retail-data/by-day/*.csv")).cache();
  }, 300_000);

  test("flights", async () => {
    const totals = flights.groupBy("DEST_COUNTRY_NAME").sum("count").withColumnRenamed("sum(count)", "total");
    expect(await valuesOf(totals.sort(F.desc("total")).limit(5))).toEqual([
      ["United States", 411352],
      ["Canada", 8399],
      ["Mexico", 7140],
      ["United Kingdom", 2025],
      ["Japan", 1548],
    ]);
    const overall = flights.selectExpr("max(count)", "avg(count)", "count(distinct(DEST_COUNTRY_NAME))");
    expect(await valuesOf(overall)).toEqual([[370002, 1770.765625, 132]]);
    expect(await flights.select("ORIGIN_COUNTRY_NAME", "DEST_COUNTRY_NAME").distinct().count()).toBe(256);
    expect(await flights.select("ORIGIN_COUNTRY_NAME").distinct().count()).toBe(125);
    const domestic = oldFlights.where(F.col("ORIGIN_COUNTRY_NAME").equalTo(F.col("DEST_COUNTRY_NAME")));
    expect(await valuesOf(domestic)).toEqual([["United States", "United States", 348113]]);
  });

  test("flights in SQLite", async () => {
    const url = `jdbc:sqlite:${join(data!, "flight-data/jdbc/my-sqlite.db")}`;
    const driver = "org.sqlite.JDBC";
    const table = await session().read.format("jdbc").options({ url, dbtable: "flight_info", driver }).load();
    expect(await table.count()).toBe(255);
    const predicates = ["Sweden", "Anguilla"].map(
      (name) => `DEST_COUNTRY_NAME != '${name}' OR ORIGIN_COUNTRY_NAME != '${name}'`,
    );
    expect(await (await session().read.jdbc(url, "flight_info", predicates, { driver })).count()).toBe(510);
    const strided = await session().read.jdbc(url, "flight_info", "count", 0, 348113, 10, { driver });
    expect([await strided.count(), await strided.rdd.getNumPartitions()]).toEqual([255, 10]);
  });

  test("one day's statistics", async () => {
    const [count, mean, stddev] = await day.describe().collect();
    expect([count, mean, stddev].map((row) => Number(row.Quantity))).toEqual([
      3108,
      about(8.627413127),
      about(26.37182168),
    ]);
    expect(count.CustomerID).toBe("1968");
    expect(await day.stat.corr("Quantity", "UnitPrice")).toEqual(about(-0.04112314437));
    expect(await day.stat.approxQuantile("UnitPrice", [0.5], 0.05)).toEqual([2.51]);
  });

  test("aggregates", async () => {
    const ofQuantity = [F.min, F.max, F.sum, F.sumDistinct, F.var_pop, F.var_samp, F.skewness, F.kurtosis];
    const [[rows, codes, covariance, ...quantity]] = await valuesOf(
      sales.select(
        F.count("*"),
        F.countDistinct("StockCode"),
        F.covar_samp("InvoiceNo", "Quantity"),
        ofQuantity.map((f) => f("Quantity")),
      ),
    );
    expect([rows, codes, covariance]).toEqual([541909, 4070, about(1052.728054)]);
    expect(quantity).toEqual([
      -80995,
      80995,
      5176450,
      29310,
      ...[47559.30365, 47559.39141, -0.2640755761, 119768.055].map(about),
    ]);
  });

  test("ranks", async () => {
    const window = Window.partitionBy("CustomerId", "date")
      .orderBy(F.col("Quantity").desc())
      .rowsBetween(Window.unboundedPreceding, Window.currentRow);
    const ranked = dated().select(
      "CustomerId",
      "date",
      "Quantity",
      F.rank().over(window).as("rank"),
      F.dense_rank().over(window).as("dense"),
    );
    const six = ranked.where("CustomerId = 12347 AND date = '2010-12-07' AND Quantity = 6");
    expect(await six.select("rank", "dense").distinct().collect()).toEqual([{ rank: 17, dense: 5 }]);
  });

  test("rollup, cube and pivot", async () => {
    const total = F.sum("Quantity").as("total");
    const rolled = dated()
      .rollup("Date", "Country")
      .agg(total)
      .where("Date = '2010-12-01' AND Country IN ('Germany', 'France')");
    expect(await valuesOf(rolled.orderBy("total").select("Country", "total"))).toEqual([
      ["Germany", 117],
      ["France", 449],
    ]);
    const cubed = dated().cube("Date", "Country").agg(total).where("Date IS NULL AND Country = 'Japan'");
    expect(await valuesOf(cubed)).toEqual([[null, "Japan", 25218]]);
    const pivoted = (await dated().groupBy("date").pivot("Country")).sum();
    const last = pivoted.where("date > '2011-12-07'").orderBy("date").select("`USA_sum(Quantity)`");
    expect(await valuesOf(last)).toEqual([[-196], [null]]);
  });

  test("a customer's spending in a day", async () => {
    const spent = sales
      .selectExpr("CustomerId", "(UnitPrice * Quantity) AS total_cost", "InvoiceDate")
      .groupBy(F.col("CustomerId"), F.window(F.col("InvoiceDate"), "1 day"))
      .sum("total_cost");
    expect(await valuesOf(spent.where("CustomerId = 17450").orderBy(F.desc("sum(total_cost)")).limit(1))).toEqual([
      [17450, { start: new Date("2011-09-20"), end: new Date("2011-09-21") }, about(71601.44)],
    ]);
  });

  test("months between two dates", async () => {
    const [start, end] = ["2016-01-01", "2017-05-22"].map((text) => F.to_date(F.lit(text)));
    expect(await valuesOf(session().range(1).select(F.months_between(start, end)))).toEqual([[-16.67741935]]);
  });
});
