"""Loads a stream of arcs into the database of one partition."""

import itertools
import os
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from .. import database
from .._schema import GraphSchema
from .._tables import read_batches
from ._file_system import sync_path
from ._partition import FORWARD_GRAPH, REVERSED_GRAPH, Partition, get_stored_schema


@dataclass(frozen=True)
class BuildSettings:
    memory_bytes: int = 256 << 20
    reorder: bool = False


class Arcs(NamedTuple):
    """Arcs whose sources belong to one partition."""

    batch: Any  # A record batch with source, target and properties.
    is_reversed: bool  # If true, they belong to the graph REVERSED_GRAPH.
    imbalance: int  # Each arc adds a hash of its edge, which the edge's other arc subtracts.


def build_partition(
    directory: Path, schema: GraphSchema, old: Partition | None, arcs: Iterable[Arcs],
    settings: BuildSettings, thread_count: int,
) -> int:
    """Writes the arcs of old and then arcs, syncs the files, and returns the total imbalance."""
    stored_schema = get_stored_schema(schema)
    imbalance = 0

    def load_graph(name: str, batches: Iterable[Any]) -> None:
        old_batches = old.scan_arcs(name, list(schema.properties)) if old else ()
        db._native.load(
            stored_schema.make_options(name, create=True),
            read_batches(itertools.chain(old_batches, batches), schema, "source", "target", None),
            (settings.memory_bytes, thread_count, settings.reorder), None)

    def split_arcs() -> Iterator[Any]:
        nonlocal imbalance
        for each in arcs:
            imbalance += each.imbalance
            if each.is_reversed:
                spool.append(each.batch)
            else:
                yield each.batch

    # The reversed arcs wait on disk, so that each of the two loads has all of memory_bytes.
    with _Spool() as spool, database.open(directory, create=True, cache_bytes=8 << 20) as db:
        load_graph(FORWARD_GRAPH, split_arcs())
        if schema.kind == "directed":
            load_graph(REVERSED_GRAPH, spool.read_batches())
    for path in (*directory.iterdir(), directory):
        sync_path(path)
    return imbalance


class _Spool:
    """Record batches of one schema in a local file without a name, which a kill cannot leave."""

    def __enter__(self) -> "_Spool":
        local_directory = os.environ.get("SPARK_LOCAL_DIRS", "").partition(",")[0]
        self._file = tempfile.TemporaryFile(dir=local_directory or None)
        self._writer: Any = None
        return self

    def __exit__(self, *details: object) -> None:
        self._file.close()

    def append(self, batch: Any) -> None:
        self._writer = self._writer or pa.ipc.new_stream(self._file, batch.schema)
        self._writer.write_batch(batch)

    def read_batches(self) -> Iterator[Any]:
        if self._writer is not None:
            self._writer.close()
            self._file.seek(0)
            yield from pa.ipc.open_stream(self._file)
