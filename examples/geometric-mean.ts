// The geometric mean of each group, from lines of "GROUP,VALUE": firesteel run examples/geometric-mean.ts VALUES
// Shows an aggregate function of your own, in SQL and on a typed Dataset.
import { Aggregator, F, Session } from "firesteel";

interface Product {
  count: number;
  /** A sum of logarithms cannot overflow, as the product itself would. */
  logarithm: number;
}

class GeometricMean extends Aggregator<number, Product, number> {
  zero(): Product {
    return { count: 0, logarithm: 0 };
  }
  reduce(product: Product, value: number): Product {
    return this.merge(product, { count: 1, logarithm: Math.log(value) });
  }
  merge(a: Product, b: Product): Product {
    return { count: a.count + b.count, logarithm: a.logarithm + b.logarithm };
  }
  finish({ count, logarithm }: Product): number {
    return Math.exp(logarithm / count);
  }
}

const spark = await Session.builder().appName("geometric-mean").getOrCreate();
const geometricMean = new GeometricMean("double");
const rows = await spark.read.schema("name STRING, value DOUBLE").csv(process.argv[2]);
const values = rows.where("value > 0").as<{ name: string; value: number }>();

spark.udf.register("geometric_mean", F.udaf(geometricMean));
values.createOrReplaceTempView("samples");
const overall = await spark.sql("SELECT round(geometric_mean(value), 2) AS mean FROM samples");
console.log(`all ${(await overall.first())?.mean}`);

const groups = values.groupByKey(({ name }) => name).mapValues(({ value }) => value);
for (const [name, mean] of await groups.agg(geometricMean.toColumn()).orderBy("key").collect()) {
  console.log(name, mean.toFixed(2));
}
await spark.stop();
