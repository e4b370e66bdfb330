"""Turns a matrix, which has a row for each set and a column for each element, into lists of positions."""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa

LEAST_WIDTH = 3
"""Shorter rows of 0 and 1 may be sets of those two numbers."""

_CELLS_AT_ONCE = 1 << 20  # which stay in the cache


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def _present(cells: Any) -> Any:
    """Return which of some numbers mean present. NaN does not."""
    if cells.dtype == bool:
        return cells
    return (cells > 0) | (cells < 0) if cells.dtype.kind == "f" else cells != 0


def are_bits(cells: Any) -> bool:
    """Return whether an array has only 0, 1 and NaN."""
    if cells.dtype.kind not in "iuf":
        return bool(cells.dtype == bool)
    step = max(1, _CELLS_AT_ONCE * len(cells) // max(cells.size, 1))
    parts = (cells[start : start + step] for start in range(0, len(cells), step))
    return all((part[_present(part)] == 1).all() for part in parts)


def _counts_of(numbers: Any) -> Any:
    if ((numbers < 0) | (numbers != np.floor(numbers))).any():
        raise ValueError("under `multiset`, the numbers of a matrix must be whole, and not negative")
    return numbers.astype(np.int64)


def _lists(starts: Any, columns: Any, numbers: Any, are_counts: bool) -> pa.Array:
    """Return the lists of entries that are in the order of their rows, given where each row starts, and the last ends."""
    times = _counts_of(np.nan_to_num(numbers)) if are_counts else _present(numbers)
    if are_counts or not times.all():
        starts = np.concatenate([[0], np.cumsum(times)])[starts]
        columns = np.repeat(columns, times)
    return (pa.ListArray if starts.dtype == np.int32 else pa.LargeListArray).from_arrays(starts, pa.array(columns))


def from_dense(cells: Any, are_counts: bool) -> pa.ChunkedArray:
    rows, width = cells.shape
    step = max(1, _CELLS_AT_ONCE // max(width, 1))

    def part(start: int) -> pa.Array:
        some = cells[start : start + step]
        places = np.flatnonzero(_present(some))
        starts = np.searchsorted(places, np.arange(len(some) + 1) * width)
        columns = places.astype(np.int32) % np.int32(max(width, 1))
        return _lists(starts, columns, some.ravel()[places] if are_counts else np.ones(1, bool), are_counts)

    if rows <= step:
        return pa.chunked_array([part(0)])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return pa.chunked_array(pool.map(part, range(0, rows, step)))


def from_sparse(matrix: Any, are_counts: bool) -> pa.Array:
    """Return the lists of a matrix from SciPy."""
    if matrix.ndim != 2:
        raise ValueError(f"a matrix has two dimensions, not {matrix.ndim}")
    by_row = matrix.tocsr()
    if not by_row.has_canonical_format and by_row.dtype != bool:  # where entries of one place may add up to zero
        by_row = by_row.copy()
        by_row.sum_duplicates()
    return _lists(by_row.indptr, by_row.indices, by_row.data, are_counts)


def from_columns(rows: int, columns: Sequence[tuple[Any, Any]], are_counts: bool) -> pa.Array:
    """Return the lists of a matrix whose columns each give some rows, and the numbers in those."""
    in_rows, numbers = (np.concatenate(parts) for parts in zip(*columns, strict=True))
    in_columns = np.repeat(np.arange(len(columns), dtype=np.int32), [len(column[0]) for column in columns])
    order = np.argsort(in_rows, kind="stable")
    return _lists(np.cumsum(np.bincount(in_rows + 1, minlength=rows + 1)), in_columns[order], numbers[order], are_counts)


def with_names(lists: pa.Array | pa.ChunkedArray, names: pa.Array) -> pa.ChunkedArray:
    """Put the names of a matrix's columns in place of their positions."""
    chunks = lists.chunks if isinstance(lists, pa.ChunkedArray) else [lists]
    named = [
        pa.LargeListArray.from_arrays(chunk.offsets, pa.DictionaryArray.from_arrays(chunk.values, names)) for chunk in chunks
    ]
    return pa.chunked_array(named)


def is_list(kind: pa.DataType) -> bool:
    return isinstance(kind, pa.ListType | pa.LargeListType | pa.FixedSizeListType | pa.ListViewType | pa.LargeListViewType)


def is_number(kind: pa.DataType) -> bool:
    return bool(pa.types.is_boolean(kind) or pa.types.is_integer(kind) or pa.types.is_floating(kind))


def _cells_of(column: pa.ChunkedArray, is_said: bool) -> Any:
    """Return a column's rows as those of an array, if they may be a matrix's."""
    first = column.slice(0, 1).to_pylist()[0]
    if isinstance(first, str):
        texts = column.to_pylist()
        if len(first) < 2 or {len(text) for text in texts} != {len(first)} or (bits := "".join(texts)).strip("01"):
            return None
        return np.frombuffer(bits.encode(), np.uint8).reshape(len(texts), -1) == ord("1")
    if not is_said and (len(first) < LEAST_WIDTH or not set(first) <= {0, 1}):
        return None
    import pyarrow.compute as pc  # which takes a while, and is seldom needed

    if pc.min_max(pc.list_value_length(column)).as_py() != {"min": len(first), "max": len(first)}:
        if is_said:
            raise ValueError("the rows of a matrix must have one length")
        return None
    values = pc.list_flatten(column)
    cells = (values.cast(pa.float64()) if values.null_count else values).to_numpy().reshape(len(column), -1)
    return cells if is_said or are_bits(cells) else None


def from_rows(column: pa.Array | pa.ChunkedArray, is_said: bool, are_counts: bool) -> pa.ChunkedArray | None:
    """Return the lists of a column whose cells are the rows of a matrix, or None if they are not.

    Texts of bits must be said to be that.
    """
    if is_said and column.type in (pa.string(), pa.large_string(), pa.string_view()):
        column = pa.array(column.to_pylist(), pa.large_string())
    elif not is_list(column.type) or not is_number(column.type.value_type):
        return None
    column = pa.chunked_array([column]) if isinstance(column, pa.Array) else column
    present = column.drop_null() if column.null_count else column
    if len(present) == 0 or (cells := _cells_of(present, is_said)) is None:
        return None
    lists = from_dense(cells, are_counts)
    if not column.null_count:
        return lists
    is_null = column.is_null().to_numpy()
    return lists.take(pa.array(np.cumsum(~is_null) - 1, mask=is_null))
