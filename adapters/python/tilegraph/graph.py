"""The writes and the maintenance of a graph."""

from __future__ import annotations

import os
import secrets
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from . import _native
from ._progress import Progress, report_progress
from ._schema import ARROW_TYPES, check_choice
from ._tables import read_batches
from .errors import InvalidArgumentError
from .view import GraphView, Vertex

DEFAULT_MEMORY_BYTES = 1 << 30


class LoadSummary(NamedTuple):
    """What a load has done."""

    edges_given: int
    """The rows of the input, repeats included."""

    edges_added: int
    """The distinct edges that were new to the graph."""

    edges: int
    """The edges in the graph now."""

    records: int
    """The same, counting each parallel edge."""


class Graph(GraphView):
    """A graph in its latest state. Get one from Database.create_graph() or get_graph().

    edges is an Arrow table or stream, a pyarrow ParquetFile or Dataset, a pandas DataFrame, a dict
    of columns, an iterable of such tables, a NumPy array of shape (n, 2), or a list of pairs.
    source and target name the columns of the vertices. Every other column must be a property of
    the graph, unless columns lists those to take.
    """

    def load_edges(
        self, edges: Any, *, source: str = "source", target: str = "target",
        columns: Sequence[str] | None = None, memory_bytes: int = DEFAULT_MEMORY_BYTES,
        threads: int = 0, reorder: bool = False, progress: Progress = None,
    ) -> LoadSummary:
        """Streams any number of edges into the graph, all or nothing, and rewrites it compressed.

        What exceeds memory_bytes is sorted on disk. threads=0 uses all cores. reorder spends more
        time for a smaller graph. progress is False, True, or a function of (phase, done, total).
        """
        schema = self._get_schema()
        with report_progress(progress) as on_progress:
            return LoadSummary(*self._connection.native.load(
                schema.make_options(self.name, create=False),
                read_batches(edges, schema, source, target, columns),
                (memory_bytes, threads, bool(reorder)), on_progress))

    def add_edges(
        self, edges: Any, *, source: str = "source", target: str = "target",
        columns: Sequence[str] | None = None, sync: bool = False,
    ) -> None:
        """Adds edges in one atomic write. For millions, load_edges() is faster.

        If the input has properties, a row replaces all values of an edge that exists. sync waits
        until the write is on disk.
        """
        batches = list(read_batches(edges, self._get_schema(), source, target, columns))
        self._write_batches(batches, removes=False, sync=sync)

    def remove_edges(
        self, edges: Any, *, source: str = "source", target: str = "target",
        columns: Sequence[str] | None = None, sync: bool = False,
    ) -> None:
        """Removes edges in one atomic write. One that does not exist is no error.

        Without a column for the edge key, it removes all parallel edges of each pair.
        """
        batches = list(read_batches(edges, self._get_schema(), source, target, columns))
        self._write_batches(batches, removes=True, sync=sync)

    def add_edge(self, source: Vertex, target: Vertex, /, **values: object) -> None:
        """Adds one edge, with the values of its properties as keyword arguments."""
        self._write_edge(source, target, values, removes=False)

    def remove_edge(self, source: Vertex, target: Vertex, /, **key: object) -> None:
        """Removes all edges from source to target, or only the one with the given edge key."""
        if key and list(key) != [self.edge_key]:
            raise InvalidArgumentError(
                f"only the edge key, {self.edge_key!r}, can select an edge, not {list(key)}")
        self._write_edge(source, target, key, removes=True)

    def remove_vertex(self, vertex: Vertex) -> None:
        """Removes every edge at vertex, and its name if it has one. It is not atomic."""
        self._connection.written_names.add(self.name)
        self._native.remove_vertex(vertex)

    def add_property(self, name: str, type: str) -> None:
        """Appends a property, which is null on all existing edges."""
        check_choice("type", type, ARROW_TYPES)
        self._native.add_property(name, type)

    def repack(
        self, *, memory_bytes: int = DEFAULT_MEMORY_BYTES, threads: int = 0, reorder: bool = False,
        progress: Progress = None,
    ) -> None:
        """Rewrites the graph as load_edges() would store it, beside readers and writers."""
        with report_progress(progress) as on_progress:
            self._native.repack((memory_bytes, threads, bool(reorder)), on_progress)

    def pack(
        self, path: str | os.PathLike[str], *, method: str = "triadic",
        memory_bytes: int = DEFAULT_MEMORY_BYTES, drop_properties: bool = False,
        progress: Progress = None,
    ) -> None:
        """Writes an archive to path, whole or not at all. Database.unpack() reads it.

        An archive holds no properties or parallel edges, so a graph with them needs
        drop_properties.
        """
        check_choice("method", method, ("triadic", "ugc", "rec", "bernoulli"))
        temporary_path = f"{os.fspath(path)}.{secrets.token_hex(4)}.tmp"
        with open(temporary_path, "xb") as file, report_progress(progress) as on_progress:
            try:
                self._native.pack(file, method, memory_bytes, bool(drop_properties), on_progress)
                file.flush()
                os.fsync(file.fileno())
                os.replace(temporary_path, path)
            except BaseException:
                os.unlink(temporary_path)
                raise

    def get_counters(self) -> dict[str, Any]:
        """Returns the graph's sizes, folds and cache statistics, and table_bytes on disk."""
        return self._native.get_counters() | {"table_bytes": self._native.get_table_bytes()}

    def _pin_names(self) -> _native.Graph:
        if not self._has_names:
            return self._native
        return self._connection.native.create_snapshot().get_view(self._native)

    def _write_edge(
        self, source: Vertex, target: Vertex, values: dict[str, object], *, removes: bool
    ) -> None:
        if values or self._has_names:
            schema = self._get_schema()
            for name in values:
                schema.get_type(name)
            row = {"source": source, "target": target, **values}
            table = {name: [value] for name, value in row.items()}
            batches = list(read_batches(table, schema, "source", "target", None))
            self._write_batches(batches, removes=removes, sync=False)
        else:
            self._connection.written_names.add(self.name)
            self._native.write_edge(source, target, removes)

    def _write_batches(self, batches: list[Any], *, removes: bool, sync: bool) -> None:
        if not batches:
            return
        for batch in batches:
            if batch.schema != batches[0].schema:
                raise InvalidArgumentError("the tables of one write have different columns: "
                                           f"{batches[0].schema.names} and {batch.schema.names}")
        self._connection.written_names.add(self.name)
        self._native.write_batch(
            batches[0] if len(batches) == 1 else pa.concat_batches(batches), removes, bool(sync))
