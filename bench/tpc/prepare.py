"""Generates TPC-H or TPC-DS tables and queries, and records Apache Spark's answers. What exists already is kept.

usage: python bench/tpc/prepare.py [--no-answers] SUITE...      where a suite is tpch-SCALE or tpcds-SCALE

Each suite becomes a folder of $FIRESTEEL_TPC (by default bench/.cache), which holds tables/NAME.parquet,
queries/qNN.sql and answers/qNN.json. The packages that this needs are in requirements.txt.
"""

import argparse
import functools
import importlib
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import duckdb

CACHE = Path(os.environ.get("FIRESTEEL_TPC") or Path(__file__).resolve().parent.parent / ".cache")


def connect(kind):
    package = Path(importlib.import_module(f"duckdb_extension_{kind}").__file__).parent
    connection = duckdb.connect()
    connection.load_extension(str(next(package.rglob(f"{kind}.duckdb_extension"))))
    return connection


def in_sparks_dialect(query):
    return re.sub(r'"([^"]*)"', r"`\1`", query).strip().rstrip(";") + "\n"


def write_queries(kind, _scale, folder):
    for number, query in connect(kind).sql(f"SELECT query_nr, query FROM {kind}_queries()").fetchall():
        (folder / f"q{number:02}.sql").write_text(in_sparks_dialect(query))


def write_tables(kind, scale, folder):
    if kind == "tpch":
        generator = Path(sysconfig.get_path("scripts")) / "tpchgen-cli"
        subprocess.run([generator, "parquet", "--quiet", "-s", scale, "-o", folder], check=True)
        return
    connection = connect(kind)
    connection.execute(f"CALL dsdgen(sf = {float(scale)})")
    for (table,) in connection.sql("SHOW TABLES").fetchall():
        connection.table(table).write_parquet(str(folder / f"{table}.parquet"))


@functools.cache
def start_spark():
    from pyspark.sql import SparkSession

    settings = {
        "spark.driver.memory": "3g",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "2",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    return spark


def write_answers(suite):
    """Each cell as CAST AS STRING gives it. Tells whether Spark answered every query."""
    (suite / "answers").mkdir(exist_ok=True)
    answers = {query: suite / "answers" / f"{query.stem}.json" for query in sorted((suite / "queries").iterdir())}
    missing = [query for query, answer in answers.items() if not answer.exists()]
    if not missing:
        return True
    spark = start_spark().newSession()
    for table in (suite / "tables").iterdir():
        spark.read.parquet(str(table)).createOrReplaceTempView(table.stem)
    for query in missing:
        try:
            frame = spark.sql(query.read_text())
            places = [f"_{place}" for place in range(len(frame.columns))]
            rows = frame.toDF(*places).selectExpr(*(f"string({place})" for place in places)).collect()
            answers[query].write_text(json.dumps({"columns": frame.dtypes, "rows": [list(row) for row in rows]}))
        except Exception as error:
            print(f"Spark failed on {query}: {str(error)[:300]}", file=sys.stderr)
    return all(answer.exists() for answer in answers.values())


def generate(suite):
    kind, scale = suite.name.split("-")
    for part, write in [("queries", write_queries), ("tables", write_tables)]:
        if not (suite / part).exists():
            draft = suite / f".{part}"
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir(parents=True)
            write(kind, scale, draft)
            draft.rename(suite / part)


def suite_folder(name):
    if not re.fullmatch(r"tpc(h|ds)-\d+(\.\d+)?", name):
        raise argparse.ArgumentTypeError(f"{name} is not a suite. Give one such as tpch-1 or tpcds-0.1.")
    return CACHE / name


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--no-answers", action="store_true")
    parser.add_argument("suites", nargs="+", type=suite_folder)
    arguments = parser.parse_args()
    for suite in arguments.suites:
        generate(suite)
    if not arguments.no_answers:
        sys.exit(0 if all([write_answers(suite) for suite in arguments.suites]) else 1)
