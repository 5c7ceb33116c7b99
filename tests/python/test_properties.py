"""Edge properties through Arrow."""

from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest

import tilegraph

START = datetime(2020, 1, 1, tzinfo=timezone.utc)


@pytest.fixture
def messages(db: tilegraph.Database) -> tilegraph.Graph:
    graph = db.create_graph("g", properties={"time": "int64", "size": "float64"}, edge_key="time")
    graph.load_edges({"source": [1, 1, 1, 2], "target": [2, 2, 3, 3], "time": [10, 30, 20, 35],
                      "size": [1, 2, 4, 8]})
    return graph


@pytest.mark.parametrize("ids", ["number", "name"])
@pytest.mark.parametrize("method", ["load_edges", "add_edges"])
def test_every_type_survives_with_nulls(db: tilegraph.Database, method: str, ids: str) -> None:
    rows = range(9000)
    values: dict[str, list[Any]] = {
        "bool": [row % 3 == 0 for row in rows],
        "int64": [(row - 4000) * 2**50 for row in rows],
        "float64": [row / 7 for row in rows],
        "timestamp": [START + timedelta(microseconds=row) for row in rows],
        "string": ["é" * (row % 4) for row in rows],
        "bytes": [bytes([row % 256]) for row in rows],
    }
    label: Any = "{:05}".format if ids == "name" else int
    table = pa.table(
        {"source": [label(row // 9) for row in rows], "target": [label(row) for row in rows]}
        | {name: [None if (row + len(name)) % 11 == 0 else column[row] for row in rows]
           for name, column in values.items()}).slice(3)
    graph = db.create_graph("g", ids=ids, properties={name: name for name in values})
    getattr(graph, method)(table.select([0, 1, 7, 6, 5, 4, 3, 2]))
    exported = graph.to_arrow()
    exported.validate(full=True)
    assert exported.sort_by("target").to_pylist() == table.to_pylist()
    assert graph.get_edges(label(5)).to_pylist() == table.slice(42, 9).to_pylist()


def test_get_edges_orders_filters_and_limits(messages: tilegraph.Graph) -> None:
    assert messages.properties == {"time": "int64", "size": "float64"}
    assert messages.edge_key == "time"
    newest = messages.get_edges(1, order_by="time", descending=True, limit=2, columns=["size"])
    assert newest.to_pydict() == {"source": [1, 1], "target": [2, 3], "size": [2.0, 4.0]}
    assert messages.get_edges(1, neighbor=2)["time"].to_pylist() == [10, 30]
    large = messages.get_edges(3, direction="in", where=("size", 5, None))
    assert large["source"].to_pylist() == [2]


def test_traversals_follow_only_matching_edges(messages: tilegraph.Graph) -> None:
    late = ("time", 25, None)
    assert messages.find_shortest_path(1, 3) == [1, 3]
    assert messages.find_shortest_path(1, 3, where=late) == [1, 2, 3]
    assert messages.find_shortest_path(1, 3, where=("time", None, 15)) is None
    assert messages.multi_get_degrees([1], where=("time", 0, 99)).tolist() == [2]
    assert messages.sample_neighbors([1], 5, where=late)[1].tolist() == [2]
    with pytest.raises(ValueError, match="no property 'age'"):
        messages.find_levels(1, where=("age", 1, 2))


def test_a_filter_follows_undirected_edges_in_both_directions(db: tilegraph.Database) -> None:
    graph = db.create_graph("g", kind="undirected", properties={"time": "int64"})
    graph.add_edges({"source": [1, 2, 2], "target": [2, 3, 4], "time": [5, 5, 9]})
    early = ("time", None, 5)
    assert graph.multi_get_neighbors([2], direction="in", where=early)[1].tolist() == [1, 3]
    assert graph.find_shortest_path(1, 3, direction="in", where=early) == [1, 2, 3]


def test_filters_on_every_type(db: tilegraph.Database) -> None:
    bounds: dict[str, tuple[Any, Any]] = {
        "bool": (False, True), "int64": (-1, 0), "float64": (0.5, 1), "string": ("a", "é"),
        "bytes": (b"a", b"\xff"), "timestamp": (START, START + timedelta(microseconds=1))}
    graph = db.create_graph("g", properties={name: name for name in bounds})
    for index in (0, 1):
        graph.add_edge(9, index, **{name: pair[index] for name, pair in bounds.items()})
    for name, (low, high) in bounds.items():
        assert graph.find_neighborhood(9, 1, where=(name, None, low)).tolist() == [0]
        assert graph.find_neighborhood(9, 1, where=(name, high, high)).tolist() == [1]


def test_removes_one_parallel_edge_or_all(messages: tilegraph.Graph) -> None:
    messages.add_edge(1, 2, time=50)
    messages.remove_edge(1, 2, time=10)
    messages.remove_edges(messages.get_edges(1, where=("time", 30, 30)))
    assert messages.get_edges(1, neighbor=2).to_pylist() == [
        {"source": 1, "target": 2, "time": 50, "size": None}]
    messages.remove_edge(1, 2)
    assert not messages.has_edge(1, 2)


@pytest.mark.parametrize("values, error, message", [
    ({"time": [1.5]}, ValueError, "'time'.*1.5"),
    ({"time": ["1"]}, TypeError, "'time' has the type int64"),
    ({"time": [None]}, ValueError, "null at index 0"),
    ({"time": [1], "size": [2**60 + 1]}, ValueError, "'size'"),
    ({"size": [1.0]}, ValueError, "time"),
    ({}, ValueError, "time"),
])
def test_a_value_is_never_changed_to_fit(
    messages: tilegraph.Graph, values: dict[str, Any], error: type[Exception], message: str
) -> None:
    for write in (messages.add_edges, messages.load_edges):
        with pytest.raises(error, match=message):
            write({"source": [7], "target": [8], **values})
    assert not messages.has_edge(7, 8)


def test_pandas_nulls_and_a_new_property(db: tilegraph.Database) -> None:
    graph = db.create_graph("g", properties={"count": "int64"})
    graph.add_property("seen", "timestamp")
    graph.add_edges(pd.DataFrame({"source": [1, 1], "target": [2, 3], "count": [5, None],
                                  "seen": pd.to_datetime(["2020-01-01", None])}))
    graph.add_edges([(1, 2)])
    assert graph.to_arrow(columns=["seen", "count"]).to_pydict() == {
        "source": [1, 1], "target": [2, 3], "seen": [START, None], "count": [5, None]}
    with pytest.raises(ValueError, match="null on the edge from id 1 to id 3"):
        graph.to_scipy(weight="count")


def test_weights_and_multigraphs(messages: tilegraph.Graph, db: tilegraph.Database) -> None:
    matrix, vertices = messages.to_scipy(weight="size")
    assert vertices.tolist() == [1, 2, 3]
    assert matrix.toarray().tolist() == [[0, 3, 4], [0, 0, 8], [0, 0, 0]]
    model = messages.to_networkx()
    assert type(model) is nx.MultiDiGraph and model[1][2][30] == {"time": 30, "size": 2.0}
    assert db.from_networkx("copy", model, edge_key="time").to_arrow() == messages.to_arrow()


def test_an_archive_drops_properties_only_on_request(
    messages: tilegraph.Graph, db: tilegraph.Database, tmp_path: Path
) -> None:
    with pytest.raises(ValueError, match="set drop_properties"):
        messages.pack(tmp_path / "graph.tga")
    messages.pack(tmp_path / "graph.tga", drop_properties=True)
    assert db.unpack("copy", tmp_path / "graph.tga").count_edges() == 3


def test_from_networkx_infers_the_schema(db: tilegraph.Database) -> None:
    model = nx.les_miserables_graph()
    model.add_node("nobody")
    with pytest.warns(UserWarning, match="1 nodes have no edge"):
        graph = db.from_networkx("g", model)
    assert (graph.kind, graph.ids, graph.properties) == ("undirected", "name", {"weight": "int64"})
    matrix, names = graph.to_scipy(weight="weight")
    assert (matrix != nx.to_scipy_sparse_array(model, names.tolist())).nnz == 0
    with pytest.raises(TypeError):
        db.from_networkx("grid", nx.grid_2d_graph(2, 2))
    assert db.list_graphs() == ["g"]
