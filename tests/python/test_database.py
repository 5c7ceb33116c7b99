"""Graphs, snapshots, archives and progress."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest

import tilegraph


def test_graphs_are_created_found_and_dropped(tmp_path: Path) -> None:
    with pytest.raises(tilegraph.Error, match="missing"):
        tilegraph.open(tmp_path / "missing")
    with tilegraph.open(tmp_path, create=True) as db:
        db.create_graph("a", kind="undirected").add_edge(1, 2)
        dropped = db.create_graph("b")
        db.drop_graph("b")
        with pytest.raises(tilegraph.NotFoundError):
            dropped.get_neighbors(1)
        with pytest.raises(ValueError, match="'a' exists already"):
            db.create_graph("a")
        assert db.create_graph("a", kind="undirected", exist_ok=True).has_edge(2, 1)
        with pytest.raises(tilegraph.NotFoundError, match=r"no graph 'b'; it has \['a'\]"):
            db.get_graph("b")
        with tilegraph.open(tmp_path, read_only=True) as reader:
            assert reader.get_graph("a").find_shortest_path(2, 1) == [2, 1]
            with pytest.raises(tilegraph.NotSupportedError):
                reader.get_graph("a").add_edge(3, 4)


@pytest.mark.parametrize("ids, first, second", [("number", 1, 2), ("name", "ann", "bob")])
def test_a_snapshot_and_a_scan_keep_their_state(
    db: tilegraph.Database, ids: str, first: Any, second: Any
) -> None:
    graph = db.create_graph("g", ids=ids)
    graph.add_edge(first, second)
    scan = graph.scan_edges()
    with db.create_snapshot() as snapshot:
        graph.remove_vertex(second)
        db.compact()
        view = snapshot.get_graph("g")
        assert view.find_shortest_path(first, second) == [first, second]
        assert graph.find_shortest_path(first, second) is None
    assert scan.read_all().to_pylist() == [{"source": first, "target": second}]
    with pytest.raises(tilegraph.ClosedError, match="snapshot"):
        view.get_neighbors(first)


def test_close_folds_many_writes(tmp_path: Path) -> None:
    with tilegraph.open(tmp_path, create=True) as db:
        db.create_graph("g").add_edges({"source": np.arange(9000), "target": np.arange(9000) + 1})
    with tilegraph.open(tmp_path, read_only=True) as db:
        counters = db.get_graph("g").get_counters()
    assert counters["base_arcs"] == 18000 and counters["table_bytes"] > 0


@pytest.mark.parametrize("ids, edges", [("number", [(1, 2), (2, 9)]), ("name", [("a", "b")])])
def test_archives(db: tilegraph.Database, tmp_path: Path, ids: str, edges: Any) -> None:
    graph = db.create_graph("g", kind="undirected", ids=ids)
    graph.add_edges(edges)
    path = tmp_path / "graph.tga"
    graph.pack(path)
    copy = db.unpack("copy", path)
    assert (copy.kind, copy.ids, copy.to_arrow()) == ("undirected", ids, graph.to_arrow())
    path.write_bytes(path.read_bytes()[:-3])
    with pytest.raises(tilegraph.CorruptionError):
        db.unpack("truncated", path)
    with pytest.raises(ValueError):
        graph.pack(tmp_path / "failed.tga", memory_bytes=1)
    assert sorted(db.list_graphs()) == ["copy", "g"]
    assert sorted(file.name for file in tmp_path.iterdir()) == ["db", "graph.tga"]


def test_progress_is_shown_and_can_cancel(
    db: tilegraph.Database, capsys: pytest.CaptureFixture[str]
) -> None:
    graph = db.create_graph("g")
    graph.load_edges([(1, 2)])
    assert capsys.readouterr().err == ""
    graph.load_edges([(2, 3)], progress=True)
    assert "reading: 1" in capsys.readouterr().err

    def cancel_after_reading(phase: str, done: int, total: int) -> None:
        if phase != "reading":
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        graph.load_edges([(3, 4)], progress=cancel_after_reading)
    assert graph.count_edges() == 2
