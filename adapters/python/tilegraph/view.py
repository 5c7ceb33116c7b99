"""The queries and traversals of a graph."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from . import _native, _networkx, _scipy
from ._connection import Connection
from ._ids import Ids, find_indexes, to_id_array
from ._progress import Progress, report_progress
from ._schema import ID_KINDS, KINDS, GraphSchema
from ._tables import import_batch, to_stored_value
from .errors import NotFoundError

Vertex = int | np.integer[Any] | str | bytes
Vertices = Iterable[Any]
VertexArray = NDArray[Any]  # Of uint64, or of str in a graph of names.
VertexLists = tuple[NDArray[np.int64], VertexArray]
Direction = Literal["out", "in"]
Where = tuple[str, Any, Any] | None

# The id of a name that the graph lacks. It has no edges.
_UNKNOWN_NAME = np.uint64(2**64 - 1)


class Subgraph(NamedTuple):
    """A sampled mini-batch."""

    vertices: VertexArray
    """The distinct start vertices in their order, and then those that each hop has reached."""

    edge_index: NDArray[np.int64]
    """Shape (2, m): each edge's source and target, as indexes into vertices."""

    level_offsets: NDArray[np.int64]
    """Hop h first reached vertices[level_offsets[h]:level_offsets[h + 1]]."""


