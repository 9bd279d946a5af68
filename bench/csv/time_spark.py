"""Prints each round's time and answer under Spark, as JSON.

usage: python time_spark.py FILE ROUNDS QUERY [SCHEMA]
"""

import json
import sys
import time

from pyspark.sql import SparkSession


def timed(spark, path, query, schema):
    start = time.perf_counter()
    reader = spark.read.schema(schema) if schema else spark.read.option("inferSchema", True)
    reader.csv(path, header=True).createOrReplaceTempView("sales")
    rows = spark.sql(query).collect()
    return {"seconds": time.perf_counter() - start, "answer": [list(row) for row in rows]}


def main(path, rounds, query, schema=None):
    settings = {
        "spark.driver.memory": "4g",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "4",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    print(json.dumps({"rounds": [timed(spark, path, query, schema) for _ in range(int(rounds))]}))
    spark.stop()


main(*sys.argv[1:])
