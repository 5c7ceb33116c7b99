"""Databases and their snapshots."""

from __future__ import annotations

import builtins
import os
import weakref
from collections.abc import Mapping
from typing import Any, NoReturn, cast

from . import _native, _networkx
from ._connection import Connection
from ._progress import Progress, report_progress
from ._schema import GraphSchema
from ._tables import read_batches
from .errors import ClosedError, InvalidArgumentError, NotFoundError
from .graph import DEFAULT_MEMORY_BYTES, Graph
from .view import GraphView


def open(
    path: str | os.PathLike[str], *, create: bool = False, read_only: bool = False,
    cache_bytes: int = 256 << 20, column_family: str | None = None,
) -> Database:
    """Opens the database in the directory path. Use it in a with statement, or close() it.

    create makes it if it is missing. One process at a time may write. read_only works beside that
    writer, and sees the state at the time of this call. column_family is for a host's database
    that has several with graphs.
    """
    return Database(_native.Database(
        os.fsencode(path), bool(create), bool(read_only), cache_bytes, column_family or ""))


class Database:
    """An open database, which holds any number of graphs. Threads may share it."""

    def __init__(self, native: _native.Database) -> None:
        self._native = native
        self._connection = Connection(native)

    def __enter__(self) -> Database:
        return self

    def __exit__(self, exception_type: object, *details: object) -> None:
        if exception_type is not None:
            self._connection.written_names.clear()
        self.close()

    def close(self) -> None:
        """Compresses recent writes if they are many, and closes. Calls in other threads fail."""
        self._connection.close()

    def list_graphs(self) -> list[str]:
        """Returns the names of the graphs."""
        return self._native.list_graphs()

    def create_graph(
        self, name: str, *, kind: str = "directed", ids: str = "number",
        properties: Mapping[str, str] | None = None, edge_key: str | None = None,
        expected_edges: int = 0, exist_ok: bool = False,
    ) -> Graph:
        """Creates an empty graph.

        kind: "directed", "undirected", or "out-only", which is half the size and has no in-edges.
        ids: "number" for integer vertices, or "name" for strings.
        properties: each one's type: "bool", "int64", "float64", "timestamp", "string" or "bytes".
        edge_key: the int64 or timestamp property that distinguishes parallel edges.
        expected_edges: about how many edges it will reach. The default suits up to 10**8.
        exist_ok: returns an existing graph that agrees with the arguments, instead of raising.
        """
        options = GraphSchema(kind, ids, dict(properties or {}), edge_key).make_options(
            name, create=True, expected_edges=expected_edges)
        if not exist_ok:
            self._check_is_new(name)
        return self._make_graph(name, self._native.open_graph(options))

    def get_graph(self, name: str = "default") -> Graph:
        """Returns a graph that exists. The command line calls its graph "default"."""
        try:
            handle = self._native.open_graph(
                _native.GraphOptions(name, False, None, None, [], "", 0))
        except NotFoundError:
            raise NotFoundError(
                f"the database has no graph {name!r}; it has {self.list_graphs()}") from None
        return self._make_graph(name, handle)

    def drop_graph(self, name: str) -> None:
        """Removes a graph atomically. compact() gives its disk space back."""
        self._native.drop_graph(name)
        self._connection.handles.pop(name, None)

    def from_networkx(
        self, name: str, graph: Any, *, properties: Mapping[str, str] | None = None,
        edge_key: str = "key", progress: Progress = None,
    ) -> Graph:
        """Creates a graph from the edges of a NetworkX graph, whose nodes are integers or strings.

        Edge attributes become properties, with inferred types unless properties lists those to
        take. The keys of a multigraph become the property edge_key. Node attributes are not
        stored, and nodes without edges are dropped with a warning.
        """
        self._check_is_new(name)
        schema, table = _networkx.extract_edges(graph, properties, edge_key)
        with report_progress(progress) as on_progress:
            self._native.load(schema.make_options(name, create=True),
                              read_batches(table, schema, "source", "target", None),
                              (DEFAULT_MEMORY_BYTES, 0, False), on_progress)
        return self.get_graph(name)

    def unpack(
        self, name: str, path: str | os.PathLike[str], *, memory_bytes: int = DEFAULT_MEMORY_BYTES,
        progress: Progress = None,
    ) -> Graph:
        """Creates a graph from the archive at path, all or nothing."""
        self._check_is_new(name)
        with builtins.open(path, "rb") as file, report_progress(progress) as on_progress:
            self._native.unpack(name, file, (memory_bytes, 0, False), on_progress)
        return self.get_graph(name)

    def create_snapshot(self) -> Snapshot:
        """Returns the current state of all graphs, for several calls that must agree."""
        return Snapshot(self)

    def compact(self, *, progress: Progress = None) -> None:
        """Compresses all recent writes, and gives back the disk space of what was removed."""
        with report_progress(progress) as on_progress:
            self._native.compact(on_progress)

    def _make_graph(self, name: str, handle: _native.Graph) -> Graph:
        return Graph(self._connection, name, self._connection.handles.setdefault(name, handle))

    def _check_is_new(self, name: str) -> None:
        if name in self.list_graphs():
            raise InvalidArgumentError(f"graph {name!r} exists already; get_graph() returns it")


class _ClosedHandle:
    def __getattr__(self, name: str) -> NoReturn:
        raise ClosedError("the snapshot is closed")


class Snapshot:
    """One state of a database. It keeps old data on disk, so close it or use a with statement."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._native = database._native.create_snapshot()
        self._views: weakref.WeakSet[GraphView] = weakref.WeakSet()

    def __enter__(self) -> Snapshot:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def get_graph(self, name: str = "default") -> GraphView:
        """Returns the graph as it was when the snapshot was created."""
        graph = self._database.get_graph(name)
        view = GraphView(graph._connection, name, self._native.get_view(graph._native))
        self._views.add(view)
        return view

    def close(self) -> None:
        """Releases the snapshot, once the calls and scans that use it have ended."""
        self._native = cast(Any, _ClosedHandle())
        for view in list(self._views):
            view._native = cast(Any, _ClosedHandle())
