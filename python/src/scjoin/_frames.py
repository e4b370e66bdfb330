"""The kinds of frame. Each gives its columns one at a time, so that one which is not used costs nothing."""

import contextlib
import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pyarrow as pa

from scjoin import _matrices
from scjoin._cells import column_of, is_collection, is_map, sets_of
from scjoin._values import CANNOT_CONVERT, is_a, is_missing

Kind = Literal["pandas", "polars", "list", "arrow"]


def _is_a_set(cell: Any) -> bool:
    """Return whether a cell is a collection of elements, and not of records."""
    return (
        is_collection(cell) and not is_map(cell) and not (isinstance(cell, list | np.ndarray) and len(cell) and is_map(cell[0]))
    )


class Frame:
    """A table of Arrow, and the base of the others."""

    kind: Kind = "arrow"
    labels: Any = None
    """What names the rows if no column does. Without that, they go by their positions."""

    def __init__(self, native: Any) -> None:
        self.native = native
        self.rows: int = len(native)
        self.keys: list[Hashable] = list(native.column_names if isinstance(native, pa.Table) else native.columns)
        self.names = list(map(str, self.keys))
        self.width = len(self.names)
        """The number of columns, without the levels of an index that follow them."""

    def objects(self, position: int) -> Sequence[Any] | None:
        """Return the cells of a column that holds Python's objects."""
        return None

    def first_object(self, position: int) -> object:
        """Return the first of those that is not missing."""
        cells = self.objects(position)
        return None if cells is None else next((cell for cell in cells if not is_missing(cell)), None)

    def stored(self, position: int, rows: int | None = None) -> Any:
        """Return a column that has a type, or its first rows, as Arrow has it."""
        return self.native.column(position)[:rows]

    def column(self, position: int, maps: str | None = None) -> Any:
        cells = self.objects(position)
        return self.stored(position) if cells is None else column_of(cells, maps)

    def dtype(self, position: int) -> object:
        """Return the type of a column in the terms of pandas or Polars."""
        return None

    def may_have_sets(self, position: int, maps: str | None) -> bool:
        if self.objects(position) is not None:
            first = self.first_object(position)
            return _is_a_set(first) or (is_map(first) and maps is not None)
        with contextlib.suppress(*CANNOT_CONVERT):
            kind = self.stored(position, 0).type
            if _matrices.is_list(kind):
                return not pa.types.is_nested(kind.value_type)
            return maps is not None and pa.types.is_map(kind)
        return False

    def has_counters(self, position: int) -> bool:
        return isinstance(self.first_object(position), Counter)

    def numbers(self, position: int) -> Any:
        """Return a column of booleans or numbers as an array of NumPy, in which NULL is 0. For any other, return None."""
        with contextlib.suppress(*CANNOT_CONVERT):
            column = self.column(position) if not is_collection(self.first_object(position)) else pa.nulls(0)
            if _matrices.is_number(column.type):
                filled = column.fill_null(pa.scalar(False).cast(column.type)) if column.null_count else column
                return filled.to_numpy(zero_copy_only=False)
        return None

    def entries(self, position: int) -> tuple[Any, Any] | None:
        """Return the rows in which such a column is not 0, and the numbers there."""
        if (numbers := self.numbers(position)) is None:
            return None
        rows = np.flatnonzero(numbers)
        return rows, numbers[rows]

    def matrix(self, positions: Sequence[int], is_said: bool, are_counts: bool) -> Any:
        """Return the lists of some columns that all say yes or no, or if they are said to be a matrix, any numbers."""
        columns = []
        for position in positions:
            entries = self.entries(position)
            if entries is None or not (is_said or _matrices.are_bits(entries[1])):
                return None
            columns.append(entries)
        return _matrices.from_columns(self.rows, columns, are_counts)


class Cells(Frame):
    """A list of sets, or a dict of them."""

    kind: Kind = "list"

    def __init__(self, cells: Any, labels: list[Hashable] | None = None) -> None:
        self.native, self.labels, self.rows = cells, labels, len(cells)
        self.keys, self.names, self.width = ["set"], ["set"], 1

    def objects(self, position: int) -> Sequence[Any]:
        return self.native  # type: ignore[no-any-return]

    def column(self, position: int, maps: str | None = None) -> Any:
        return sets_of(self.native, maps or "keys")  # of a dict without `maps`, the engine then asks for that

    def may_have_sets(self, position: int, maps: str | None) -> bool:
        return True


