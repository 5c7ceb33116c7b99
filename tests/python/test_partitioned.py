"""Reads of partitioned graphs without Spark."""

import datetime
import json
import random
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pytest

import tilegraph
from partition_support import make_path_edges, plan_job, read_rows, sort_rows, write_edges
from tilegraph import _native
from tilegraph._schema import GraphSchema
from tilegraph.partitioned._manifest import read_manifest
from tilegraph.partitioned._partition import Partition, Selection
from tilegraph.spark._filters import select_vertices

GOLDEN = Path(__file__).parent / "golden" / "partitions1"


@pytest.mark.parametrize("kind", ["directed", "undirected", "out-only"])
def test_every_read_agrees_with_one_database(
    db: tilegraph.Database, tmp_path: Path, kind: str
) -> None:
    ends = (np.random.default_rng(1).random((2, 3000)) ** 2 * 600).astype(np.int64) << 30
    edges = pa.table({"source": ends[0], "target": ends[1], "time": np.arange(3000),
                      "label": [None if i % 7 == 0 else f"é{i % 5}" for i in range(3000)]})
    schema = GraphSchema(kind, "number", {"time": "int64", "label": "string"}, "time")
    write_edges(plan_job(tmp_path / "graph", schema, 5), edges)
    whole = db.create_graph("whole", kind=kind, properties=schema.properties, edge_key="time")
    whole.load_edges(edges)
    vertices = [int(vertex) for vertex in ends[0, :40]] + [0, 0, 7]

    def run_reads(graph: tilegraph.GraphView, **scope: Any) -> list[Any]:
        results: list[Any] = [
            *graph.multi_get_neighbors(vertices, limit=9, **scope),
            graph.multi_get_degrees(vertices, **scope),
            *graph.sample_neighbors(vertices, 3, seed=1, **scope),
            *graph.sample_subgraph(vertices, [4, 2], seed=2, **scope),
            np.sort(graph.find_neighborhood(vertices[0], 3, **scope)),
        ]
        for first, second in zip(vertices, vertices[1:]):
            results += [graph.get_neighbors(first, direction=scope["direction"]),
                        graph.get_degree(first, direction=scope["direction"]),
                        graph.has_edge(first, second),
                        graph.get_edges(first, order_by="time", limit=4, **scope).to_pylist(),
                        graph.find_common_neighbors(first, second, **scope),
                        graph.find_shortest_path(first, second, **scope)]
        return [np.asarray(result).tolist() for result in results]

    with tilegraph.open_partitioned(tmp_path / "graph") as graph:
        assert (graph.kind, graph.properties, graph.edge_key) == (kind, schema.properties, "time")
        assert graph.count_edges() == whole.count_edges()
        assert sort_rows(graph.to_arrow()) == sort_rows(whole.to_arrow())
        for direction in ("out",) if kind == "out-only" else ("out", "in"):
            for where in (None, ("time", 500, 2500)):
                assert run_reads(graph, direction=direction, where=where) == run_reads(
                    whole, direction=direction, where=where)
        if kind == "out-only":
            with pytest.raises(tilegraph.NotSupportedError, match="out-only"):
                graph.get_neighbors(0, direction="in")
            with pytest.raises(tilegraph.NotSupportedError, match="out-only"):
                graph.find_levels(0, direction="in")
    with pytest.raises(tilegraph.ClosedError):
        graph.find_levels(0)


def test_a_selection_streams_a_hub_in_bounded_batches(tmp_path: Path) -> None:
    edges = pa.table({"source": np.repeat([4, 50_000, 70_000], [2, 100_000, 3]),
                      "target": np.arange(100_005)})
    write_edges(plan_job(tmp_path, partition_count=1), edges)
    partition = Partition(tmp_path, read_manifest(tmp_path), 0)
    expected = sort_rows(edges)[2:-3]
    for selection in (Selection(5, 69_999), Selection(5, vertices=frozenset([4, 9, 50_000]))):
        batches = list(partition.scan_arcs("default", [], selection))
        assert max(batch.num_rows for batch in batches) < 50_000
        assert sort_rows(pa.Table.from_batches(batches)) == expected
        lower_half = pa.Table.from_batches(partition.scan_arcs("default", [], selection, "in"))
        assert sort_rows(lower_half) == [row for row in expected if row[0] >= row[1]]