class GraphView:
    """The read-only part of a Graph. Each call sees one state, and threads may share the object.

    Vertices are integers from 0 to 2**64 - 1, or strings if ids is "name". A vertex without edges
    has no neighbours, which is no error. These arguments mean the same in all methods:

    direction: "out" follows edges from their source, and "in" from their target.
    where: (property, low, high) keeps the edges with low <= value <= high. None is no bound.
    max_vertices: raises IncompleteError rather than visit more vertices.
    """

    def __init__(self, connection: Connection, name: str, native: _native.Graph) -> None:
        self._connection = connection
        self._name = name
        self._native = native
        self._kind_index, self._ids_index = native.get_kinds()
        self._has_names = self.ids == "name"

    def __repr__(self) -> str:
        return f"<tilegraph.{type(self).__name__} {self.name!r}, {self.kind}, ids={self.ids!r}>"

    @property
    def name(self) -> str:
        """The graph's name in its database."""
        return self._name

    @property
    def kind(self) -> str:
        """One of "directed", "undirected" and "out-only"."""
        return KINDS[self._kind_index]

    @property
    def ids(self) -> str:
        """Either "number" or "name"."""
        return ID_KINDS[self._ids_index]

    @property
    def properties(self) -> dict[str, str]:
        """The type of each edge property, in their order."""
        return self._native.get_schema()[0]

    @property
    def edge_key(self) -> str | None:
        """The property that distinguishes parallel edges, if the graph has them."""
        return self._native.get_schema()[1] or None

    def has_edge(self, source: Vertex, target: Vertex) -> bool:
        """Returns whether there is an edge from source to target."""
        native = self._pin_names()
        return native.has_edge(self._to_id(native, source), self._to_id(native, target))

    def get_degree(self, vertex: Vertex, *, direction: Direction = "out") -> int:
        """Returns the number of neighbours. Parallel edges and a self-loop count once."""
        native = self._pin_names()
        return native.get_degree(self._to_id(native, vertex), direction)

    def get_neighbors(
        self, vertex: Vertex, *, direction: Direction = "out", limit: int | None = None
    ) -> VertexArray:
        """Returns the first limit neighbours, ascending by id."""
        if not self._has_names:
            return self._native.get_neighbors(vertex, direction, limit)
        native = self._pin_names()
        ids = native.get_neighbors(self._to_id(native, vertex), direction, limit)
        return native.find_names(ids)

    def get_edges(
        self, vertex: Vertex, *, direction: Direction = "out", neighbor: Vertex | None = None,
        columns: Sequence[str] | None = None, where: Where = None, order_by: str | None = None,
        descending: bool = False, limit: int | None = None,
    ) -> pa.Table:
        """Returns the edges of vertex, with the columns source, target and the properties.

        neighbor keeps only the edges to that vertex, and columns only those properties. Without
        order_by, the edges ascend by neighbour and edge key. Nulls come last in both orders.
        """
        native = self._pin_names()
        schema = self._get_schema()
        selected = schema.select_columns(columns)
        arrow_schema = schema.make_arrow_schema(selected)
        capsule = native.get_edges(
            self._to_id(native, vertex), direction,
            None if neighbor is None else self._to_id(native, neighbor), selected,
            self._to_filter(where), order_by or "", bool(descending), limit)
        return pa.Table.from_batches([import_batch(capsule, arrow_schema)])

    def multi_get_neighbors(
        self, vertices: Vertices, *, direction: Direction = "out", limit: int | None = None,
        where: Where = None,
    ) -> VertexLists:
        """Returns (offsets, targets): vertices[i] has targets[offsets[i]:offsets[i + 1]].

        limit applies to each vertex.
        """
        native = self._pin_names()
        offsets, targets = native.read_neighbors(
            self._to_ids(native, vertices), limit, (direction, self._to_filter(where), None, None))
        return offsets, self._from_ids(native, targets)

    def multi_get_degrees(
        self, vertices: Vertices, *, direction: Direction = "out", where: Where = None
    ) -> NDArray[np.int64]:
        """Returns the number of neighbours of each vertex."""
        native = self._pin_names()
        return native.read_degrees(
            self._to_ids(native, vertices), (direction, self._to_filter(where), None, None))

    def sample_neighbors(
        self, vertices: Vertices, fanout: int, *, seed: int | None = None,
        direction: Direction = "out", where: Where = None,
    ) -> VertexLists:
        """Returns (offsets, targets) with fanout neighbours of each vertex, or all if it has fewer.

        The sample is uniform and without replacement. The same seed on the same edges gives the
        same result, and None gives a new one each time.
        """
        native = self._pin_names()
        offsets, targets = native.sample_neighbors(
            self._to_ids(native, vertices), fanout, secrets.randbits(64) if seed is None else seed,
            (direction, self._to_filter(where), None, None))
        return offsets, self._from_ids(native, targets)

    def sample_subgraph(
        self, vertices: Vertices, fanouts: Sequence[int], *, seed: int | None = None,
        direction: Direction = "out", where: Where = None, max_vertices: int | None = None,
    ) -> Subgraph:
        """Samples fanouts[0] neighbours of each vertex, fanouts[1] of each new one, and so on."""
        native = self._pin_names()
        (level_offsets, ids), (offsets, targets) = native.sample_neighborhood(
            self._to_known_ids(native, vertices), fanouts,
            secrets.randbits(64) if seed is None else seed,
            (direction, self._to_filter(where), None, max_vertices))
        expanded = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        ends = [expanded, find_indexes(targets, ids)]
        edge_index = np.stack(ends[::-1] if direction == "in" else ends)
        return Subgraph(self._from_ids(native, ids), edge_index, level_offsets)

    def find_levels(
        self, sources: Vertex | Vertices, *, max_hops: int | None = None,
        direction: Direction = "out", where: Where = None, max_vertices: int | None = None,
    ) -> VertexLists:
        """Searches breadth-first from one vertex or several, and returns (offsets, vertices).

        vertices[offsets[d]:offsets[d + 1]] are those at distance d, in no particular order.
        """
        native = self._pin_names()
        offsets, ids = native.find_levels(
            self._to_known_ids(native, _to_sequence(sources, self._has_names)),
            (direction, self._to_filter(where), max_hops, max_vertices))
        return offsets, self._from_ids(native, ids)

    def find_neighborhood(
        self, sources: Vertex | Vertices, hops: int, *, direction: Direction = "out",
        where: Where = None, max_vertices: int | None = None,
    ) -> VertexArray:
        """Returns the vertices at a distance of 1 to hops from the sources, the nearest first."""
        offsets, vertices = self.find_levels(
            sources, max_hops=hops, direction=direction, where=where, max_vertices=max_vertices)
        return vertices[offsets[1]:] if len(offsets) > 1 else vertices

    def find_shortest_path(
        self, source: Vertex, target: Vertex, *, max_hops: int | None = None,
        direction: Direction = "out", where: Where = None, max_vertices: int | None = None,
    ) -> list[Any] | None:
        """Returns the vertices of a path with the fewest edges, with both ends, or None."""
        native = self._pin_names()
        path = native.find_shortest_path(
            self._to_id(native, source), self._to_id(native, target),
            (direction, self._to_filter(where), max_hops, max_vertices))
        if len(path) == 0 or (self._has_names and path[0] == _UNKNOWN_NAME):
            return None
        vertices: list[Any] = self._from_ids(native, path).tolist()
        return vertices

    def find_common_neighbors(
        self, first: Vertex, second: Vertex, *, direction: Direction = "out", where: Where = None,
        max_vertices: int | None = None,
    ) -> VertexArray:
        """Returns the neighbours of both vertices, ascending by id."""
        native = self._pin_names()
        return self._from_ids(native, native.find_common_neighbors(
            self._to_id(native, first), self._to_id(native, second),
            (direction, self._to_filter(where), None, max_vertices)))

    def count_edges(self) -> int:
        """Scans the graph, and returns the number of edges. Parallel edges count once."""
        return self._native.count_edges()

    def scan_edges(self, *, columns: Sequence[str] | None = None) -> pa.RecordBatchReader:
        """Streams the edges as of this call, ascending by source id, target id and edge key.

        An undirected edge comes once. columns selects among the properties.
        """
        schema = self._get_schema()
        selected = schema.select_columns(columns)
        arrow_schema = schema.make_arrow_schema(selected)
        cursor = self._pin_names().open_cursor(selected, False)
        return pa.RecordBatchReader.from_batches(
            arrow_schema, self._read_cursor(cursor, arrow_schema, with_names=True))

    def to_arrow(
        self, *, columns: Sequence[str] | None = None, progress: Progress = None
    ) -> pa.Table:
        """Returns all of scan_edges() as one table."""
        reader = self.scan_edges(columns=columns)
        return pa.Table.from_batches(_collect_batches(reader, progress), reader.schema)

    def to_scipy(
        self, *, weight: str | None = None, progress: Progress = None
    ) -> tuple[Any, VertexArray]:
        """Returns (matrix, vertices): a scipy.sparse.csr_array, whose index i is vertices[i].

        vertices has those with an edge, ascending by id. An entry is 1.0, or the sum of the
        property weight over the parallel edges. An undirected graph gives a symmetric matrix.
        """
        native = self._pin_names()
        if weight is None:
            with report_progress(progress) as on_progress:
                sources, (offsets, targets) = native.read_all_rows(on_progress)
            matrix, ids = _scipy.build_from_rows(sources, offsets, targets)
        else:
            fields = self._get_schema().make_arrow_schema([weight])
            fields = pa.schema([("source", pa.uint64()), ("target", pa.uint64()), fields.field(2)])
            cursor = native.open_cursor([weight], True)
            batches = self._read_cursor(cursor, fields, with_names=False)
            matrix, ids = _scipy.build_from_table(
                pa.Table.from_batches(_collect_batches(batches, progress), fields))
        return matrix, self._from_ids(native, ids)

    def to_networkx(self, *, columns: Sequence[str] | None = None) -> Any:
        """Returns a NetworkX graph, with the properties that are not null as edge attributes.

        With an edge key it is a multigraph, whose keys are that property's values.
        """
        schema = self._get_schema()
        selected = schema.select_columns(columns)
        if schema.edge_key is not None and schema.edge_key not in selected:
            selected.append(schema.edge_key)
        return _networkx.build_graph(schema, self.scan_edges(columns=selected))

    def _read_cursor(
        self, cursor: _native.Cursor, arrow_schema: Any, *, with_names: bool
    ) -> Iterator[Any]:
        while (capsule := cursor.read_batch(with_names)) is not None:
            yield import_batch(capsule, arrow_schema)

    def _get_schema(self) -> GraphSchema:
        properties, edge_key = self._native.get_schema()
        return GraphSchema(self.kind, self.ids, properties, edge_key or None)

    def _pin_names(self) -> _native.Graph:
        """Returns the graph in a state in which a query and its names agree."""
        return self._native

    def _to_filter(self, where: Where) -> tuple[str, object, object] | None:
        if where is None:
            return None
        if not isinstance(where, (tuple, list)) or len(where) != 3:
            raise TypeError(f"where must be (property, low, high), not {where!r}")
        column, low, high = where
        type_name = self._get_schema().get_type(column)
        return (column, to_stored_value(low, column, type_name),
                to_stored_value(high, column, type_name))

    def _to_id(self, native: _native.Graph, vertex: Vertex) -> object:
        return native.find_ids([vertex])[0] if self._has_names else vertex

    def _to_ids(self, native: _native.Graph, vertices: Vertices) -> Ids:
        return native.find_ids(_to_names(vertices)) if self._has_names else to_id_array(
            vertices, "vertices")

    def _to_known_ids(self, native: _native.Graph, vertices: Vertices) -> Ids:
        if not self._has_names:
            return to_id_array(vertices, "vertices")
        names = _to_names(vertices)
        ids = native.find_ids(names)
        for index in np.flatnonzero(ids == _UNKNOWN_NAME)[:1]:
            raise NotFoundError(f"graph {self.name!r} has no vertex named {names[index]!r}")
        return ids

    def _from_ids(self, native: _native.Graph, ids: Ids) -> VertexArray:
        return native.find_names(ids) if self._has_names else ids


def _to_sequence(sources: Any, has_names: bool) -> Any:
    if type(sources) is int and 0 <= sources < 2**64 and not has_names:
        return np.array((sources,), np.uint64)  # Checking a list takes longer than a small search.
    return [sources] if isinstance(sources, (int, np.generic, str, bytes)) else sources


def _to_names(vertices: Any) -> list[object]:
    if isinstance(vertices, (str, bytes)):
        raise TypeError(f"vertices must be a sequence of names, such as [{vertices!r}]")
    return list(vertices.to_pylist() if hasattr(vertices, "to_pylist") else vertices)


def _collect_batches(batches: Iterable[Any], progress: Progress) -> list[Any]:
    collected = []
    row_count = 0
    with report_progress(progress) as on_progress:
        for batch in batches:
            collected.append(batch)
            row_count += batch.num_rows
            if on_progress is not None and len(collected) % 64 == 1:
                on_progress("scanning", row_count, 0)
    return collected
