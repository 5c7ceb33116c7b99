"""What the tests of partitioned graphs share."""

import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

import tilegraph
from tilegraph import _native
from tilegraph._schema import GraphSchema
from tilegraph.partitioned._build import Arcs
from tilegraph.partitioned._job import Job, TaskResult
from tilegraph.partitioned._manifest import find_manifest

BARE_SCHEMA = GraphSchema("directed", "number", {}, None)


def plan_job(
    path: Path, schema: GraphSchema = BARE_SCHEMA, partition_count: int = 3, *, append: bool = False
) -> Job:
    return Job.plan(path, find_manifest(path), schema, partition_count, keeps_base=append)


def shuffle_arcs(job: Job, edges: Any, index: int) -> Iterator[Arcs]:
    """Yields the input that Spark would give the task of partition index."""
    for is_reversed in (False, True)[:1 if job.schema.kind == "out-only" else 2]:
        arcs = edges
        if is_reversed:
            arcs = edges.select([1, 0, *range(2, edges.num_columns)]).rename_columns(
                edges.column_names)
        sources = arcs["source"].to_numpy().astype(np.uint64)
        arcs = arcs.filter(_native.find_partitions(sources, job.partition_count) == index)
        for batch in arcs.to_batches():
            yield Arcs(batch, is_reversed and job.schema.kind == "directed",
                       -batch.num_rows if is_reversed else batch.num_rows)


def run_tasks(job: Job, edges: Any) -> list[TaskResult]:
    """Starts the job, and runs its tasks without Spark."""
    job.start()
    return [job.run_task(index, shuffle_arcs(job, edges, index))
            for index in range(job.partition_count)]


def write_edges(job: Job, edges: Any) -> None:
    job.commit(run_tasks(job, edges))


def make_path_edges(first: int, count: int) -> Any:
    sources = np.arange(first, first + count) * 100
    return pa.table({"source": sources, "target": sources + 100})


def sort_rows(table: Any) -> list[tuple[Any, ...]]:
    return sorted(zip(*table.to_pydict().values()), key=lambda row: row[:3])


def read_rows(path: Path) -> list[tuple[Any, ...]]:
    """Returns all edges, after checking that the in-edges agree with the out-edges."""
    with tilegraph.open_partitioned(path) as graph:
        rows = sort_rows(graph.to_arrow())
        if graph.kind == "directed":
            targets = sorted({row[1] for row in rows})
            offsets, sources = graph.multi_get_neighbors(targets, direction="in")
            in_edges = zip(sources.tolist(), np.repeat(targets, np.diff(offsets)).tolist())
            assert set(in_edges) == {row[:2] for row in rows}
        return rows


def list_unreferenced(path: Path) -> list[str]:
    referenced = json.loads((path / "manifest.json").read_text())["partitions"]
    return sorted(set(os.listdir(path)) - {"manifest.json", "lock", *referenced})


def start_spark(**settings: str) -> Any:
    from pyspark.sql import SparkSession

    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    spark = SparkSession.builder.master("local-cluster[2,1,1024]").config(map={
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        # The optimising JIT compiler costs more than it saves in a short test.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        **settings,
    }).getOrCreate()
    tilegraph.spark.register(spark)
    return spark
