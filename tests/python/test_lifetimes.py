"""Closed handles, threads, Ctrl-C, forks and the end of the interpreter."""

import gc
import os
import signal
import subprocess
import sys
import textwrap
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import tilegraph


def create_chain(db: tilegraph.Database, length: int) -> tilegraph.Graph:
    graph = db.create_graph("chain", kind="out-only")
    graph.load_edges({"source": np.arange(length), "target": np.arange(length) + 1})
    return graph


def run_script(directory: Path, script: str) -> str:
    result = subprocess.run([sys.executable, "-W", "ignore", "-c", textwrap.dedent(script)],
                            cwd=directory, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def test_a_closed_database_raises_and_its_results_stay_valid(db: tilegraph.Database) -> None:
    graph = create_chain(db, 2000)
    snapshot = db.create_snapshot()
    view, scan, table = snapshot.get_graph("chain"), graph.scan_edges(), graph.to_arrow()
    targets = graph.multi_get_neighbors(range(2000))[1]
    db.close()
    db.close()
    calls: list[Any] = [
        db.list_graphs, db.compact, db.create_snapshot, graph.count_edges, graph.to_scipy,
        graph.get_counters, scan.read_all, lambda: snapshot.get_graph("chain"),
        lambda: view.get_neighbors(1), lambda: graph.add_edge(1, 2), lambda: graph.find_levels(1),
        lambda: graph.load_edges([(1, 2)])]
    for call in calls:
        with pytest.raises(tilegraph.ClosedError):
            call()
    assert targets.tolist() == table["target"].to_pylist() == list(range(1, 2001))


def test_a_graph_keeps_its_database_open_until_it_is_dropped(tmp_path: Path) -> None:
    graph = tilegraph.open(tmp_path, create=True).create_graph("g")
    gc.collect()
    graph.add_edge(1, 2)
    with pytest.raises(tilegraph.Error, match="(?i)lock|open"):
        tilegraph.open(tmp_path)
    del graph
    gc.collect()
    with tilegraph.open(tmp_path) as db:
        assert db.get_graph("g").has_edge(1, 2)


def test_close_ends_the_calls_of_other_threads(db: tilegraph.Database) -> None:
    graph = create_chain(db, 20_000)
    started = threading.Barrier(4)

    def search_until_closed() -> None:
        started.wait()
        while True:
            assert len(graph.find_levels(0)[1]) == 20_001

    with ThreadPoolExecutor(3) as pool:
        futures = [pool.submit(search_until_closed) for _ in range(3)]
        started.wait()
        assert graph.count_edges() == 20_000
        db.close()
    assert [type(future.exception()) for future in futures] == [tilegraph.ClosedError] * 3


def test_a_load_cannot_close_its_own_database(db: tilegraph.Database) -> None:
    def generate_tables() -> Iterator[Any]:
        yield {"source": [1], "target": [2]}
        db.close()

    graph = db.create_graph("g")
    with pytest.raises(tilegraph.BusyError):
        graph.load_edges(generate_tables())
    assert graph.count_edges() == 0


def test_a_search_releases_the_gil_and_stops_on_ctrl_c(db: tilegraph.Database) -> None:
    graph = db.create_graph("chain", kind="out-only", properties={"weight": "int64"})
    vertices = np.arange(1_000_000)
    graph.load_edges({"source": vertices, "target": vertices + 1, "weight": vertices})
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores SIGINT.
    timer = threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT))
    # A search that ran to its end would raise IncompleteError first.
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        graph.find_levels(0, where=("weight", 0, None), max_vertices=len(vertices))
    timer.join()
    assert graph.get_neighbors(5).tolist() == [6]


class StopWork(Exception):
    pass


def stop_work(phase: str, done: int, total: int) -> None:
    raise StopWork(phase)


def generate_edges(count: int) -> Any:
    return np.random.default_rng(1).integers(0, 2**40, (count // 8))[
        np.random.default_rng(2).integers(0, count // 8, (count, 2))]


def test_a_cancelled_compaction_abandons_its_fold(db: tilegraph.Database) -> None:
    graph = db.create_graph("g")
    edge_count = graph.load_edges(generate_edges(1_500_000)).edges
    graph.add_edge(1, 2)
    folds = graph.get_counters()["folds"]
    with pytest.raises(StopWork, match="compaction"):
        db.compact(progress=stop_work)
    assert (graph.get_counters()["folds"], graph.count_edges()) == (folds, edge_count + 1)
    db.compact()
    assert (graph.get_counters()["folds"], graph.count_edges()) == (folds + 1, edge_count + 1)


def test_pack_stops_on_ctrl_c_and_leaves_no_file(db: tilegraph.Database, tmp_path: Path) -> None:
    graph = db.create_graph("g")
    graph.load_edges(generate_edges(1_000_000))
    output_directory = tmp_path / "archives"
    output_directory.mkdir()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        graph.pack(output_directory / "g.tga", method="rec")
    timer.join()
    assert list(output_directory.iterdir()) == []


def test_a_forked_child_can_only_read_a_database_of_its_own(tmp_path: Path) -> None:
    assert run_script(tmp_path, """
        import os, sys, tilegraph
        with tilegraph.open("db", create=True) as db:
            graph = db.create_graph("g")
            graph.load_edges([(1, 2)])
            graph.add_edge(2, 3)
            scan = graph.scan_edges()
            if os.fork() == 0:
                for call in (lambda: graph.add_edge(7, 8), scan.read_all,
                             lambda: tilegraph.open("other", create=True)):
                    try:
                        call()
                    except tilegraph.ForkError:
                        print("refused")
                with tilegraph.open("db", read_only=True) as own:
                    print(own.get_graph("g").find_shortest_path(1, 3))
                sys.exit(3)
            print(os.waitstatus_to_exitcode(os.wait()[1]))
            graph.add_edge(3, 4)
        print(tilegraph.open("db").get_graph("g").count_edges())
        """).split("\n") == ["refused"] * 3 + ["[1, 2, 3]", "3", "3", ""]


def test_the_interpreter_exits_with_open_handles_and_a_daemon_thread(tmp_path: Path) -> None:
    run_script(tmp_path, """
        import contextlib, threading, tilegraph
        db = tilegraph.open("db", create=True)
        graph = db.create_graph("g")
        graph.add_edges([(i, i + 1) for i in range(5000)])
        scan, snapshot, started = graph.scan_edges(), db.create_snapshot(), threading.Event()
        def search():
            with contextlib.suppress(tilegraph.ClosedError):
                while True:
                    graph.find_levels(0)
                    started.set()
        threading.Thread(target=search, daemon=True).start()
        started.wait()
        """)
    with tilegraph.open(tmp_path / "db") as db:
        assert db.get_graph("g").count_edges() == 5000
