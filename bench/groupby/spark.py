"""Runs Spark in local mode over a CSV file, as the view x.

Each line of standard input is a JSON list of SQL statements. The reply is the first row of the last one.
"""
import json
import sys
import tempfile

from pyspark.sql import SparkSession

spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.driver.memory", "6g")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.shuffle.partitions", "8")
    .config("spark.sql.warehouse.dir", tempfile.gettempdir())
    .getOrCreate()
)
SCHEMA = "id1 STRING, id2 STRING, id3 STRING, id4 INT, id5 INT, id6 INT, v1 INT, v2 INT, v3 DOUBLE"
spark.read.csv(sys.argv[1], SCHEMA, header=True).createOrReplaceTempView("x")
for line in sys.stdin:
    rows = [spark.sql(statement).collect() for statement in json.loads(line)][-1]
    print(json.dumps(list(rows[0]) if rows else None), flush=True)
