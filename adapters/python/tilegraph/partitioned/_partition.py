"""Opens and scans one partition."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import database
from .._schema import GraphSchema
from .._tables import import_batch
from ..errors import BusyError, CorruptionError, Error, NotFoundError
from ..view import GraphView
from ._manifest import Manifest, find_manifest

# The command line opens the graph "default" unless it is given another.
FORWARD_GRAPH = "default"
REVERSED_GRAPH = "reversed"

# A scan reads each tile once, so the cache only has to hold pieces of the numbering.
SCAN_CACHE_BYTES = 64 << 20


@dataclass(frozen=True)
class Selection:
    """The vertices from first to last, both included, or only those of them in vertices."""

    first: int = 0
    last: int = 2**64 - 1
    vertices: frozenset[int] | None = None

    def list_vertices(self) -> list[int] | None:
        if self.vertices is None:
            return None
        return sorted(vertex for vertex in self.vertices if self.first <= vertex <= self.last)


def list_graph_names(schema: GraphSchema) -> list[str]:
    return [FORWARD_GRAPH, REVERSED_GRAPH] if schema.kind == "directed" else [FORWARD_GRAPH]


def get_stored_schema(schema: GraphSchema) -> GraphSchema:
    return replace(schema, kind="out-only")


def check_is_current(path: Path, job_id: str) -> Manifest:
    """Returns the manifest, and raises BusyError if it is no longer that of job_id."""
    manifest = find_manifest(path)
    if manifest is None:
        raise NotFoundError(f"{path} has no manifest now, or is not mounted on this machine")
    if manifest.job_id != job_id:
        raise BusyError(f"job {manifest.job_id} has replaced the graph at {path} since it was "
                        f"loaded from job {job_id}; load it again")
    return manifest


def check_partition_exists(path: Path, manifest: Manifest, index: int) -> None:
    directory = path / manifest.directories[index]
    # RocksDB may create the directory again when it fails to open it.
    if not (directory / "CURRENT").exists():
        check_is_current(path, manifest.job_id)
        raise NotFoundError(
            f"partition {index} of {len(manifest.directories)} is missing: {directory}")


class Partition:
    """A partition, open for reading. It holds its files open, so a later commit does not matter."""

    def __init__(
        self, path: Path, manifest: Manifest, index: int, cache_bytes: int = SCAN_CACHE_BYTES
    ) -> None:
        self._schema = manifest.schema
        self._description = f"partition {index}, {path / manifest.directories[index]}"
        with contextlib.ExitStack() as cleanup:
            try:
                with self._add_error_context():
                    self._database = cleanup.enter_context(database.open(
                        path / manifest.directories[index], read_only=True,
                        cache_bytes=cache_bytes))
                    self.graphs: dict[str, GraphView] = {
                        name: self._open_graph(name) for name in list_graph_names(self._schema)}
            finally:
                # A commit renames a directory before it deletes any file. So if the partition is
                # still there, the open has seen all of them.
                check_partition_exists(path, manifest, index)
            cleanup.pop_all()

    def close(self) -> None:
        self._database.close()

    def scan_arcs(
        self, graph_name: str, columns: Sequence[str], sources: Selection = Selection(),
        half: str | None = None,
    ) -> Iterator[Any]:
        """Yields record batches of stored arcs, ascending.

        half="out" keeps only the arcs with source <= target, and "in" those with source >= target.
        """
        arrow_schema = self._schema.make_arrow_schema(columns)
        with self._add_error_context():
            cursor = self.graphs[graph_name]._native.open_selection_cursor(
                list(columns), sources.first, sources.last, sources.list_vertices(), half)
            while (capsule := cursor.read_batch(False)) is not None:
                yield import_batch(capsule, arrow_schema)

    def _open_graph(self, name: str) -> GraphView:
        graph = self._database.get_graph(name)
        actual, expected = graph._get_schema(), get_stored_schema(self._schema)
        if actual != expected:
            raise CorruptionError(f"graph {name!r} has {actual}, but the manifest has {expected}")
        return graph

    @contextlib.contextmanager
    def _add_error_context(self) -> Iterator[None]:
        try:
            yield
        except Error as error:
            raise type(error)(f"{self._description}: {error}") from None
