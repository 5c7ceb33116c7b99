"""Plans the shuffle of a write, and builds a partition in each task."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc
from pyspark import TaskContext
from pyspark.sql import types
from pyspark.sql.datasource import DataSourceArrowWriter, WriterCommitMessage
from pyspark.sql.pandas.types import to_arrow_type

from .. import _native
from .._schema import KINDS, GraphSchema, check_choice, get_property_type
from ..errors import InvalidArgumentError
from ..partitioned._build import Arcs, BuildSettings
from ..partitioned._job import Job, TaskResult
from ..partitioned._manifest import Manifest, find_manifest
from ..partitioned._partition import check_is_current
from ._options import Options
from ._worker import reduce_task_overhead

_OPTION_NAMES = (
    "partitions", "kind", "source", "target", "edge_key", "memory_bytes", "reorder", "base_job")

# The columns of the shuffle are source, target, reversed and, with properties, value_hash and
# then the properties.
_FIRST_PROPERTY_INDEX = 4


@dataclass(frozen=True)
class WritePlan:
    job: Job
    input_columns: list[str]
    source_index: int
    target_index: int
    property_indexes: list[int]

    def describe_shuffle(self, fields: types.StructType) -> dict[str, Any]:
        """Returns the SQL expressions with which DefaultSource.java turns edges into arcs."""
        source, target = (f"CAST(c{i} AS BIGINT)" for i in (self.source_index, self.target_index))
        directions = "false" if self.job.schema.kind == "out-only" else "false, true"
        description: dict[str, Any] = {
            "column_names": [f"c{index}" for index in range(len(fields))],
            "expansion": ["*", f"explode(array({directions})) AS reversed"],
            "projection": [f"if(reversed, {target}, {source}) AS source",
                           f"if(reversed, {source}, {target}) AS target", "reversed"],
            "partition_count": self.job.partition_count,
            # With this key, repartition() computes the same hash as find_partition().
            "shuffle_key": "shiftrightunsigned(source, 6)",
        }
        hashed = []
        for index in self.property_indexes:
            # xxhash64() skips nulls, and does not tell -0.0 from 0.0.
            hashed += [f"c{index}", f"c{index} IS NULL"]
            if isinstance(fields[index].dataType, types.FractionalType):
                hashed.append(f"atan2(c{index}, -1) < 0")
        if hashed:
            description["projection"] += [f"xxhash64({', '.join(hashed)}) AS value_hash",
                                          *(f"c{index}" for index in self.property_indexes)]
        # Of two rows for one edge, a load keeps the later. The order makes that the same row in
        # the partitions of both ends.
        if any(self.input_columns[i] != self.job.schema.edge_key for i in self.property_indexes):
            description["order"] = "value_hash"
        return description


def plan_write(values: Mapping[str, str], mode: str, fields: types.StructType) -> WritePlan | None:
    """Returns None if there is nothing to do. mode is the name of one of Spark's SaveModes."""
    options = Options(values, _OPTION_NAMES)
    path = options.get_path()
    base_job = options.get_text("base_job", "")
    base = check_is_current(path, base_job) if base_job else find_manifest(path)
    if base is not None and mode == "Ignore":
        return None
    if base is not None and mode == "ErrorIfExists":
        raise InvalidArgumentError(
            f'{path} has a graph already; use mode("overwrite") or mode("append")')

    source, target = (_find_vertex_column(fields, options, end) for end in ("source", "target"))
    if source == target:
        raise InvalidArgumentError(f"source and target are both column {fields[source].name!r}")
    others = [index for index in range(len(fields)) if index not in (source, target)]
    properties = _infer_properties([fields[index] for index in others])
    if base is not None and mode == "Append":
        _check_can_append(base, options, properties)
        schema, partition_count = base.schema, len(base.directories)
    else:
        schema = GraphSchema(options.get_text("kind", "directed"), "number", properties,
                             options.get_text("edge_key", "") or None)
        check_choice("option kind", schema.kind, KINDS)
        partition_count = options.get_count(
            "partitions",
            len(base.directories) if base else options.get_count("tilegraph.parallelism", 1))
    if schema.edge_key and properties.get(schema.edge_key) not in ("int64", "timestamp"):
        raise InvalidArgumentError(
            f"the edge key {schema.edge_key!r} must be a column of integers or timestamps, but the "
            f"DataFrame has the properties {properties}")
    settings = BuildSettings(
        options.get_count("memory_bytes", BuildSettings.memory_bytes), options.get_flag("reorder"))
    job = Job.plan(path, base, schema, partition_count, settings, keeps_base=mode == "Append")
    return WritePlan(job, fields.names, source, target, others)


def _find_vertex_column(fields: types.StructType, options: Options, end: str) -> int:
    name = options.get_text(end, end)
    indexes = [index for index, each in enumerate(fields.names) if each.lower() == name.lower()]
    if len(indexes) != 1:
        raise InvalidArgumentError(
            f"the DataFrame needs one column {name!r}, but has {fields.names}; the options source "
            "and target name the columns of the vertices")
    data_type = fields[indexes[0]].dataType
    if not isinstance(data_type, types.IntegralType):
        raise InvalidArgumentError(
            f"column {name!r} has the type {data_type.simpleString()}, but the vertices of a "
            "partitioned graph are integers. Cast the column if it holds numbers. If it holds "
            "names, save a table of the distinct names with monotonically_increasing_id(), and "
            "join the edges with that table")
    return indexes[0]


