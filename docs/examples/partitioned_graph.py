"""Builds, reads and repacks a partitioned graph on a local Spark cluster. See docs/spark.md."""

import os
import sys
import tempfile

from pyspark.sql import SparkSession

import tilegraph

os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
builder = SparkSession.builder.master("local-cluster[2,1,1024]").config(map={
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
})

with builder.getOrCreate() as spark, tempfile.TemporaryDirectory() as path:
    tilegraph.spark.register(spark)

    messages = spark.range(100_000).selectExpr(
        "id % 1000 AS source", "(id + 1 + id DIV 1000) % 1000 AS target", "id AS time")
    messages.write.format("tilegraph").option("partitions", 8).option("edge_key", "time").save(path)

    edges = spark.read.format("tilegraph").load(path)
    print(edges.count())  # 100000
    print(edges.where("source IN (7, 500)").count())  # 200

    tilegraph.spark.repack(spark, path, partitions=4)

    with tilegraph.open_partitioned(path) as graph:  # This part needs no Spark.
        print(len(graph.partition_paths))  # 4
        print(graph.find_shortest_path(0, 300))  # [0, 100, 200, 300]
