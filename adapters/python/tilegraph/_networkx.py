"""Converts edges to and from NetworkX's graphs."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa

from ._schema import GraphSchema, get_property_type
from .errors import InvalidArgumentError


def build_graph(schema: GraphSchema, batches: Iterable[Any]) -> Any:
    import networkx as nx

    if schema.kind == "undirected":
        graph = nx.Graph() if schema.edge_key is None else nx.MultiGraph()
    else:
        graph = nx.DiGraph() if schema.edge_key is None else nx.MultiDiGraph()
    for batch in batches:
        edges = []
        for row in batch.to_pylist():
            identity = [row.pop("source"), row.pop("target")]
            if schema.edge_key is not None:
                identity.append(row[schema.edge_key])
            edges.append((*identity, {k: value for k, value in row.items() if value is not None}))
        graph.add_edges_from(edges)
    return graph


def extract_edges(
    graph: Any, properties: Mapping[str, str] | None, edge_key: str
) -> tuple[GraphSchema, dict[str, list[Any]]]:
    """Returns the schema for a NetworkX graph, and its edges as columns."""
    is_multigraph = graph.is_multigraph()
    edges = list(graph.edges(keys=True, data=True) if is_multigraph else graph.edges(data=True))
    names = properties
    if names is None:
        names = dict.fromkeys((name for edge in edges for name in edge[-1]), "")
    columns = {name: [edge[-1].get(name) for edge in edges] for name in names}
    if is_multigraph:
        keys = [edge[2] for edge in edges]
        if columns.setdefault(edge_key, keys) != keys:
            raise InvalidArgumentError(
                f"the edge attribute {edge_key!r} differs from the keys; pass another edge_key")
    types = {name: (properties or {}).get(name) or _infer_type(name, values)
             for name, values in columns.items()}
    isolated_count = sum(1 for _, degree in graph.degree() if degree == 0)
    if isolated_count > 0:
        warnings.warn(f"{isolated_count} nodes have no edge, and are not stored", stacklevel=3)
    schema = GraphSchema("directed" if graph.is_directed() else "undirected",
                         "name" if isinstance(next(iter(graph), 0), (str, bytes)) else "number",
                         types, edge_key if is_multigraph else None)
    return schema, columns | {"source": [e[0] for e in edges], "target": [e[1] for e in edges]}


def _infer_type(name: str, values: list[Any]) -> str:
    try:
        arrow_type = pa.array(values).type
    except (pa.ArrowException, OverflowError) as error:
        raise TypeError(f"edge attribute {name!r} has no single type: {error}") from error
    type_name = "int64" if arrow_type == pa.null() else get_property_type(arrow_type)
    if type_name is None:
        raise TypeError(f"edge attribute {name!r} has the type {arrow_type}, which no property "
                        "has; pass properties= to leave it out")
    return type_name
