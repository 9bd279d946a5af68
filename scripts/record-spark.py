"""Writes Apache Spark's answer under each statement of the given test/sql/recorded files. Needs pyspark 4.3.0.

usage: python scripts/record-spark.py FILE.sql...
"""

import json
import re
import sys

from pyspark.sql import SparkSession

ANSWER = "--> "
COMMANDS = re.compile(r"(CREATE|DROP|SET|RESET|CACHE|UNCACHE|USE|INSERT|ALTER|TRUNCATE|ANALYZE|MSCK|REFRESH|COMMENT)\b", re.IGNORECASE)


def start():
    builder = SparkSession.builder.master("local[1]")
    settings = {"spark.sql.session.timeZone": "UTC", "spark.sql.shuffle.partitions": "1", "spark.ui.enabled": "false"}
    spark = builder.config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    return spark


def answer(spark, statement):
    try:
        frame = spark.sql(statement)
        if COMMANDS.match(statement):
            return None
        places = [f"_{place}" for place in range(len(frame.columns))]
        texts = [f"hex({place})" if kind == "binary" else f"string({place})" for place, (_, kind) in zip(places, frame.dtypes)]
        rows = frame.toDF(*places).selectExpr(*texts).collect()
        return {"columns": [f"{name}: {kind}" for name, kind in frame.dtypes], "rows": [list(row) for row in rows]}
    except Exception as error:
        condition = error.getCondition() if hasattr(error, "getCondition") else None
        named = re.search(r"\[([A-Z][A-Z_0-9.]+)\]", str(error))
        return {"error": (condition or (named and named.group(1)) or "UNNAMED").split(".")[0]}


def recorded(spark, text):
    """The text with fresh answers. A statement ends with the first line that ends in a semicolon."""
    session = spark.newSession()
    lines, pending = [], []
    for line in text.rstrip("\n").split("\n"):
        if line.startswith(ANSWER):
            continue
        lines.append(line)
        if not pending and (line.startswith("--") or not line.strip()):
            continue
        pending.append(line)
        if line.endswith(";"):
            result = answer(session, "\n".join(pending)[:-1])
            pending = []
            if result:
                lines.append(ANSWER + json.dumps(result, ensure_ascii=False, separators=(",", ":")))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    spark = start()
    for path in sys.argv[1:]:
        with open(path, encoding="utf-8") as file:
            text = recorded(spark, file.read())
        with open(path, "w", encoding="utf-8") as file:
            file.write(text)