def _infer_properties(fields: list[types.StructField]) -> dict[str, str]:
    properties = {}
    used_names = {"source", "target"}
    for field in fields:
        if field.name.lower() in used_names:
            raise InvalidArgumentError(
                f"the graph would have two columns named {field.name!r}; rename or drop one")
        used_names.add(field.name.lower())
        type_name = None
        if isinstance(field.dataType, types.AtomicType):
            type_name = get_property_type(to_arrow_type(field.dataType))
        if type_name is None:
            raise InvalidArgumentError(
                f"column {field.name!r} has the type {field.dataType.simpleString()}; drop it, or "
                "cast it to boolean, bigint, double, timestamp, string or binary")
        properties[field.name] = type_name
    return properties


def _check_can_append(base: Manifest, options: Options, properties: Mapping[str, str]) -> None:
    stored_options = {"partitions": str(len(base.directories)), "kind": base.schema.kind,
                      "edge_key": base.schema.edge_key or ""}
    for name, stored in stored_options.items():
        if (given := options.get_text(name, stored)) != stored:
            advice = "tilegraph.spark.repack()" if name == "partitions" else "an overwrite"
            raise InvalidArgumentError(
                f"option {name} is {given!r}, but the graph has {stored!r}; {advice} changes that")
    for name, type_name in properties.items():
        if base.schema.properties.get(name) != type_name:
            raise InvalidArgumentError(
                f"column {name!r} of type {type_name} is not among the graph's properties "
                f"{base.schema.properties}; drop or cast it, or overwrite the graph")


@dataclass
class _TaskMessage(WriterCommitMessage):
    result: TaskResult | None  # None if the task had no rows.


class EdgeWriter(DataSourceArrowWriter):
    def __init__(self, plan: WritePlan) -> None:
        self._plan = plan
        plan.job.start()

    def write(self, iterator: Iterator[Any]) -> WriterCommitMessage:
        reduce_task_overhead()
        batches = (batch for batch in iterator if batch.num_rows > 0)
        first_batch = next(batches, None)
        if first_batch is None:
            return _TaskMessage(None)
        self._check_values(first_batch)
        job = self._plan.job
        index = _native.find_partition(first_batch.column(0)[0].as_py(), job.partition_count)
        arcs = (each for batch in itertools.chain([first_batch], batches)
                for each in self._split_directions(batch, index))
        context = TaskContext.get()
        return _TaskMessage(job.run_task(index, arcs, context.cpus() if context else 1))

    def commit(self, messages: list[Any]) -> None:
        self._plan.job.commit(each.result for each in messages if each.result is not None)

    def abort(self, messages: list[Any]) -> None:
        self._plan.job.abort()

    def _split_directions(self, batch: Any, index: int) -> Iterator[Arcs]:
        plan = self._plan
        self._check_values(batch)
        sources = batch.column(0).to_numpy().view(np.uint64)
        if np.any(_native.find_partitions(sources, plan.job.partition_count) != index):
            raise InvalidArgumentError(f"the task of partition {index} has got arcs of another")
        names = ["source", "target", *(plan.input_columns[i] for i in plan.property_indexes)]
        forward, reverse = batch.filter(pc.invert(batch.column(2))), batch.filter(batch.column(2))
        value_hash = [3] if plan.property_indexes else []
        imbalance = (_sum_hashes(forward.select([0, 1, *value_hash]))
                     - _sum_hashes(reverse.select([1, 0, *value_hash])))
        stored = [0, 1, *range(_FIRST_PROPERTY_INDEX, batch.num_columns)]
        if plan.job.schema.kind == "directed":
            yield Arcs(forward.select(stored).rename_columns(names), False, imbalance)
            yield Arcs(reverse.select(stored).rename_columns(names), True, 0)
        else:  # Both directions go into one graph, and must keep their order by value_hash.
            yield Arcs(batch.select(stored).rename_columns(names), False, imbalance)

    def _check_values(self, batch: Any) -> None:
        """The shuffle has lost the row numbers, so an error gives the ends of the edge."""
        plan = self._plan
        sources, targets = batch.columns[:2]
        for ends in (sources, targets):
            if ends.null_count > 0 or ends.to_numpy().min() < 0:
                is_invalid = pc.fill_null(pc.less(ends, 0), True)
                raise InvalidArgumentError(
                    f"{self._describe_first(batch, is_invalid)} has an id that is null or negative")
        for offset, index in enumerate(plan.property_indexes, _FIRST_PROPERTY_INDEX):
            keys = batch.column(offset)
            if plan.input_columns[index] == plan.job.schema.edge_key and keys.null_count > 0:
                raise InvalidArgumentError(f"{self._describe_first(batch, keys.is_null())} has a "
                                           f"null in the edge key {plan.job.schema.edge_key!r}")

    def _describe_first(self, batch: Any, mask: Any) -> str:
        source, target, is_reversed = (each[0].as_py() for each in batch.filter(mask).columns[:3])
        if is_reversed:
            source, target = target, source
        names = self._plan.input_columns
        return (f"the row with {names[self._plan.source_index]} = {source} and "
                f"{names[self._plan.target_index]} = {target}")


def _sum_hashes(batch: Any) -> int:
    """Returns the sum, modulo 2**64, of a hash of each row of int64 columns."""
    hashes = np.zeros(batch.num_rows, np.uint64)
    for column in batch.columns:
        hashes += column.to_numpy().view(np.uint64)
        hashes *= np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(32)
    return int(hashes.sum())
