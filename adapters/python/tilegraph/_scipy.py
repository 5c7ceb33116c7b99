"""Builds SciPy's sparse matrices, with the vertices numbered densely."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ._ids import Ids, find_distinct, find_indexes
from ._schema import get_property_type
from .errors import InvalidArgumentError


def _get_index_type(*counts: int) -> Any:
    # scipy.sparse.csgraph takes only 32-bit indexes.
    return np.int32 if max(counts) < 2**31 else np.int64


def build_from_rows(sources: Ids, offsets: NDArray[np.int64], targets: Ids) -> tuple[Any, Ids]:
    from scipy.sparse import csr_array

    ids = find_distinct(sources, targets)
    index_type = _get_index_type(len(ids), len(targets))
    row_offsets = np.zeros(len(ids) + 1, dtype=index_type)
    row_offsets[find_indexes(sources, ids) + 1] = np.diff(offsets)
    columns = find_indexes(targets, ids).astype(index_type)
    contents = (np.ones(len(targets)), columns, np.cumsum(row_offsets, dtype=index_type))
    return csr_array(contents, shape=(len(ids), len(ids))), ids


def build_from_table(table: Any) -> tuple[Any, Ids]:
    """table has the ids of the sources and of the targets, and the weights."""
    from scipy.sparse import csr_array

    name, weights = table.schema.names[2], table.column(2)
    if get_property_type(weights.type) not in ("bool", "int64", "float64"):
        raise TypeError(f"weight must name a numeric property, but {name!r} is {weights.type}")
    sources, targets = table.column(0).to_numpy(), table.column(1).to_numpy()
    if weights.null_count > 0:
        row = pc.index(weights.is_null(), True).as_py()
        raise InvalidArgumentError(
            f"weight {name!r} is null on the edge from id {sources[row]} to id {targets[row]}")
    if weights.type == pa.bool_():
        weights = weights.cast(pa.int64())
    ids = find_distinct(sources, targets)
    index_type = _get_index_type(len(ids), len(targets))
    cells = tuple(find_indexes(ends, ids).astype(index_type) for ends in (sources, targets))
    return csr_array((weights.to_numpy(), cells), shape=(len(ids), len(ids))), ids
