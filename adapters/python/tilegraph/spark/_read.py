"""Reads the partitions of a graph as Arrow batches."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyspark.sql import types
from pyspark.sql.datasource import DataSourceReader, InputPartition

from .. import _native
from .._ids import to_id_array
from ..errors import InvalidArgumentError
from ..partitioned._manifest import Manifest, read_manifest
from ..partitioned._partition import (
    FORWARD_GRAPH,
    REVERSED_GRAPH,
    Partition,
    Selection,
    check_partition_exists,
)
from ._filters import select_vertices
from ._options import Options
from ._worker import reduce_task_overhead

_SPARK_TYPES = {
    "bool": types.BooleanType(),
    "int64": types.LongType(),
    "float64": types.DoubleType(),
    "timestamp": types.TimestampType(),
    "string": types.StringType(),
    "bytes": types.BinaryType(),
}

# Spark's Arrow types have 32-bit offsets, and its integers are signed.
_ARROW_CASTS = {pa.large_string(): pa.string(), pa.large_binary(): pa.binary(),
                pa.uint64(): pa.int64()}


@dataclass(frozen=True)
class LoadedGraph:
    """The state that all queries of one DataFrame read."""

    path: Path
    manifest: Manifest
    both_arcs: bool
    parallelism: int

    def make_spark_schema(self) -> types.StructType:
        schema = self.manifest.schema
        return types.StructType(
            [types.StructField(name, types.LongType(), False) for name in ("source", "target")]
            + [types.StructField(name, _SPARK_TYPES[type_name])
               for name, type_name in schema.properties.items()])


def plan_read(values: Mapping[str, str]) -> LoadedGraph:
    options = Options(values, ("both_arcs",))
    path = options.get_path()
    manifest = read_manifest(path)
    both_arcs = options.get_flag("both_arcs")
    if both_arcs and manifest.schema.kind != "undirected":
        raise InvalidArgumentError(
            f"option both_arcs needs an undirected graph, but {path} is {manifest.schema.kind}")
    for index in range(len(manifest.directories)):
        check_partition_exists(path, manifest, index)
    return LoadedGraph(path, manifest, both_arcs, options.get_count("tilegraph.parallelism", 1))


class EdgeReader(DataSourceReader):
    """One scan. The value of an InputPartition is a list of (partition index, Selection)."""

    def __init__(self, graph: LoadedGraph, columns: list[str], condition: Any) -> None:
        self._graph = graph
        self._columns = columns
        sources, targets = (select_vertices(condition, name) for name in ("source", "target"))
        self._is_by_target = (graph.manifest.schema.kind != "out-only"
                              and _estimate_size(targets) < _estimate_size(sources))
        self._selection = targets if self._is_by_target else sources

    def partitions(self) -> list[InputPartition]:
        partition_count = len(self._graph.manifest.directories)
        vertices = self._selection.list_vertices()
        if vertices is None:
            return [InputPartition([(index, self._selection)]) for index in range(partition_count)]
        groups: dict[int, list[int]] = {}
        indexes = _native.find_partitions(to_id_array(vertices, "vertices"), partition_count)
        for index, vertex in zip(indexes.tolist(), vertices):
            groups.setdefault(index, []).append(vertex)
        scans = [(index, Selection(vertices=frozenset(group))) for index, group in groups.items()]
        # Starting a task costs more than its lookups, so no core gets more than one.
        task_count = max(1, min(len(scans), self._graph.parallelism))
        return [InputPartition(scans[task::task_count]) for task in range(task_count)]

    def read(self, partition: InputPartition) -> Iterator[Any]:
        reduce_task_overhead()
        graph = self._graph
        schema = graph.manifest.schema
        is_reversed = self._is_by_target and schema.kind == "directed"
        half = None
        if schema.kind == "undirected" and not graph.both_arcs:
            half = "in" if self._is_by_target else "out"
        properties = [name for name in self._columns if name in schema.properties]
        names = (["target", "source"] if self._is_by_target else ["source", "target"]) + properties
        indexes = [names.index(name) for name in self._columns]
        for index, selection in partition.value:
            with contextlib.closing(Partition(graph.path, graph.manifest, index)) as opened:
                for batch in opened.scan_arcs(
                        REVERSED_GRAPH if is_reversed else FORWARD_GRAPH, properties, selection,
                        half):
                    arrays = [batch.column(column_index) for column_index in indexes]
                    yield pa.RecordBatch.from_arrays(
                        [array.cast(_ARROW_CASTS.get(array.type, array.type)) for array in arrays],
                        self._columns)


def _estimate_size(selection: Selection) -> tuple[bool, int]:
    """Returns a sort key. Lists come first, because they need only some of the partitions."""
    if selection.vertices is not None:
        return False, len(selection.vertices)
    return True, selection.last - selection.first
