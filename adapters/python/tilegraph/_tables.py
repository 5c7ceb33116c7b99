"""Turns the tables that callers pass into the record batches that the extension module takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._ids import to_id_array
from ._schema import ARROW_TYPES, GraphSchema, get_property_type
from .errors import InvalidArgumentError

# Bounds the copies that a load makes, and the time until it notices Ctrl-C.
_MAX_BATCH_ROWS = 1 << 17


def read_batches(
    edges: Any, schema: GraphSchema, source: str, target: str, columns: Sequence[str] | None
) -> Iterator[Any]:
    """Yields batches that are not empty, with the columns source, target and then properties."""
    first_row = 0
    for table in _read_tables(edges, source, target):
        selected = _select_properties(table, schema, source, target, columns)
        row_count = len(table[source])
        for name in (target, *selected):
            if len(table[name]) != row_count:
                raise InvalidArgumentError(
                    f"column {name!r} has {len(table[name])} rows, but {source!r} has {row_count}")
        for start in range(0, row_count, _MAX_BATCH_ROWS):
            rows = slice(start, start + _MAX_BATCH_ROWS)
            arrays = [_cast_ends(table[name][rows], name, schema.ids, first_row + start)
                      for name in (source, target)]
            for name in selected:
                arrays.append(cast_values(table[name][rows], name, schema.get_type(name)))
                if name == schema.edge_key:
                    _check_no_null(arrays[-1], name, first_row + start)
            yield pa.record_batch(arrays, names=["source", "target", *selected])
        first_row += row_count


def _read_tables(edges: Any, source: str, target: str) -> Iterator[dict[str, Any]]:
    """Yields the parts of the input as dicts of columns, which can be sliced by position."""
    if isinstance(edges, Mapping):
        yield {name: _unwrap_series(column) for name, column in edges.items()}
    elif isinstance(edges, (pa.Table, pa.RecordBatch)):
        yield _make_column_dict(edges.schema.names, edges.columns)
    elif hasattr(edges, "iloc") and hasattr(edges, "columns"):  # pandas
        yield _make_column_dict(list(edges.columns), [_unwrap_series(c) for _, c in edges.items()])
    elif isinstance(edges, np.ndarray):
        yield _split_array(edges, source, target)
    elif isinstance(edges, list) and all(isinstance(edge, (tuple, list)) for edge in edges):
        for row, edge in enumerate(edges):
            if len(edge) != 2:
                raise InvalidArgumentError(f"edges has {len(edge)} values at index {row}, not 2")
        yield {source: [edge[0] for edge in edges], target: [edge[1] for edge in edges]}
    else:
        for part in _open_stream(edges):
            if not (isinstance(part, Mapping) or hasattr(part, "columns")):
                raise TypeError(f"an iterable must yield tables, not {type(part).__name__}")
            yield from _read_tables(part, source, target)


def _open_stream(edges: Any) -> Any:
    if hasattr(edges, "iter_batches"):  # pyarrow.parquet.ParquetFile
        edges = edges.iter_batches()
    elif hasattr(edges, "__arrow_c_stream__"):
        edges = pa.RecordBatchReader.from_stream(edges)
    elif hasattr(edges, "to_batches"):  # pyarrow.dataset
        edges = edges.to_batches()
    if isinstance(edges, (str, bytes)) or not isinstance(edges, Iterable):
        raise TypeError("edges must be an Arrow table or stream, a ParquetFile, a DataFrame, a "
                        "dict of columns, a NumPy array or a list of pairs, "
                        f"not {type(edges).__name__}")
    return edges


def _unwrap_series(column: Any) -> Any:
    return column.reset_index(drop=True) if hasattr(column, "iloc") else column


def _make_column_dict(names: Sequence[str], columns: Sequence[Any]) -> dict[str, Any]:
    if len(set(names)) < len(names):
        raise InvalidArgumentError(f"the table has two columns of the same name: {names}")
    return dict(zip(names, columns))


def _split_array(edges: Any, source: str, target: str) -> dict[str, Any]:
    if edges.dtype.names is not None:
        return {name: edges[name] for name in edges.dtype.names}
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise InvalidArgumentError(f"an array of edges must have shape (n, 2), not {edges.shape}")
    return {source: edges[:, 0], target: edges[:, 1]}


def _select_properties(
    table: Mapping[str, Any], schema: GraphSchema, source: str, target: str,
    columns: Sequence[str] | None
) -> list[str]:
    others = [name for name in table if name not in (source, target)]
    selected = others if columns is None else schema.select_columns(columns)
    for name in (source, target, *selected):
        if name not in table:
            raise InvalidArgumentError(f"the table has no column {name!r}; it has {list(table)}. "
                                       "Pass source= and target= to name those of the vertices")
        if isinstance(table[name], (str, bytes)) or not hasattr(table[name], "__getitem__"):
            raise TypeError(f"column {name!r} must be an array, not {type(table[name]).__name__}")
    for name in selected:
        if name not in schema.properties:
            raise InvalidArgumentError(
                f"column {name!r} is not among the graph's properties {list(schema.properties)}. "
                "Call add_property(), or pass columns= to leave it out")
    return selected


def _to_arrow(values: Any, name: str) -> Any:
    try:
        array = values if isinstance(values, (pa.Array, pa.ChunkedArray)) else pa.array(values)
    except (pa.ArrowException, OverflowError) as error:
        raise TypeError(f"column {name!r} has no single Arrow type: {error}") from error
    if pa.types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    return array


def _cast_array(array: Any, arrow_type: Any) -> Any:
    array = array.cast(arrow_type)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _check_no_null(array: Any, name: str, first_row: int) -> None:
    if array.null_count > 0:
        row = first_row + pc.index(array.is_null(), True).as_py()
        raise InvalidArgumentError(f"column {name!r} has a null at index {row}")


def _cast_ends(values: Any, name: str, ids: str, first_row: int) -> Any:
    # Arrow would not infer uint64 from Python's integers.
    has_objects = isinstance(values, (list, tuple)) or getattr(values, "dtype", None) == object
    if ids == "number" and has_objects:
        return pa.array(to_id_array(values, f"column {name!r}", first_row))
    array = _to_arrow(values, name)
    _check_no_null(array, name, first_row)
    value_type = get_property_type(array.type)
    if ids == "name" and value_type in ("string", "bytes"):
        return _cast_array(array, pa.large_binary())
    if ids == "number" and value_type == "int64":
        return pa.array(to_id_array(array.to_numpy(), f"column {name!r}", first_row))
    raise TypeError(f"column {name!r} has the type {array.type}, but a graph with ids={ids!r} "
                    f"takes {'strings' if ids == 'name' else 'integers'}")


def cast_values(values: Any, name: str, type_name: str) -> Any:
    """Returns an Arrow array for a property. A cast that would change a value is refused."""
    array = _to_arrow(values, name)
    given = get_property_type(array.type)
    is_numeric = {given, type_name} == {"int64", "float64"}
    if given != type_name and not is_numeric and array.null_count < len(array):
        raise TypeError(f"property {name!r} has the type {type_name}, but was given {array.type}")
    if array.null_count == len(array):
        return pa.nulls(len(array), ARROW_TYPES[type_name])
    try:
        return _cast_array(array, ARROW_TYPES[type_name])
    except pa.ArrowInvalid as error:
        raise InvalidArgumentError(f"property {name!r} of type {type_name}: {error}") from error


def to_stored_value(value: object, name: str, type_name: str) -> object:
    """Returns value as a bool, an int, a float, bytes or None."""
    stored_type = {"timestamp": pa.int64(), "string": pa.large_binary()}.get(type_name)
    array = cast_values([value], name, type_name)
    return (array if stored_type is None else array.cast(stored_type))[0].as_py()


class _ArrayCapsule:
    def __init__(self, capsule: object, arrow_schema: Any) -> None:
        self._capsules = (arrow_schema.__arrow_c_schema__(), capsule)

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        return self._capsules


def import_batch(capsule: object, arrow_schema: Any) -> Any:
    """Returns the pyarrow.RecordBatch for a result of the extension module."""
    batch = pa.record_batch(_ArrayCapsule(capsule, arrow_schema))
    if arrow_schema.field(0).type == pa.large_string():
        try:
            batch.select([0, 1]).validate(full=True)
        except pa.ArrowInvalid as error:
            raise InvalidArgumentError(f"a vertex's name is not UTF-8: {error}") from error
    return batch
