"""The words for a graph's kind, ids and property types, and their Arrow types."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from . import _native
from .errors import InvalidArgumentError

# In the order of the C++ enums.
KINDS = ("directed", "out-only", "undirected")
ID_KINDS = ("number", "name")

ARROW_TYPES = {
    "bool": pa.bool_(),
    "int64": pa.int64(),
    "float64": pa.float64(),
    "timestamp": pa.timestamp("us", "UTC"),
    "string": pa.large_string(),
    "bytes": pa.large_binary(),
}


def check_choice(parameter: str, value: object, choices: Iterable[str]) -> None:
    if value not in tuple(choices):
        raise InvalidArgumentError(f"{parameter} must be one of {list(choices)}, not {value!r}")


def get_property_type(arrow_type: Any) -> str | None:
    """Returns the property type that holds values of arrow_type, or None if there is none."""
    if pa.types.is_dictionary(arrow_type):
        return get_property_type(arrow_type.value_type)
    if pa.types.is_boolean(arrow_type):
        return "bool"
    if pa.types.is_integer(arrow_type):
        return "int64"
    if pa.types.is_floating(arrow_type):
        return "float64"
    if pa.types.is_timestamp(arrow_type) or pa.types.is_date(arrow_type):
        return "timestamp"
    if arrow_type in (pa.string(), pa.large_string(), pa.string_view()):
        return "string"
    is_binary = arrow_type in (pa.binary(), pa.large_binary(), pa.binary_view())
    return "bytes" if is_binary or pa.types.is_fixed_size_binary(arrow_type) else None


@dataclass(frozen=True)
class GraphSchema:
    kind: str
    ids: str
    properties: Mapping[str, str]
    edge_key: str | None

    def make_options(
        self, name: str, *, create: bool, expected_edges: int = 0
    ) -> _native.GraphOptions:
        check_choice("kind", self.kind, KINDS)
        check_choice("ids", self.ids, ID_KINDS)
        for column, type_name in self.properties.items():
            check_choice(f"the type of property {column!r}", type_name, ARROW_TYPES)
        return _native.GraphOptions(
            name, create, KINDS.index(self.kind), ID_KINDS.index(self.ids),
            list(self.properties.items()), self.edge_key or "", expected_edges)

    def get_type(self, column: str) -> str:
        if column not in self.properties:
            raise InvalidArgumentError(
                f"the graph has no property {column!r}; it has {list(self.properties)}")
        return self.properties[column]

    def select_columns(self, columns: Sequence[str] | None) -> list[str]:
        if isinstance(columns, str):
            raise TypeError(f"columns must be a list of names, such as [{columns!r}]")
        return list(self.properties if columns is None else columns)

    def make_arrow_schema(self, columns: Iterable[str]) -> Any:
        id_type = pa.large_string() if self.ids == "name" else pa.uint64()
        return pa.schema([("source", id_type), ("target", id_type)]
                         + [(column, ARROW_TYPES[self.get_type(column)]) for column in columns])
