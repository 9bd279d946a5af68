"""Prints each query's best time and row count under Spark or Sail, as JSON.

usage: python time_peer.py spark|sail SUITE_FOLDER ROUNDS
"""

import json
import sys
import time
from pathlib import Path

from pyspark.sql import SparkSession


def start_spark():
    settings = {
        "spark.driver.memory": "8g",
        # Its default of 200 is far slower on two cores.
        "spark.sql.shuffle.partitions": "4",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    return SparkSession.builder.master("local[2]").config(map=settings).getOrCreate(), None


def start_sail():
    from pysail.spark import SparkConnectServer

    server = SparkConnectServer()
    server.start()
    return SparkSession.builder.remote("sc://%s:%d" % server.listening_address).getOrCreate(), server


def timed(spark, query):
    start = time.perf_counter()
    rows = len(spark.sql(query).collect())
    return {"seconds": time.perf_counter() - start, "rows": rows}


if __name__ == "__main__":
    peer, suite, rounds = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
    spark, server = {"spark": start_spark, "sail": start_sail}[peer]()
    for table in (suite / "tables").iterdir():
        spark.read.parquet(str(table)).createOrReplaceTempView(table.stem)
    queries = [path.read_text() for path in sorted((suite / "queries").iterdir())]
    best = [min((timed(spark, query) for _ in range(rounds)), key=lambda run: run["seconds"]) for query in queries]
    print(json.dumps(best))
    spark.stop()
    if server:
        server.stop()
