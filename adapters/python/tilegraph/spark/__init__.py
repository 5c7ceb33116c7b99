"""Builds, reads and repacks partitioned graphs on Spark. It needs pyspark. See docs/spark.md.

    tilegraph.spark.register(spark)
    frame.write.format("tilegraph").option("partitions", 8).save(path)
    spark.read.format("tilegraph").load(path)
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ..errors import NotSupportedError
from ..partitioned._build import BuildSettings
from ..partitioned._file_system import resolve_path
from ..partitioned._job import Job
from ..partitioned._manifest import read_manifest

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

__all__ = ["register", "repack"]


def register(spark: SparkSession) -> None:
    """Adds the format "tilegraph" to a session. The package must be installed on all executors."""
    # These import pyspark, which the rest of the package does not need.
    from ._jar import add_jar
    from ._sources import EdgeSource, PlanSource

    if not hasattr(spark, "_jvm"):
        raise NotSupportedError("tilegraph needs a classic SparkSession, not one of Spark Connect")
    add_jar(spark)
    spark.dataSource.register(PlanSource)
    spark.dataSource.register(EdgeSource)


def repack(
    spark: SparkSession, path: str | os.PathLike[str], *, partitions: int | None = None,
    memory_bytes: int = BuildSettings.memory_bytes, reorder: bool = False,
) -> None:
    """Rewrites all partitions in one job and one commit. Call register() first.

    partitions is their new number, and only a change of it shuffles the edges. memory_bytes is
    for each task. reorder spends more time for a smaller graph.
    """
    directory = resolve_path(path)
    base = read_manifest(directory)
    count = len(base.directories)
    if partitions is not None and partitions != count:
        edges = spark.read.format("tilegraph").load(str(directory))
        edges.write.format("tilegraph").mode("overwrite").save(
            str(directory), partitions=partitions, kind=base.schema.kind,
            edge_key=base.schema.edge_key or "", memory_bytes=memory_bytes, reorder=bool(reorder),
            base_job=base.job_id)
        return
    job = Job.plan(directory, base, base.schema, count, BuildSettings(memory_bytes, bool(reorder)),
                   keeps_base=True)
    job.start()
    try:
        indexes = spark.sparkContext.parallelize(range(count), count)
        job.commit(indexes.map(lambda index: job.run_task(index, ())).collect())
    except BaseException:
        job.abort()
        raise
