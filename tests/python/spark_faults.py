"""Faults and rarer uses on a local Spark cluster. "tests/long.sh spark" runs this file."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import pytest

import tilegraph
from partition_support import (
    list_unreferenced,
    make_path_edges,
    plan_job,
    read_rows,
    sort_rows,
    start_spark,
    write_edges,
)

T = TypeVar("T")

OLD_EDGES = make_path_edges(0, 50)
EDGE_COUNT = 1_000_000


@pytest.fixture(scope="module")
def spark() -> Iterator[Any]:
    with start_spark() as session:
        yield session


@pytest.fixture
def path(tmp_path: Path) -> Path:
    write_edges(plan_job(tmp_path), OLD_EDGES)
    return tmp_path


def write_new_edges(spark: Any, path: Path, offset: int = 1) -> None:
    edges = spark.range(EDGE_COUNT).selectExpr("id AS source", f"id + {offset} AS target")
    edges.write.format("tilegraph").mode("overwrite").save(str(path))


def check_new_edges(path: Path, offset: int = 1) -> None:
    assert read_rows(path) == [(i, i + offset) for i in range(EDGE_COUNT)]


def wait_until(find: Callable[[], T | None], timeout_seconds: float = 600) -> T:
    deadline = time.monotonic() + timeout_seconds
    while (found := find()) is None:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def list_lineages(pid: int) -> Iterator[list[int]]:
    """Yields, for each descendant of process pid, the ids from pid down to that descendant."""
    yield [pid]
    with contextlib.suppress(OSError):
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                yield from ([pid, *lineage] for lineage in list_lineages(int(child)))


def find_building_worker(root_pid: int, path: Path) -> list[int] | None:
    """Returns the lineage of a descendant that has the database of a task attempt open."""
    if any(path.glob("job.*/*/LOCK")):
        for lineage in list_lineages(root_pid):
            with contextlib.suppress(OSError):
                if any(re.match(f"{path}/job.*/LOCK", os.readlink(descriptor))
                       for descriptor in Path(f"/proc/{lineage[-1]}/fd").iterdir()):
                    return lineage
    return None


def check_next_job_cleans_up(spark: Any, path: Path) -> None:
    spark.sql("SELECT 0 AS source, 1 AS target").write.format("tilegraph").mode("append").save(
        str(path))
    assert list_unreferenced(path) == []


# An executor starts a Python daemon, which forks the workers.
@pytest.mark.parametrize("lineage_index", [-1, -3], ids=["worker", "executor"])
def test_a_task_is_retried_after_a_kill(spark: Any, path: Path, lineage_index: int) -> None:
    with ThreadPoolExecutor(1) as pool:
        write = pool.submit(write_new_edges, spark, path)
        pid = wait_until(lambda: find_building_worker(os.getpid(), path))[lineage_index]
        command = Path(f"/proc/{pid}/cmdline").read_bytes()
        assert (b"pyspark.daemon" if lineage_index == -1 else b"ExecutorBackend") in command
        os.kill(pid, signal.SIGKILL)
        assert read_rows(path) == sort_rows(OLD_EDGES)
        write.result()
    check_new_edges(path)
    check_next_job_cleans_up(spark, path)


def test_a_killed_driver_leaves_the_old_graph(spark: Any, path: Path) -> None:
    program = f"from spark_faults import *; write_new_edges(start_spark(), Path({str(path)!r}))"
    with subprocess.Popen([sys.executable, "-c", program], cwd=Path(__file__).parent) as driver:
        python_pid, jvm_pid, *_ = wait_until(lambda: find_building_worker(driver.pid, path))
        pids = [lineage[-1] for lineage in list_lineages(driver.pid)]
        os.kill(jvm_pid, signal.SIGKILL)
        os.kill(python_pid, signal.SIGKILL)

    def is_running(pid: int) -> bool:
        with contextlib.suppress(OSError):
            return bool(Path(f"/proc/{pid}/cmdline").read_bytes())
        return False

    wait_until(lambda: None if any(map(is_running, pids)) else True)
    assert read_rows(path) == sort_rows(OLD_EDGES)
    assert list_unreferenced(path) != []
    check_next_job_cleans_up(spark, path)
    assert read_rows(path) == [(0, 1), *sort_rows(OLD_EDGES)]


def test_only_one_of_two_concurrent_jobs_commits(spark: Any, path: Path) -> None:
    with ThreadPoolExecutor(2) as pool:
        writes = [pool.submit(write_new_edges, spark, path, offset) for offset in (1, 2)]
    errors = [write.exception() for write in writes]
    winner = errors.index(None)
    assert "has committed since it started" in str(errors[1 - winner])
    check_new_edges(path, offset=winner + 1)
    assert list_unreferenced(path) == []


def test_a_dataframe_never_reads_a_later_commit(spark: Any, path: Path) -> None:
    frame = spark.read.format("tilegraph").load(str(path))
    frame.selectExpr("source", "target + 1 AS target").write.format("tilegraph").mode(
        "overwrite").save(str(path))
    assert read_rows(path) == [(source, target + 1) for source, target in sort_rows(OLD_EDGES)]
    with pytest.raises(Exception, match="load it again"):
        frame.count()


@pytest.mark.parametrize("target, message", [("-5", "-5"), ("NULL", "None")])
def test_a_bad_id_leaves_the_old_graph(spark: Any, path: Path, target: str, message: str) -> None:
    edges = spark.range(1000).selectExpr("id AS source", f"if(id = 700, {target}, 1) AS target")
    with pytest.raises(Exception, match=f"source = 700 and target = {message} has an id"):
        edges.write.format("tilegraph").mode("append").save(str(path))
    assert read_rows(path) == sort_rows(OLD_EDGES)
    assert list_unreferenced(path) == []


def test_save_modes_and_empty_inputs(spark: Any, path: Path) -> None:
    def write_nothing(mode: str, **options: object) -> None:
        edges = spark.sql("SELECT 1 AS source, 2 AS target WHERE false")
        edges.write.format("tilegraph").mode(mode).save(str(path), **options)

    with pytest.raises(Exception, match="has a graph already"):
        write_nothing("error")
    with pytest.raises(Exception, match="repack"):
        write_nothing("append", partitions=5)
    write_nothing("ignore")
    write_nothing("append")
    assert read_rows(path) == sort_rows(OLD_EDGES)
    write_nothing("overwrite", kind="out-only", partitions=5)
    with tilegraph.open_partitioned(path) as graph:
        assert (graph.kind, len(graph.partition_paths), graph.count_edges()) == ("out-only", 5, 0)
    assert spark.read.format("tilegraph").load(str(path)).count() == 0


@pytest.mark.parametrize("kind", ["directed", "undirected", "out-only"])
def test_sql_filters_agree_with_the_input(spark: Any, tmp_path: Path, kind: str) -> None:
    edges = spark.range(20_000).selectExpr(
        "pmod(hash(id), 500) AS source", "pmod(hash(id, 1), 500) AS target")
    edges.write.format("tilegraph").save(str(tmp_path), kind=kind, partitions=2)
    both_arcs = kind == "undirected"
    spark.sql(f"CREATE OR REPLACE TEMP VIEW edges USING tilegraph OPTIONS (path '{tmp_path}')")
    frames = [(spark.table("edges"), edges.selectExpr(
        "least(source, target) AS source", "greatest(source, target) AS target"
    ) if both_arcs else edges)]
    if both_arcs:
        frames.append((spark.read.format("tilegraph").load(str(tmp_path), both_arcs=True),
                       edges.union(edges.select("target", "source"))))
    for actual, expected in frames:
        for condition in ("source BETWEEN 100 AND 300 AND target < 490", "target > 400",
                          "target IN (7, 250, NULL) OR target <=> 499", "source < 0"):
            assert sort_rows(actual.where(condition).toArrow()) == sorted(
                set(sort_rows(expected.where(condition).toArrow())))


def test_the_example_prints_what_it_says() -> None:
    example = Path(__file__).resolve().parents[2] / "docs" / "examples" / "partitioned_graph.py"
    expected = re.findall(r"print\(.*\)  # (.*)", example.read_text())
    output = subprocess.check_output([sys.executable, example], text=True)
    assert expected and output.splitlines() == expected
