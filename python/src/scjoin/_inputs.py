"""Turns what Python has into what the engine reads."""

import contextlib
import dataclasses
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import pyarrow as pa

Kind = Literal["pandas", "polars", "list", "arrow"]

POSITION = "__position__"
"""The column that numbers the rows of an input which has no IDs."""

FEW_ROWS = 1000
"""A table with no more is copied at little cost."""

CANNOT_CONVERT = (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError, TypeError, OverflowError)


@dataclasses.dataclass
class Input:
    """A path or a table, with what names its rows if no column does."""

    kind: Kind
    path: str | None = None
    table: pa.Table | None = None
    labels: Any = None
    """A pandas index or a dict's keys. Without them, rows go by their positions."""
    dtypes: Sequence[Any] = ()
    """Those of the columns, in the terms of pandas or Polars."""
    is_numbered: bool = False

    def position_of(self, column: str) -> int | None:
        """Return that of a column of the table, which goes by its name or number as it does for the engine."""
        names = [] if self.table is None else self.table.column_names
        if column in names:
            return names.index(column)
        if column.isdecimal():
            return int(column) - 1 if 0 < int(column) <= len(names) else None
        return next((i for i, name in enumerate(names) if _bare(name) == _bare(column)), None)

    def number_rows(self) -> None:
        """Add the positions as a column, unless one is named id."""
        if self.table is not None and self.position_of("id") is None:
            self.table = self.table.append_column(POSITION, _positions(self.table.num_rows))
            self.is_numbered = True


def _bare(name: str) -> str:
    return "".join(letter for letter in name.lower() if letter not in " _-")


def _positions(rows: int) -> pa.Array:
    if hasattr(pa, "arange"):
        return pa.arange(0, rows)
    return pa.array(range(rows), pa.int64())


def _is_a(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _is_collection(cell: object) -> bool:
    return isinstance(cell, list | tuple | set | frozenset) or _is_a(cell, "numpy", "ndarray")


def spelled(element: object) -> str | None:
    """Return an element as the engine spells a typed value."""
    if element is None or isinstance(element, str):
        return element
    if isinstance(element, bool):
        return str(element).lower()
    if isinstance(element, float) and element.is_integer():
        return str(int(element))
    if _is_collection(element) or isinstance(element, Mapping):
        raise ValueError(f"an element must be text or a number, not {element!r}")
    return str(element)


def _lists(cells: Sequence[Any]) -> pa.Array:
    """Return a column whose cells are collections, or else missing."""
    rows = [list(cell) if _is_collection(cell) else None for cell in cells]
    with contextlib.suppress(*CANNOT_CONVERT):
        lists = pa.array(rows)
        # Among floating-point numbers, a boolean would become 1.
        if pa.types.is_list(lists.type) and not pa.types.is_floating(lists.type.value_type):
            return lists
    return pa.array([None if row is None else [spelled(e) for e in row] for row in rows], pa.list_(pa.string()))


def _from_sets(sets: Iterable[Any]) -> pa.Table:
    cells = list(sets)
    for cell in cells:
        if cell is not None and not _is_collection(cell):
            raise ValueError(f"a row must be a list, a tuple, a set or an array, not {cell!r}")
    return pa.table({"set": _lists(cells)})


def _from_objects(cells: Sequence[Any]) -> pa.Array:
    """Return a column of lists if all cells are collections or missing, and otherwise one of texts."""
    if all(cell is None or _is_collection(cell) for cell in cells):
        return _lists(cells)
    return pa.array([None if cell is None else str(cell) for cell in cells], pa.string())


def _from_series(series: Any) -> pa.Array:
    if _is_a(series.dtype, "pandas", "PeriodDtype"):  # of which Arrow has only a number
        series = series.astype(str).where(series.notna(), None)
    with contextlib.suppress(*CANNOT_CONVERT):
        return pa.array(series, from_pandas=True)
    return _from_objects(series.astype(object).where(series.notna(), None).tolist())


def _from_pandas(frame: Any) -> Input:
    names = [str(name) for name in frame.columns]
    columns = [_from_series(frame.iloc[:, i]) for i in range(len(names))]
    for level, name in enumerate(frame.index.names):
        if name is not None and str(name) not in names:
            names.append(str(name))
            columns.append(_from_series(frame.index.get_level_values(level).to_series()))
    return Input("pandas", table=pa.Table.from_arrays(columns, names), labels=frame.index, dtypes=list(frame.dtypes))


def _without_objects(frame: Any) -> Any:
    polars = sys.modules["polars"]
    for series in frame.iter_columns():
        if series.dtype == polars.Object:  # of which Arrow would get only the addresses
            frame = frame.with_columns(polars.Series(series.name, _from_objects(series.to_list())))
    return frame


def _from_polars(frame: Any) -> pa.Table:
    if frame.height > FEW_ROWS:
        return pa.table(frame)
    # A slice of a frame points into all of that frame's strings. Polars leaves the others out when it writes one.
    return pa.ipc.open_stream(frame.write_ipc_stream(None).getvalue()).read_all()


def input_of(value: Any) -> Input:
    if isinstance(value, str | os.PathLike):
        return Input("arrow", path=os.path.abspath(value))
    if _is_a(value, "pandas", "Series") or _is_a(value, "polars", "Series"):
        value = value.to_frame()
    if _is_a(value, "polars", "LazyFrame"):
        value = value.collect()
    if _is_a(value, "pandas", "DataFrame"):
        return _from_pandas(value)
    if _is_a(value, "polars", "DataFrame"):
        value = _without_objects(value)
        return Input("polars", table=_from_polars(value), dtypes=value.dtypes)
    if hasattr(value, "__arrow_c_stream__"):
        return Input("arrow", table=pa.table(value))
    if isinstance(value, Mapping):
        return Input("list", table=_from_sets(value.values()), labels=list(value))
    if isinstance(value, Iterable):
        return Input("list", table=_from_sets(value))
    raise TypeError(f"an input must be a frame, a path, a list of sets or a dict, not {type(value).__name__}")
