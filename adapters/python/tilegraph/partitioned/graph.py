"""Queries and traversals on a partitioned graph, without Spark."""

from __future__ import annotations

import atexit
import contextlib
import os
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa

from .. import _native
from .._progress import Progress
from .._schema import KINDS, check_choice
from ..errors import BusyError, NotSupportedError
from ..view import Direction, GraphView, Vertex, VertexArray, Where
from ._file_system import resolve_path
from ._manifest import Manifest, read_manifest
from ._partition import FORWARD_GRAPH, REVERSED_GRAPH, Partition

_MAX_OPEN_ATTEMPTS = 10

_open_graphs: weakref.WeakSet[PartitionedGraph] = weakref.WeakSet()


def open_partitioned(
    path: str | os.PathLike[str], *, cache_bytes: int = 256 << 20
) -> PartitionedGraph:
    """Opens the partitioned graph in the directory path. Use it in a with statement, or close() it.

    It is read-only, and keeps the state of this call. The partitions divide cache_bytes evenly.
    """
    directory = resolve_path(path)
    for _ in range(_MAX_OPEN_ATTEMPTS - 1):
        with contextlib.suppress(BusyError):  # A commit has deleted a partition meanwhile.
            return PartitionedGraph(directory, read_manifest(directory), cache_bytes)
    return PartitionedGraph(directory, read_manifest(directory), cache_bytes)


class PartitionedGraph(GraphView):
    """A GraphView that sends each read to the partition of its vertex. Threads may share it."""

    def __init__(self, path: Path, manifest: Manifest, cache_bytes: int) -> None:
        self._directories = [path / name for name in manifest.directories]
        self._partitions: list[Partition] = []
        try:
            for index in range(len(self._directories)):
                self._partitions.append(
                    Partition(path, manifest, index, cache_bytes // len(self._directories)))
        except BaseException:
            self.close()
            raise
        kind_index = KINDS.index(manifest.schema.kind)
        forward, reverse = (
            [each.graphs[name]._native for each in self._partitions if name in each.graphs]
            for name in (FORWARD_GRAPH, REVERSED_GRAPH))
        super().__init__(self._partitions[0].graphs[FORWARD_GRAPH]._connection, str(path),
                         _native.join_partitions(kind_index, forward, reverse))
        self._kind_index = kind_index
        _open_graphs.add(self)

    def __enter__(self) -> PartitionedGraph:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes all partitions. Calls in other threads fail."""
        # Closing the first one waits for the traversals, which read all of them.
        for partition in self._partitions:
            partition.close()

    @property
    def partition_paths(self) -> list[Path]:
        """The directory of each partition, which is an ordinary database."""
        return list(self._directories)

    def find_partition(self, vertex: Vertex) -> int:
        """Returns the index of the partition that has the out-edges and in-edges of vertex."""
        return _native.find_partition(vertex, len(self._partitions))

    def has_edge(self, source: Vertex, target: Vertex) -> bool:
        return self._route(source, "out").has_edge(source, target)

    def get_degree(self, vertex: Vertex, *, direction: Direction = "out") -> int:
        return self._route(vertex, direction).get_degree(vertex)

    def get_neighbors(
        self, vertex: Vertex, *, direction: Direction = "out", limit: int | None = None
    ) -> VertexArray:
        return self._route(vertex, direction).get_neighbors(vertex, limit=limit)

    def get_edges(
        self, vertex: Vertex, *, direction: Direction = "out", neighbor: Vertex | None = None,
        columns: Sequence[str] | None = None, where: Where = None, order_by: str | None = None,
        descending: bool = False, limit: int | None = None,
    ) -> pa.Table:
        table = self._route(vertex, direction).get_edges(
            vertex, neighbor=neighbor, columns=columns, where=where, order_by=order_by,
            descending=descending, limit=limit)
        if direction == "out":
            return table
        return table.select([1, 0, *range(2, table.num_columns)]).rename_columns(table.column_names)

    def count_edges(self) -> int:
        edge_count = 0
        last_edge = None
        for batch in self.scan_edges(columns=[]):
            sources, targets = (column.to_numpy() for column in batch.columns)
            edge_count += int(np.count_nonzero(np.diff(sources) | np.diff(targets)))
            edge_count += last_edge != (sources[0], targets[0])
            last_edge = (sources[-1], targets[-1])
        return edge_count

    def scan_edges(self, *, columns: Sequence[str] | None = None) -> pa.RecordBatchReader:
        """Streams the edges, ascending by partition, source, target and edge key.

        An undirected edge comes once. columns selects among the properties.
        """
        schema = self._get_schema()
        selected = schema.select_columns(columns)
        half = "out" if self.kind == "undirected" else None
        return pa.RecordBatchReader.from_batches(
            schema.make_arrow_schema(selected),
            (batch for partition in self._partitions
             for batch in partition.scan_arcs(FORWARD_GRAPH, selected, half=half)))

    def to_scipy(self, *, weight: str | None = None, progress: Progress = None) -> NoReturn:
        """Raises NotSupportedError. Load scan_edges() into one database, and export that."""
        raise NotSupportedError("a partitioned graph has no to_scipy(); pass its scan_edges() to "
                                "load_edges() of a graph in one database, and export that")

    def _route(self, vertex: Any, direction: Direction) -> GraphView:
        graphs = self._partitions[self.find_partition(vertex)].graphs
        if direction == "out":
            return graphs[FORWARD_GRAPH]
        check_choice("direction", direction, ("out", "in"))
        if self.kind == "out-only":
            raise NotSupportedError("the partitioned graph is out-only, and has no in-edges")
        return graphs[REVERSED_GRAPH if self.kind == "directed" else FORWARD_GRAPH]


# This runs before the handler that closes all databases, in any order.
@atexit.register
def _close_open_graphs() -> None:
    for graph in list(_open_graphs):
        graph.close()
