"""A short round trip on a local Spark cluster. spark_faults.py has the long tests."""

import datetime
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pytest

import tilegraph
from partition_support import list_unreferenced, read_rows, sort_rows, start_spark


@pytest.fixture(scope="module")
def spark() -> Iterator[Any]:
    with start_spark() as session:
        yield session


def test_write_append_read_and_repack(spark: Any, db: tilegraph.Database, tmp_path: Path) -> None:
    path = tmp_path / "graph"
    ends = np.random.default_rng(1).integers(0, 200, (2, 2000)) * 3**30
    start = datetime.datetime(2020, 1, 1, tzinfo=datetime.timezone.utc)
    edges = pa.table({
        "source": ends[0], "target": ends[1],
        "time": [start + datetime.timedelta(microseconds=i) for i in range(2000)],
        "my `label`": [None if i % 3 == 0 else f"é{i}" for i in range(2000)],
        "weight": np.arange(2000) / 8, "is_new": np.arange(2000) % 2 == 0,
        "count": np.arange(2000, dtype=np.int32), "blob": [bytes([i % 256]) for i in range(2000)]})
    spark.createDataFrame(edges[:1500]).write.format("tilegraph").option("partitions", 3).option(
        "edge_key", "time").save(str(path))
    spark.createDataFrame(edges[1000:]).write.format("tilegraph").mode("append").save(str(path))
    expected = sort_rows(edges)
    assert read_rows(path) == expected

    # Each scan of one DataFrame has its own filter and columns.
    frame = spark.read.format("tilegraph").load(str(path))
    first, second = int(ends[0, 0]), int(ends[0, 1])
    selected = frame.where(frame.source == first).union(frame.where(frame.target.isin(second, -1)))
    assert sort_rows(selected.select("target", "source", "weight").toArrow()) == sorted(
        (row[1], row[0], row[4]) for row in expected
        for matches in (row[0] == first, row[1] == second) if matches)
    assert sort_rows(frame.toArrow()) == expected

    tilegraph.spark.repack(spark, path, partitions=2)
    assert read_rows(path) == expected
    assert list_unreferenced(path) == []

    # A filter on the source opens only the partition of that vertex.
    frame = spark.read.format("tilegraph").load(str(path))
    with tilegraph.open_partitioned(path) as graph:
        shutil.rmtree(graph.partition_paths[1 - graph.find_partition(first)])
    assert frame.where(frame.source == first).count() == np.count_nonzero(ends[0] == first)
    with pytest.raises(Exception, match="of 2 is missing"):
        spark.read.format("tilegraph").load(str(path))


def test_an_undirected_edge_has_one_record(spark: Any, tmp_path: Path) -> None:
    rows = spark.range(600).selectExpr("id % 10 * 64 AS a", "id DIV 10 % 10 * 64 AS b", "id AS w")
    rows.write.format("tilegraph").save(
        str(tmp_path), source="a", target="b", kind="undirected", partitions=2)
    tilegraph.spark.repack(spark, tmp_path)
    edges = sort_rows(spark.read.format("tilegraph").load(str(tmp_path)).toArrow())
    assert [edge[:2] for edge in edges] == [
        (a, b) for a in range(0, 640, 64) for b in range(a, 640, 64)]
    with tilegraph.open_partitioned(tmp_path) as graph:
        for source, target, weight in edges:
            assert {weight % 10, weight // 10 % 10} == {source // 64, target // 64}
            assert graph.get_edges(target, neighbor=source)["w"].to_pylist() == [weight]


@pytest.mark.parametrize("columns, options, message", [
    ("'ann' AS source, 'bob' AS target", {}, "table of the distinct names"),
    ("1 AS src, 2 AS dst", {}, "needs one column 'source'"),
    ("1 AS source, 2 AS target, 1.5 AS price", {}, "'price' has the type decimal"),
    ("1 AS source, 2 AS target", {"edge_key": "time"}, "edge key 'time'"),
    ("1 AS source, 2 AS target", {"partitions": "0"}, "from 1 to 65536"),
    ("1 AS source, 2 AS target", {"partition": "2"}, "no option 'partition'"),
])
def test_a_bad_write_is_refused_before_it_starts(
    spark: Any, tmp_path: Path, columns: str, options: dict[str, str], message: str
) -> None:
    with pytest.raises(Exception, match=message):
        spark.sql(f"SELECT {columns}").write.format("tilegraph").save(str(tmp_path), **options)
    assert list(tmp_path.iterdir()) == []