def test_a_filter_selects_every_vertex_that_can_match() -> None:
    generator = random.Random(1)

    def make_filter(depth: int) -> Any:
        operator = generator.choice(["in", "<", "<=", ">", ">=", None] + ["and", "or"] * depth)
        if operator in ("and", "or"):
            return [operator, make_filter(depth - 1), make_filter(depth - 1)]
        values = generator.sample(range(-2, 10), 3 if operator == "in" else 1)
        return operator and [operator, generator.choice(["source", "source", "target"]), *values]

    def can_match(condition: Any, source: int) -> bool:
        if condition is None or condition[1] == "target":
            return True
        operator, *operands = condition
        if operator in ("and", "or"):
            return (all if operator == "and" else any)(can_match(each, source) for each in operands)
        bound = operands[1]
        return bool({"in": source in operands[1:], "<": source < bound, "<=": source <= bound,
                     ">": source > bound, ">=": source >= bound}[operator])

    for _ in range(3000):
        condition = make_filter(3)
        selection = select_vertices(condition, "source")
        listed = selection.list_vertices()
        selected = range(selection.first, min(selection.last, 11) + 1) if listed is None else listed
        assert min(selection.first, selection.last, *selected) >= 0, condition
        expected = {source for source in range(12) if can_match(condition, source)}
        assert set(selected) == expected or ("or" in str(condition) and set(selected) > expected)


def test_the_hash_has_its_documented_values() -> None:
    assert [_native.find_partition(vertex, 1000) for vertex in (0, 63, 64, 10**6, 2**63 - 1)] == [
        805, 805, 669, 824, 7]


def test_the_golden_graph_opens() -> None:
    start = datetime.datetime(2020, 1, 1, tzinfo=datetime.timezone.utc)
    expected = [(i % 20 * 50, i % 20 * 350 % 1000 + 2**40, start + datetime.timedelta(seconds=i),
                 i / 4) for i in range(60)]
    assert read_rows(GOLDEN) == sorted(expected)
    with tilegraph.open_partitioned(GOLDEN) as graph:
        assert (graph.kind, graph.edge_key) == ("directed", "time")
        for index, path in enumerate(graph.partition_paths):
            with tilegraph.open(path, read_only=True) as db:
                for name in ("default", "reversed"):
                    sources = db.get_graph(name).to_arrow()["source"].to_pylist()
                    assert set(map(graph.find_partition, sources)) == {index}


def test_a_missing_or_damaged_partition_is_named(tmp_path: Path) -> None:
    write_edges(plan_job(tmp_path), make_path_edges(0, 100))
    directory = tmp_path / read_manifest(tmp_path).directories[1]
    next(directory.glob("*.sst")).unlink()
    with pytest.raises(tilegraph.Error, match=f"partition 1, {directory}"):
        tilegraph.open_partitioned(tmp_path)
    shutil.rmtree(directory)
    with pytest.raises(tilegraph.NotFoundError, match=f"partition 1 of 3 is missing: {directory}"):
        tilegraph.open_partitioned(tmp_path)
    with pytest.raises(tilegraph.NotFoundError, match="partition 1 of 3 is missing"):
        plan_job(tmp_path, append=True)


@pytest.mark.parametrize("change, error_type, message", [
    ({"version": 2}, tilegraph.NotSupportedError, "version 2"),
    ({"hash": "crc"}, tilegraph.NotSupportedError, "hash 'crc'"),
    ({"kind": "mixed"}, tilegraph.CorruptionError, "kind must be"),
    ({"partition_count": 3}, tilegraph.CorruptionError, "partition_count is 3"),
    ({"partitions": ["..", "x"]}, tilegraph.CorruptionError, "partition 0 has the directory"),
    ({"properties": [{}]}, tilegraph.CorruptionError, "lacks the field 'name'"),
    ({"edge_key": None}, tilegraph.CorruptionError, "partition 0.*but the manifest has"),
])
def test_a_bad_manifest_is_refused(
    tmp_path: Path, change: dict[str, Any], error_type: type[Exception], message: str
) -> None:
    file = shutil.copytree(GOLDEN, tmp_path / "graph") / "manifest.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    with pytest.raises(error_type, match=message):
        tilegraph.open_partitioned(file.parent)
