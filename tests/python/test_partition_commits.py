"""The commit protocol of partitioned graphs, without Spark. spark_faults.py runs it on Spark."""

import dataclasses
import itertools
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest

import tilegraph
from partition_support import (
    list_unreferenced,
    make_path_edges,
    plan_job,
    read_rows,
    run_tasks,
    shuffle_arcs,
    sort_rows,
    write_edges,
)
from tilegraph.partitioned._file_system import check_file_system, resolve_path

OLD_EDGES = make_path_edges(0, 50)
NEW_EDGES = make_path_edges(50, 50)


@pytest.mark.parametrize("mode", ["create", "overwrite", "append"])
def test_a_kill_at_any_step_leaves_one_whole_graph(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, mode: str
) -> None:
    path = tmp_path / "graph"
    if mode != "create":
        write_edges(plan_job(path, partition_count=2), OLD_EDGES)
    old_rows = sort_rows(OLD_EDGES) if mode != "create" else None
    new_rows = sort_rows(OLD_EDGES) * (mode == "append") + sort_rows(NEW_EDGES)
    job = plan_job(path, partition_count=2, append=mode == "append")
    results = run_tasks(job, NEW_EDGES)

    # A kill would leave the directory as it is before one of these calls.
    states: list[Path] = []

    def copy_before(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            states.append(shutil.copytree(path, tmp_path / str(len(states))))
            return function(*arguments, **keywords)
        return call

    with monkeypatch.context() as patch:
        for name in ("rename", "replace", "rmdir"):
            patch.setattr(os, name, copy_before(getattr(os, name)))
        job.commit(results)

    outcomes = [read_rows(state) if (state / "manifest.json").exists() else None
                for state in states]
    assert [rows for rows, _ in itertools.groupby(outcomes)] == [old_rows, new_rows]
    for state, rows in zip(states, outcomes):
        write_edges(plan_job(state, partition_count=2, append=True), make_path_edges(100, 1))
        assert read_rows(state) == (rows or []) + [(10_000, 10_100)]
        assert list_unreferenced(state) == []


@pytest.mark.parametrize("exists", [False, True])
def test_only_one_of_several_concurrent_jobs_commits(tmp_path: Path, exists: bool) -> None:
    if exists:
        write_edges(plan_job(tmp_path), OLD_EDGES)
    jobs = [plan_job(tmp_path) for _ in range(4)]
    results = [run_tasks(job, make_path_edges(i, 10)) for i, job in enumerate(jobs)]
    with ThreadPoolExecutor(4) as pool:
        errors = [future.exception() for future in
                  [pool.submit(job.commit, each) for job, each in zip(jobs, results)]]
    assert sum(isinstance(error, tilegraph.BusyError) for error in errors) == 3
    winner = errors.index(None)
    with pytest.raises(tilegraph.BusyError, match=f"job {jobs[winner].job_id} has committed"):
        jobs[winner - 1].run_task(0, ())
    for job in jobs:
        job.abort()
    assert read_rows(tmp_path) == sort_rows(make_path_edges(winner, 10))
    assert list_unreferenced(tmp_path) == []


def test_other_attempts_of_a_task_have_no_effect(tmp_path: Path) -> None:
    job = plan_job(tmp_path)
    results = run_tasks(job, OLD_EDGES)
    duplicate = job.run_task(1, shuffle_arcs(job, NEW_EDGES, 1))
    with pytest.raises(tilegraph.InvalidArgumentError, match="two tasks"):
        job.commit([*results, duplicate])

    def commit_while_running() -> Iterator[Any]:
        yield from shuffle_arcs(job, NEW_EDGES, 1)
        job.commit(results)

    # A speculative attempt may still be running at the commit, or start only after it.
    for arcs in (commit_while_running(), shuffle_arcs(job, NEW_EDGES, 1)):
        with pytest.raises(tilegraph.BusyError):
            job.run_task(1, arcs)
    assert read_rows(tmp_path) == sort_rows(OLD_EDGES)
    assert list_unreferenced(tmp_path) == []


def test_directions_that_disagree_are_not_committed(tmp_path: Path) -> None:
    write_edges(plan_job(tmp_path), OLD_EDGES)
    job = plan_job(tmp_path)
    results = run_tasks(job, NEW_EDGES)
    with pytest.raises(tilegraph.IncompleteError, match="changed between the attempts"):
        job.commit([dataclasses.replace(results[0], imbalance=12345), *results[1:]])
    job.abort()
    assert read_rows(tmp_path) == sort_rows(OLD_EDGES)
    assert list_unreferenced(tmp_path) == []


def test_a_reader_sees_one_commit(tmp_path: Path) -> None:
    write_edges(plan_job(tmp_path), OLD_EDGES)
    with tilegraph.open_partitioned(tmp_path) as first_graph, ThreadPoolExecutor(1) as pool:
        writes = [pool.submit(lambda edges: write_edges(plan_job(tmp_path), edges), edges)
                  for edges in [OLD_EDGES, NEW_EDGES] * 4]
        while not writes[-1].done():
            assert read_rows(tmp_path) in (sort_rows(OLD_EDGES), sort_rows(NEW_EDGES))
        assert [write.exception() for write in writes] == [None] * 8
        assert not any(path.exists() for path in first_graph.partition_paths)
        assert sort_rows(first_graph.to_arrow()) == sort_rows(OLD_EDGES)


def test_a_directory_with_other_data_is_refused(tmp_path: Path) -> None:
    write_edges(plan_job(tmp_path / "graph"), OLD_EDGES)
    with pytest.raises(tilegraph.InvalidArgumentError, match="it has 'graph'"):
        plan_job(tmp_path)
    (tmp_path / "graph" / "manifest.json").unlink()
    with pytest.raises(tilegraph.InvalidArgumentError, match="no manifest.json"):
        plan_job(tmp_path / "graph", append=True)


def test_file_systems_without_the_guarantees_are_refused(tmp_path: Path) -> None:
    table = tmp_path / "mountinfo"
    table.write_text("1 0 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
                     "2 1 0:2 / /my\\040bucket rw - fuse.s3fs s3fs rw\n"
                     "3 1 0:3 / /nfs rw - nfs4 server:/ rw,local_lock=none\n"
                     "4 3 0:4 / /nfs/local rw - nfs server:/ rw,nolock\n")
    check_file_system(Path("/my bucket2/graph"), table)
    check_file_system(Path("/nfs/graph"), table)
    for path, cause in (("/my bucket/graph", "fuse.s3fs"), ("/nfs/local", "nolock")):
        with pytest.raises(tilegraph.NotSupportedError, match=cause):
            check_file_system(Path(path), table)
    for url in ("s3a://bucket/graph", "hdfs:///graph", "dbfs:/graph", "file://host/graph"):
        with pytest.raises(tilegraph.NotSupportedError, match="POSIX"):
            resolve_path(url)
    assert resolve_path((tmp_path / "a b").as_uri()) == tmp_path / "a b"


HUB_TASK = """
import re, sys
from pathlib import Path
import numpy as np, pyarrow as pa
from partition_support import BARE_SCHEMA, Arcs, Job
from tilegraph.partitioned._build import BuildSettings

def generate_arcs():
    random = np.random.default_rng(1)
    for start in range(0, int(sys.argv[2]), 10_000):
        targets = np.arange(start, start + 10_000)
        sources = random.integers(0, 100_000, 10_000) * (targets % 5 == 0)
        yield Arcs(pa.record_batch({"source": sources, "target": targets}), start % 20_000 > 0, 0)

job = Job.plan(Path(sys.argv[1]), None, BARE_SCHEMA, 1, BuildSettings(int(sys.argv[3])))
job.start()
job.commit([job.run_task(0, generate_arcs())])
print(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1])
"""


def test_a_task_with_a_hub_stays_within_its_memory(tmp_path: Path) -> None:
    # Four of five arcs are the hub's, as with 32 partitions if it has a tenth of all edges.
    is_long = "TILEGRAPH_LONG_TESTS" in os.environ
    arc_count, memory_bytes = (200_000_000, 256 << 20) if is_long else (30_000_000, 32 << 20)
    peak_kibibytes = subprocess.check_output(
        [sys.executable, "-c", HUB_TASK, str(tmp_path), str(arc_count), str(memory_bytes)],
        cwd=Path(__file__).parent)
    print(f"{arc_count} arcs: a peak of {int(peak_kibibytes) >> 10} MiB")
    assert int(peak_kibibytes) << 10 < memory_bytes + (300 << 20)
    with tilegraph.open(next(tmp_path.glob("partition-*")), read_only=True) as db:
        assert db.get_graph("reversed").get_degree(0) >= arc_count * 0.4
