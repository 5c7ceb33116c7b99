"""The two Python data sources that DefaultSource.java calls."""

import base64
import json
import pickle
from typing import Any

from pyspark.sql import types
from pyspark.sql.datasource import DataSource

from ._read import EdgeReader, plan_read
from ._worker import reduce_task_overhead
from ._write import EdgeWriter, plan_write


class PlanSource(DataSource):
    """Checks the user's options, and returns a plan as the metadata of its only column."""

    @classmethod
    def name(cls) -> str:
        return "tilegraph_plan"

    def schema(self) -> types.StructType:
        reduce_task_overhead()
        mode = self.options["tilegraph.mode"]
        fields = types.StructType.fromJson(json.loads(self.options["tilegraph.input_schema"]))
        metadata = {}
        if mode == "read":
            graph = plan_read(self.options)
            metadata = {"schema": graph.make_spark_schema().json(), "state": _encode_state(graph)}
        elif plan := plan_write(self.options, mode, fields):
            metadata = plan.describe_shuffle(fields) | {"state": _encode_state(plan)}
        return types.StructType([types.StructField("plan", types.LongType(), metadata=metadata)])


class EdgeSource(DataSource):
    """Runs the plan in its option state."""

    @classmethod
    def name(cls) -> str:
        return "tilegraph_edges"

    def reader(self, schema: types.StructType) -> EdgeReader:
        return EdgeReader(self._decode_state(), schema.names, json.loads(self.options["filter"]))

    def writer(self, schema: types.StructType, overwrite: bool) -> EdgeWriter:
        return EdgeWriter(self._decode_state())

    def _decode_state(self) -> Any:
        reduce_task_overhead()
        return pickle.loads(base64.b64decode(self.options["state"]))


def _encode_state(state: object) -> str:
    return base64.b64encode(pickle.dumps(state)).decode()
