"""Compares a partitioned graph with sorted zstd Parquet on Spark, and with one database."""

import argparse
import itertools
import os
import shutil
import statistics
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

import tilegraph
from edge_files import read_edges

PARTITION_COUNT = 8


def start_spark() -> SparkSession:
    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    spark = SparkSession.builder.master("local-cluster[2,1,1024]").config(map={
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }).getOrCreate()
    tilegraph.spark.register(spark)
    return spark


def write_tiles(edges: Any, path: Path) -> None:
    edges.write.format("tilegraph").option("partitions", PARTITION_COUNT).save(str(path))


def write_parquet(edges: Any, path: Path, version: str = "v1") -> None:
    for name, order in (("out", ("source", "target")), ("in", ("target", "source"))):
        edges.repartitionByRange(PARTITION_COUNT, order[0]).sortWithinPartitions(*order).write.save(
            str(path / name), "parquet", compression="zstd", **{"parquet.writer.version": version})


def count_bytes(path: Path) -> int:
    return sum(file.stat().st_size for file in path.rglob("*")
               if file.is_file() and file.suffix != ".crc")


def time_pair(name: str, calls: list[Callable[[], object]], round_count: int) -> float:
    """Runs tilegraph's call and Parquet's in turns, and returns the median seconds of the first."""
    seconds: list[list[float]] = [[], []]
    results = []
    for _, side in itertools.product(range(round_count), (0, 1)):
        start = time.perf_counter()
        results.append(calls[side]())
        seconds[side].append(time.perf_counter() - start)
    if any(result != results[0] for result in results):
        sys.exit(f"{name}: the results differ")
    tiles, parquet = map(statistics.median, seconds)
    print(f"  {name:13} {tiles:7.2f} s, Parquet {parquet:7.2f} s, ratio {tiles / parquet:.2f}",
          flush=True)
    return tiles


def time_workloads(spark: Any, table: Any, directory: Path, read_rounds: int) -> list[float]:
    """Returns tilegraph's seconds for each workload. Each read includes its load()."""
    shutil.rmtree(directory)
    directory.mkdir()
    pq.write_table(table, directory / "input", row_group_size=1 << 18)
    edges = spark.read.parquet(str(directory / "input"))
    vertices = np.random.default_rng(1).choice(table["source"].unique(), 100, False).tolist()

    def load(side: int) -> Any:
        return (spark.read.parquet(str(directory / "parquet" / "out")) if side
                else spark.read.format("tilegraph").load(str(directory / "tiles")))

    def time_query(name: str, query: Callable[[Any], Any]) -> float:
        return time_pair(name, [lambda: sorted(query(load(0)).collect()),
                                lambda: sorted(query(load(1)).collect())], read_rounds)

    print(f"{len(table)} edges")
    seconds = [
        time_pair("write", [lambda: write_tiles(edges, directory / "tiles"),
                            lambda: write_parquet(edges, directory / "parquet")], 1),
        time_query("full read", lambda frame: frame.selectExpr("count(*)", "sum(source ^ target)")),
        time_query("100 vertices", lambda frame: frame.where(
            f"source IN ({', '.join(map(str, vertices))})")),
    ]
    print_size(directory, "parquet", len(table))
    print_parts(spark, directory / "tiles", vertices)
    return seconds


def print_parts(spark: Any, path: Path, vertices: list[int]) -> None:
    """Times parts of the two reads by themselves."""
    def scan_all() -> object:
        with tilegraph.open_partitioned(path) as graph:
            return sum(batch.num_rows for batch in graph.scan_edges())

    def look_up() -> object:
        with tilegraph.open_partitioned(path) as graph:
            return graph.multi_get_neighbors(vertices)

    def query_nothing() -> object:
        return spark.read.format("tilegraph").load(str(path)).where("source < 0").collect()

    for name, call in (("the scan without Spark, on one core", scan_all),
                       ("the 100 vertices without Spark", look_up),
                       ("a query that opens no partition", query_nothing)):
        print(f"  {name}: {statistics.median(timeit.repeat(call, number=1, repeat=3)):.2f} s")


def print_size(directory: Path, baseline: str, edge_count: int) -> None:
    tiles, other = (count_bytes(directory / name) for name in ("tiles", baseline))
    print(f"  size {tiles * 4 / edge_count:.2f} bits per arc, {baseline} "
          f"{other * 4 / edge_count:.2f}, ratio {tiles / other:.3f}", flush=True)


def compare_sizes(spark: Any, table: Any, directory: Path, baseline: str) -> None:
    pq.write_table(table, directory / "input", row_group_size=1 << 18)
    edges = spark.read.parquet(str(directory / "input"))
    write_tiles(edges, directory / "tiles")
    if baseline == "database":
        with tilegraph.open(directory / baseline, create=True) as db:
            db.create_graph("default").load_edges(table)
    else:
        write_parquet(edges, directory / baseline, "v2")
    print_size(directory, baseline, len(table))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="distinct directed edges in random order, one pair a line")
    parser.add_argument("--size", choices=("database", "parquet-v2"),
                        help="compare only the size, with one database or with Parquet's version 2")
    arguments = parser.parse_args()
    table = read_edges(arguments.file).cast(
        pa.schema({"source": pa.int64(), "target": pa.int64()}))
    with start_spark() as spark, tempfile.TemporaryDirectory() as directory:
        if arguments.size:
            compare_sizes(spark, table, Path(directory), arguments.size)
            return
        # The first run warms up the JVMs.
        _, tenth, whole = [
            time_workloads(spark, table[:len(table) // divisor], Path(directory), 3)
            for divisor in (50, 10, 1)]
    print("time at ten times the edges:", *(f"{b / a:.1f}" for a, b in zip(tenth, whole)))


if __name__ == "__main__":
    main()
