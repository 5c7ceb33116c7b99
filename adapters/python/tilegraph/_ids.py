"""Arrays of vertex numbers."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .errors import InvalidArgumentError

Ids = NDArray[np.uint64]

_ID_TYPE = np.dtype(np.uint64)

# An array that is indexed by id beats a hash table, up to this many entries for each lookup.
_MAX_ENTRIES_PER_LOOKUP = 16


def to_id_array(values: Any, parameter: str, first_row: int = 0) -> Ids:
    """Converts integers to a contiguous array of uint64, and refuses everything else."""
    if type(values) is np.ndarray and values.dtype == _ID_TYPE and values.ndim == 1:
        return np.ascontiguousarray(values)
    if type(values) is list:
        return _convert_objects(values, parameter, first_row)
    if np.ma.is_masked(values):
        raise InvalidArgumentError(f"{parameter} has masked elements")
    # NumPy would turn a list with both 1 and 2**63 into floats, and True into 1.
    array = np.asarray(values) if hasattr(values, "__array__") else None
    if array is None or array.dtype == object:
        array = _convert_objects(values if array is None else array, parameter, first_row)
    if array.ndim != 1:
        raise InvalidArgumentError(f"{parameter} must have one dimension, not shape {array.shape}")
    if array.dtype.kind not in "iu" and array.size > 0:
        raise TypeError(f"{parameter} must hold integers, not {array.dtype}")
    if array.dtype.kind == "i" and array.size > 0 and array.min() < 0:
        row = int(np.argmax(array < 0))
        raise _make_range_error(parameter, first_row + row, array[row])
    if array.dtype == np.int64:
        array = array.view(np.uint64)
    return np.ascontiguousarray(array, dtype=np.uint64)


def _make_range_error(parameter: str, row: int, value: object) -> InvalidArgumentError:
    return InvalidArgumentError(
        f"{parameter} has {value} at index {row}, but an id is from 0 to 2**64 - 1")


def _convert_objects(values: Any, parameter: str, first_row: int) -> Ids:
    if isinstance(values, (str, bytes)) or not hasattr(values, "__iter__"):
        raise TypeError(f"{parameter} must be a sequence of integers, not {type(values).__name__}")
    items = list(values)
    if set(map(type, items)) <= {int} and (not items or 0 <= min(items) <= max(items) < 2**64):
        return np.array(items, dtype=np.uint64)
    for row, item in enumerate(items, first_row):
        if isinstance(item, bool) or not isinstance(item, (int, np.integer)):
            raise TypeError(f"{parameter} must hold integers, but has {item!r} at index {row}")
        if not 0 <= int(item) < 2**64:
            raise _make_range_error(parameter, row, item)
    return np.array([int(item) for item in items], dtype=np.uint64)


def find_distinct(*arrays: Ids) -> Ids:
    """Returns the ids that occur in any of the arrays, ascending."""
    end = max(int(array.max(initial=0)) for array in arrays) + 1
    if end > _MAX_ENTRIES_PER_LOOKUP * sum(map(len, arrays)):
        distinct: Ids = np.sort(pc.unique(pa.chunked_array(arrays)).to_numpy())
        return distinct
    occurs = np.zeros(end, dtype=bool)
    for array in arrays:
        occurs[array.view(np.int64)] = True
    return np.flatnonzero(occurs).astype(np.uint64)


def find_indexes(ids: Ids, distinct: Ids) -> NDArray[np.int64]:
    """Returns the index in distinct of each of ids, all of which occur there."""
    end = int(distinct.max(initial=0)) + 1
    if end > _MAX_ENTRIES_PER_LOOKUP * len(ids):
        indexes = pc.index_in(pa.array(ids), value_set=pa.array(distinct))
        return np.asarray(indexes.to_numpy(), dtype=np.int64)
    index_by_id = np.empty(end, dtype=np.int64)
    index_by_id[distinct.view(np.int64)] = np.arange(len(distinct))
    return index_by_id[ids.view(np.int64)]
