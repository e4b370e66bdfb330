"""Turns a column of Python's objects into one of Arrow's: of lists, of maps or of single values."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from scjoin._values import CANNOT_CONVERT, array_of, is_missing, texts_of


def is_collection(cell: object) -> bool:
    return hasattr(cell, "GetOnBits") or (isinstance(cell, Iterable) and not isinstance(cell, str | bytes | bytearray))


def is_map(cell: object) -> bool:
    return isinstance(cell, Mapping) and not isinstance(cell, Counter)


def elements_of(cell: Any) -> Sequence[Any] | None:
    """Return those of a cell, or None if it is missing."""
    if hasattr(cell, "GetOnBits"):  # a fingerprint of RDKit
        return list(cell.GetOnBits())
    if isinstance(cell, Counter):
        return list(cell.elements())
    if isinstance(cell, pa.Array | pa.ChunkedArray):
        return list(cell.to_pylist())
    if is_collection(cell):
        return list(cell)
    if is_missing(cell):
        return None
    raise ValueError(f"a row must be a collection of elements, not {cell!r}")


def lists_of(sizes: Any, values: pa.Array, is_null: Any = None) -> pa.Array:
    """Return the lists that take so many values each."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return pa.LargeListArray.from_arrays(offsets, values, mask=None if is_null is None else pa.array(is_null, pa.bool_()))


def _plain_lists(rows: Sequence[Any]) -> pa.Array | None:
    """Return lists of only texts or only integers. pyarrow does those fastest, but changes values that are mixed, or crashes."""
    first = next((element for row in rows if row is not None for element in row), "")
    with contextlib.suppress(*CANNOT_CONVERT):
        if type(first) is str:
            return pa.array(rows, pa.large_list(pa.large_string()))
        elements = itertools.chain.from_iterable(row for row in rows if row is not None)
        if type(first) is int and set(map(type, elements)) == {int}:
            return pa.array(rows, pa.large_list(pa.int64()))
    return None


def _from_arrays(cells: Sequence[Any]) -> pa.Array | None:
    """Return the lists of some NumPy arrays, if those have one type that Arrow has too."""
    if {cell.ndim for cell in cells} == {1} and len({cell.dtype for cell in cells}) == 1:
        if cells[0].dtype.kind in "biuf" and cells[0].dtype != np.float16:
            return lists_of(list(map(len, cells)), pa.array(np.concatenate(cells), from_pandas=True))
        if cells[0].dtype == object:
            return _plain_lists(cells)
    return None


def _from_maps(cells: Sequence[Any], wanted: str | None) -> pa.Array:
    """Return a column of maps. Unless their keys or pairs are wanted, they may be records with lists in them."""
    maps = [None if is_missing(cell) else cell for cell in cells]
    if not all(cell is None or is_map(cell) for cell in maps):
        raise ValueError("some rows are dicts, and others are not")
    if wanted is None:
        return pa.array(maps)
    keys = texts_of([key for cell in maps for key in cell or ()])
    values = texts_of([value for cell in maps if cell for value in cell.values()]) if wanted == "pairs" else [None] * len(keys)
    entries = zip(keys, values, strict=True)
    rows = [None if cell is None else list(itertools.islice(entries, len(cell))) for cell in maps]
    return pa.array(rows, pa.map_(pa.string(), pa.string()))


def sets_of(cells: Sequence[Any], maps: str | None = None) -> pa.Array:
    """Return a column whose cells are collections, or missing."""
    types = set(map(type, cells))
    if types == {np.ndarray} and (lists := _from_arrays(cells)) is not None:
        return lists
    if any(issubclass(kind, Mapping) and not issubclass(kind, Counter) for kind in types):
        return _from_maps(cells, maps)
    rows = cells if types <= {list, set, tuple, type(None)} else list(map(elements_of, cells))
    if (lists := _plain_lists(rows)) is not None:
        return lists
    elements = list(itertools.chain.from_iterable(row for row in rows if row is not None))
    if is_map(elements[0]):  # records, into which a path may lead
        return pa.array(rows)
    return lists_of([len(row or ()) for row in rows], array_of(elements), [row is None for row in rows])


def column_of(cells: Sequence[Any], maps: str | None = None) -> pa.Array:
    """Return a column of lists if some cell is a collection, and otherwise one of single values."""
    one_of_each_type = dict(zip(map(type, cells), cells, strict=True))
    return sets_of(cells, maps) if any(map(is_collection, one_of_each_type.values())) else array_of(cells)
