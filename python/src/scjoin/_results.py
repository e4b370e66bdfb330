"""Turns the engine's results into what the caller gave: the same kind of frame, with the same types."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from scjoin import _matrices
from scjoin._cells import column_of
from scjoin._frames import Frame, Kind, module_of
from scjoin._values import CANNOT_CONVERT, is_a


class Origin(NamedTuple):
    """The column of an input that a column of a result comes from."""

    frame: Frame
    position: int
    given: pa.ChunkedArray

    def objects(self) -> dict[str, Any] | None:
        """Return the caller's objects by their texts, if the engine was given those."""
        cells = self.frame.objects(self.position)
        if cells is None or not pa.types.is_string(self.given.type) or set(map(type, cells)) <= {str, type(None)}:
            return None
        return dict(zip(self.given.to_pylist(), cells, strict=True))


def _as_given(column: pa.ChunkedArray, given: pa.ChunkedArray) -> Any:
    """Return the values with the type of their origin, whose width, unit or categories the engine does not keep."""
    with contextlib.suppress(*CANNOT_CONVERT):
        if not pa.types.is_dictionary(given.type):
            return column.cast(given.type)
        import pyarrow.compute as pc  # which takes a while, and is seldom needed

        categories = given.combine_chunks().dictionary
        indexes = pc.index_in(column.cast(categories.type), categories).combine_chunks()
        return pa.DictionaryArray.from_arrays(indexes.cast(given.type.index_type), categories, ordered=given.type.ordered)
    return column


def objects_of(values: Sequence[Any]) -> Any:
    """Return an array of NumPy that holds some objects as they are, even if they are sequences."""
    return np.fromiter(values, object, len(values))


def _pandas_index(labels: Any) -> Any:
    if not isinstance(labels, list):
        return labels.to_flat_index()
    has_one_type = len(set(map(type, labels))) == 1
    return module_of("pandas").Index(labels, dtype=None if has_one_type else object, tupleize_cols=False)


def _arrow_labels(labels: Any) -> pa.Array:
    return pa.array(labels) if is_a(labels, "pandas", "Index") and labels.dtype != object else column_of(list(labels))


def are_positions(labels: Any) -> bool:
    return labels is None or (is_a(labels, "pandas", "RangeIndex") and labels.start == 0 and labels.step == 1)


@dataclasses.dataclass
class Restorer:
    """Gives the columns of a result what the inputs had."""

    labels: Mapping[str, Any]
    """For each column of positions, what they stand for."""
    origins: Mapping[str, Origin]

    def _typed(self, table: pa.Table) -> tuple[pa.Table, dict[str, Origin]]:
        """Return a result with the types of Arrow that the engine was given, and the origins of its columns."""
        origins = {
            name: origin
            for name, origin in self.origins.items()
            if name in table.column_names and not _matrices.is_list(table[name].type)
        }
        for name, origin in origins.items():
            table = table.set_column(table.column_names.index(name), name, _as_given(table[name], origin.given))
        return table, origins

    def _labels_in(self, table: pa.Table) -> dict[str, Any]:
        return {name: labels for name, labels in self.labels.items() if name in table.column_names and not are_positions(labels)}

    def to_arrow(self, table: pa.Table) -> pa.Table:
        table, _ = self._typed(table)
        for name, labels in self._labels_in(table).items():
            table = table.set_column(table.column_names.index(name), name, _arrow_labels(labels).take(table[name]))
        return table

    def to_list(self, table: pa.Table) -> list[tuple[Any, ...]]:
        table, origins = self._typed(table)
        columns = {name: table[name].to_pylist() for name in table.column_names}
        for name, labels in self._labels_in(table).items():
            columns[name] = list(map(list(labels).__getitem__, columns[name]))
        for name, origin in origins.items():
            if objects := origin.objects():
                columns[name] = list(map(objects.get, columns[name]))
        return list(zip(*columns.values(), strict=True))

    def to_pandas(self, table: pa.Table) -> Any:
        table, origins = self._typed(table)
        frame = table.to_pandas()
        for name, labels in self._labels_in(table).items():
            taken = _pandas_index(labels).take(frame[name].to_numpy())
            frame[name] = module_of("pandas").Series(taken, dtype=taken.dtype)
        for name, origin in origins.items():
            dtype = origin.frame.dtype(origin.position) if origin.frame.kind == "pandas" else frame[name].dtype
            if objects := origin.objects():
                frame[name] = module_of("pandas").Series(
                    objects_of(list(map(objects.get, table[name].to_pylist()))), dtype=object
                )
            elif frame[name].dtype != dtype:
                with contextlib.suppress(TypeError, ValueError):
                    frame[name] = table[name].to_pandas(integer_object_nulls=True).astype(dtype)
        return frame

    def to_polars(self, table: pa.Table) -> Any:
        frame = module_of("polars").from_arrow(self.to_arrow(table), rechunk=False)
        for name, origin in self._typed(table.slice(0, 0))[1].items():
            if origin.frame.kind == "polars" and (dtype := origin.frame.dtype(origin.position)) != module_of("polars").Object:
                frame = frame.cast({name: dtype})
        return frame

    def to(self, kind: Kind, table: pa.Table) -> Any:
        return {"arrow": self.to_arrow, "list": self.to_list, "pandas": self.to_pandas, "polars": self.to_polars}[kind](table)