class Pandas(Frame):
    kind: Kind = "pandas"

    def __init__(self, native: Any) -> None:
        super().__init__(native)
        self.labels, self.dtypes = native.index, list(native.dtypes)
        self.levels = [i for i, name in enumerate(native.index.names) if name is not None and str(name) not in self.names]
        self.names += [str(native.index.names[level]) for level in self.levels]

    def series(self, position: int) -> Any:
        if position < self.width:
            return self.native.iloc[:, position]
        return self.labels.get_level_values(self.levels[position - self.width]).to_series()

    def dtype(self, position: int) -> Any:
        return self.dtypes[position] if position < self.width else self.series(position).dtype

    def objects(self, position: int) -> Any:
        return self.series(position).to_numpy() if self.dtype(position) == np.dtype(object) else None

    def stored(self, position: int, rows: int | None = None) -> Any:
        series = self.series(position).iloc[:rows]
        dtype = series.cat.categories.dtype if is_a(series.dtype, "pandas", "CategoricalDtype") else series.dtype
        if not is_a(dtype, "pandas", "PeriodDtype") and not is_a(dtype, "pandas", "IntervalDtype"):  # which go by their texts
            with contextlib.suppress(*CANNOT_CONVERT):
                return pa.array(series, from_pandas=True)
        return column_of(series.tolist())

    def entries(self, position: int) -> tuple[Any, Any] | None:
        dtype = self.dtype(position)
        if is_a(dtype, "pandas", "SparseDtype") and dtype.subtype.kind in "biuf":
            stored = self.series(position).array
            if is_missing(dtype.fill_value) or not dtype.fill_value:
                return stored.sp_index.to_int_index().indices, stored.sp_values
        return super().entries(position)

    def matrix(self, positions: Sequence[int], is_said: bool, are_counts: bool) -> Any:
        dtype, *others = {self.dtypes[position] for position in positions}
        if others or not isinstance(dtype, np.dtype) or dtype.kind not in "biuf":
            return super().matrix(positions, is_said, are_counts)
        cells = (self.native if len(positions) == self.width else self.native.iloc[:, list(positions)]).to_numpy()
        return _matrices.from_dense(cells, are_counts) if is_said or _matrices.are_bits(cells) else None


class Polars(Frame):
    kind: Kind = "polars"

    def __init__(self, native: Any) -> None:
        super().__init__(native)
        self.dtypes = native.dtypes
        self._objects: dict[int, list[Any]] = {}

    def dtype(self, position: int) -> object:
        return self.dtypes[position]

    def objects(self, position: int) -> Sequence[Any] | None:
        # Arrow would get only the addresses of objects, and has no integers of 128 bits.
        if position not in self._objects and any(name in str(self.dtypes[position]) for name in ("Object", "Int128")):
            self._objects[position] = self.native.to_series(position).to_list()
        return self._objects.get(position)

    def stored(self, position: int, rows: int | None = None) -> Any:
        few_rows = 1000
        alone = self.native[:rows, [position]]
        if alone.height > few_rows:
            return pa.table(alone).column(0)
        # A slice of a frame points into all of that frame's strings. Polars leaves the others out when it writes one.
        return pa.ipc.open_stream(alone.write_ipc_stream(None).getvalue()).read_all().column(0)


def frame_of(value: Any) -> Frame:
    """Return the frame of anything but a path or a matrix."""
    if is_a(value, "polars", "LazyFrame"):
        value = value.collect()
    if is_a(value, "pandas", "Series") or is_a(value, "polars", "Series"):
        value = value.to_frame()
    if is_a(value, "pandas", "DataFrame"):
        return Pandas(value)
    if is_a(value, "polars", "DataFrame"):
        return Polars(value)
    if isinstance(value, pa.Array | pa.ChunkedArray) and not pa.types.is_struct(value.type):
        return Frame(pa.table({"set": value}))
    if hasattr(value, "__arrow_c_stream__") or isinstance(value, pa.RecordBatch):
        return Frame(value if isinstance(value, pa.Table) else pa.table(value))
    if isinstance(value, Mapping):
        return Cells(list(value.values()), list(value))
    if isinstance(value, Iterable):
        return Cells(list(value))
    raise TypeError(f"an input must be a frame, a matrix, a path, a list of sets or a dict, not {type(value).__name__}")


def module_of(kind: Kind) -> Any:
    """Return pandas or Polars, which the caller has imported."""
    return sys.modules[kind]
