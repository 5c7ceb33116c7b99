"""Every kind of input gives the same edges, and a bad one writes none."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet as pq
import pytest

import tilegraph

EDGES = [(1, 2**64 - 1), (2, 3), (2**63, 0)]


def list_edges(graph: tilegraph.GraphView) -> list[tuple[Any, ...]]:
    return [tuple(row.values()) for row in graph.to_arrow().to_pylist()]


@pytest.mark.parametrize("method", ["load_edges", "add_edges"])
def test_every_kind_of_table(db: tilegraph.Database, tmp_path: Path, method: str) -> None:
    array = np.array(EDGES, dtype=np.uint64)
    table = pa.table({"source": array[:, 0], "target": array[:, 1]})
    pq.write_table(table, tmp_path / "edges.parquet", row_group_size=2)
    inputs = [
        EDGES, array, np.asfortranarray(array), table, table.to_reader(2), table.to_batches(1),
        table.select([1, 0]), pa.concat_tables([table, table]).slice(2, 3), table.to_pydict(),
        table.to_pandas().set_axis([7, 5, 6]), table.to_pandas().astype("category"),
        table.to_pandas().astype(object), table.to_pandas().to_records(index=False),
        pq.ParquetFile(tmp_path / "edges.parquet"),
        pyarrow.dataset.dataset(tmp_path / "edges.parquet"),
    ]
    for index, edges in enumerate(inputs):
        graph = db.create_graph(str(index))
        getattr(graph, method)(edges)
        assert list_edges(graph) == EDGES, index


def test_column_names_and_small_types(db: tilegraph.Database) -> None:
    graph = db.create_graph("g")
    table = {"a": np.array([1], np.int8), "b": np.array([2], np.uint16), "note": ["x"]}
    assert graph.load_edges(table, source="a", target="b", columns=[]) == (1, 1, 1, 1)
    assert graph.get_neighbors(np.int8(1)).tolist() == [2]
    assert graph.multi_get_degrees(np.array([1, 0, 2, 0], ">i4")[::2]).tolist() == [1, 0]


@pytest.mark.parametrize("method", ["load_edges", "add_edges"])
@pytest.mark.parametrize("edges, error, message", [
    ({"source": np.array([1, -5]), "target": [2, 3]}, ValueError, "'source' has -5 at index 1"),
    ({"source": [1, 2], "target": [2, 2**64]}, ValueError, "'target' has 1844.* at index 1"),
    ([{"source": [1], "target": [2]}, {"source": [-1], "target": [2]}], ValueError, "index 1"),
    ({"source": np.array([1.0]), "target": [2]}, TypeError, "'source' has the type double"),
    ({"source": [1, 1.5], "target": [2, 3]}, TypeError, "1.5 at index 1"),
    ({"source": [1, True], "target": [2, 3]}, TypeError, "True at index 1"),
    ({"source": pa.array(["1"]), "target": [2]}, TypeError, "ids='number'"),
    ({"source": pa.array([1, None]), "target": [2, 3]}, ValueError, "null at index 1"),
    ({"source": np.ma.masked_equal([1, 2], 2), "target": [2, 3]}, ValueError, "null at index 1"),
    (pd.DataFrame({"source": [1, None], "target": [2, 3]}), ValueError, "null at index 1"),
    ({"source": [1, 2], "target": [2]}, ValueError, "'target' has 1 rows"),
    ({"source": 1, "target": 2}, TypeError, "must be an array"),
    ({"from": [1], "to": [2]}, ValueError, "no column 'source'"),
    ({"source": [1], "target": [2], "time": [3]}, ValueError, "'time' is not among"),
    (np.zeros((2, 3), int), ValueError, r"shape \(n, 2\)"),
    ((np.array([1, 2]), np.array([3, 4])), TypeError, "must yield tables"),
    ([(1, 2, 3)], ValueError, "3 values at index 0"),
    ("edges.csv", TypeError, "not str"),
])
def test_a_bad_table_writes_nothing(
    db: tilegraph.Database, method: str, edges: Any, error: type[Exception], message: str
) -> None:
    graph = db.create_graph("g")
    with pytest.raises(error, match=message):
        getattr(graph, method)(edges)
    assert graph.count_edges() == 0


@pytest.mark.parametrize("vertex, error", [
    (-1, ValueError), (2**64, ValueError), (np.int64(-1), ValueError), (1.0, TypeError),
    (np.float32(1), TypeError), ("1", TypeError), (True, TypeError), (None, TypeError),
])
def test_a_bad_vertex_is_refused(
    db: tilegraph.Database, vertex: Any, error: type[Exception]
) -> None:
    graph = db.create_graph("g")
    for call in (graph.get_neighbors, graph.get_degree, graph.get_edges, graph.remove_vertex,
                 graph.find_levels):
        with pytest.raises(error):
            call(vertex)
    for pair_call in (graph.add_edge, graph.has_edge, graph.find_shortest_path):
        with pytest.raises(error):
            pair_call(1, vertex)
    for vertices in ([vertex], np.array([vertex])):
        with pytest.raises(error, match="vertices"):
            graph.multi_get_neighbors(vertices)
    assert graph.count_edges() == 0


def test_names_keep_their_text(db: tilegraph.Database) -> None:
    graph = db.create_graph("g", ids="name")
    graph.load_edges(pd.DataFrame({"source": pd.Categorical(["007"]), "target": ["a\0\n☃"]}))
    assert list_edges(graph) == [("007", "a\0\n☃")]
    with pytest.raises(TypeError, match="takes strings"):
        graph.add_edges([(7, 8)])
    with pytest.raises(TypeError, match="sequence of names"):
        graph.multi_get_neighbors("007")
    graph.add_edge("x", b"\xff")
    assert graph.get_neighbors(graph.get_neighbors("x")[0], direction="in").tolist() == ["x"]
    with pytest.raises(ValueError, match="not UTF-8"):
        graph.to_arrow()


def test_bad_options_name_the_parameter(db: tilegraph.Database) -> None:
    graph: Any = db.create_graph("g", kind="out-only")
    with pytest.raises(ValueError, match="direction must be 'out' or 'in', not 'both'"):
        graph.get_neighbors(1, direction="both")
    with pytest.raises(ValueError, match="fanout"):
        graph.sample_neighbors([1], -1)
    with pytest.raises(tilegraph.Error, match="out"):
        graph.find_levels(1, direction="in")
    with pytest.raises(ValueError, match="kind must be one of"):
        db.create_graph("h", kind="mixed")
    with pytest.raises(ValueError, match="property 'time'"):
        db.create_graph("h", properties={"time": "int"})
    assert db.list_graphs() == ["g"]
