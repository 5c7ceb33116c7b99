"""Queries and traversals against NetworkX and SciPy, with dense ids, hashed ids and names."""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path
from scipy.stats import chisquare

import tilegraph

LABELS: dict[str, Callable[[int], Any]] = {
    "dense": lambda vertex: vertex,
    "hashed": lambda vertex: vertex * 0x9E3779B97F4A7C15 % 2**64,
    "named": lambda vertex: f"vertex é {vertex}",
}
Pair = tuple[tilegraph.Graph, Any]


@pytest.fixture(params=[(kind, ids) for kind in ("directed", "undirected") for ids in LABELS],
                ids="-".join)
def pair(request: pytest.FixtureRequest, db: tilegraph.Database) -> Pair:
    """A graph with a base and live changes, and the same in NetworkX."""
    kind, ids = request.param
    model = nx.relabel_nodes(
        nx.gnm_random_graph(300, 600, seed=1, directed=kind == "directed"), LABELS[ids])
    edges = list(model.edges)
    graph = db.create_graph("g", kind=kind, ids="name" if ids == "named" else "number")
    graph.load_edges(edges[50:])
    graph.add_edges(edges[:50])
    graph.remove_edges(edges[40:70])
    model.remove_edges_from(edges[40:70])
    model.remove_nodes_from(list(nx.isolates(model)))
    return graph, model


def split_lists(offsets: Any, vertices: Any) -> list[list[Any]]:
    return [part.tolist() for part in np.split(vertices, offsets[1:-1])]


def test_neighbors_and_degrees(pair: Pair) -> None:
    graph, model = pair
    vertices = list(model)
    reverse = model.reverse() if model.is_directed() else model
    direction: Any
    for direction, expected in (("out", model), ("in", reverse)):
        lists = split_lists(*graph.multi_get_neighbors(vertices, direction=direction))
        assert [sorted(row) for row in lists] == [sorted(expected[v]) for v in vertices]
        assert [graph.get_neighbors(v, direction=direction).tolist() for v in vertices] == lists
        limited = graph.multi_get_neighbors(vertices, direction=direction, limit=2)
        assert split_lists(*limited) == [row[:2] for row in lists]
        degrees = graph.multi_get_degrees(vertices, direction=direction).tolist()
        assert degrees == [graph.get_degree(v, direction=direction) for v in vertices]
        assert degrees == [len(row) for row in lists]
    assert graph.count_edges() == model.number_of_edges()
    assert all(graph.has_edge(u, v) == model.has_edge(u, v) for u in vertices[:9] for v in vertices)


def test_searches(pair: Pair) -> None:
    graph, model = pair
    vertices = list(model)
    for source in vertices[:4]:
        levels = split_lists(*graph.find_levels(source))
        assert list(map(set, levels)) == list(map(set, nx.bfs_layers(model, [source])))
        distances = nx.single_source_shortest_path_length(model, source)
        assert sorted(graph.find_neighborhood(source, 2)) == sorted(
            vertex for vertex, distance in distances.items() if 1 <= distance <= 2)
        for target in vertices:
            path = graph.find_shortest_path(source, target)
            assert (None if path is None else len(path) - 1) == distances.get(target)
            assert path is None or (nx.is_path(model, path) and path[0] == source
                                    and path[-1] == target)
            assert set(graph.find_common_neighbors(source, target)) == (
                set(model[source]) & set(model[target]))
    with pytest.raises(tilegraph.IncompleteError, match="max_vertices = 10"):
        graph.find_levels(vertices[:5], max_vertices=10)


def test_exports(pair: Pair, db: tilegraph.Database) -> None:
    graph, model = pair
    matrix, vertices = graph.to_scipy()
    assert sorted(vertices) == sorted(model)
    assert (matrix != nx.to_scipy_sparse_array(model, vertices.tolist())).nnz == 0
    distances = shortest_path(matrix, indices=0, unweighted=True)
    assert list(map(set, split_lists(*graph.find_levels(vertices[0])))) == [
        set(vertices[distances == d]) for d in np.unique(distances[np.isfinite(distances)])]
    for exported in (graph.to_networkx(), db.from_networkx("copy", model).to_networkx()):
        assert type(exported) is type(model) and nx.utils.graphs_equal(exported, model)


def test_a_subgraph_has_edges_of_the_graph(pair: Pair) -> None:
    graph, model = pair
    start = list(model)[:20]
    direction: Any
    for direction in ("out", "in"):
        sample = graph.sample_subgraph(start, [2, 1], seed=5, direction=direction)
        assert sample.vertices[:sample.level_offsets[1]].tolist() == start
        assert len(set(sample.vertices)) == len(sample.vertices) == sample.level_offsets[3]
        assert all(model.has_edge(*edge) for edge in sample.vertices[sample.edge_index].T.tolist())
        expanded = sample.vertices[:sample.level_offsets[2]]
        fanouts = np.repeat([2, 1], np.diff(sample.level_offsets[:3]))
        counts = np.bincount(sample.edge_index[int(direction == "in")], minlength=len(expanded))
        assert counts.tolist() == np.minimum(
            graph.multi_get_degrees(expanded, direction=direction), fanouts).tolist()


def test_samples_are_uniform_and_follow_the_seed(db: tilegraph.Database) -> None:
    graph = db.create_graph("g")
    graph.add_edges({"source": [0] * 50, "target": range(50)})
    offsets, targets = graph.sample_neighbors([0] * 4000, fanout=5, seed=1)
    assert offsets.tolist() == list(range(0, 20001, 5))
    assert all(len(set(row)) == 5 for row in targets.reshape(-1, 5))
    assert chisquare(np.bincount(targets.astype(int), minlength=50)).pvalue > 0.001
    graph.repack()
    assert np.array_equal(graph.sample_neighbors([0] * 4000, 5, seed=1)[1], targets)
    assert not np.array_equal(graph.sample_neighbors([0] * 4000, 5, seed=2)[1], targets)
    assert len({graph.sample_neighbors([0] * 40, 5)[1].tobytes() for _ in range(2)}) == 2


def test_an_unknown_name_has_no_edges(db: tilegraph.Database) -> None:
    graph = db.create_graph("g", ids="name")
    graph.add_edge("ann", "bob")
    assert graph.get_neighbors("cy").tolist() == [] and not graph.has_edge("cy", "dee")
    assert graph.multi_get_degrees(np.array(["cy", "ann"])).tolist() == [0, 1]
    assert graph.find_shortest_path("cy", "dee") is None
    graph.remove_edge("cy", "dee")
    with pytest.raises(tilegraph.NotFoundError, match="'cy'"):
        graph.find_levels(["ann", "cy"])
    graph.remove_vertex("bob")
    assert graph.count_edges() == 0


def test_an_empty_graph_gives_empty_results(db: tilegraph.Database) -> None:
    graph = db.create_graph("g", properties={"weight": "float64"})
    assert graph.load_edges([]).edges == 0
    assert graph.to_scipy()[0].shape == graph.to_scipy(weight="weight")[0].shape == (0, 0)
    assert graph.to_arrow().num_rows == graph.get_edges(1).num_rows == 0
    assert graph.multi_get_neighbors([])[0].tolist() == [0]
    assert graph.find_neighborhood([], 2).tolist() == []
    assert graph.sample_subgraph([], [2]).edge_index.shape == (2, 0)
