"""Turns the engine's results into what the caller gave: the same kind of frame, with the same types."""

import contextlib
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import pyarrow as pa

from scjoin._inputs import CANNOT_CONVERT, Input, Kind


class Origin(NamedTuple):
    """The column of an input that a column of a result comes from."""

    source: Input
    position: int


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


def _to_list(table: pa.Table, labels: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    columns = [table[name].to_pylist() for name in table.column_names]
    for i, name in enumerate(table.column_names):
        if name in labels:
            by_row = list(labels[name])
            columns[i] = [by_row[row] for row in columns[i]]
    return list(zip(*columns, strict=True))


def _to_pandas(table: pa.Table, labels: Mapping[str, Any], dtypes: Mapping[str, Any]) -> Any:
    frame = table.to_pandas()
    for name, given in labels.items():
        index = sys.modules["pandas"].Index(given, tupleize_cols=False) if isinstance(given, list) else given.to_flat_index()
        frame[name] = index.take(frame[name].to_numpy())
    for name, dtype in dtypes.items():
        if frame[name].dtype != dtype:
            with contextlib.suppress(TypeError, ValueError):
                frame[name] = table[name].to_pandas(integer_object_nulls=True).astype(dtype)
    return frame


def result_of(table: pa.Table, kind: Kind, sources: Mapping[str, Input], origins: Mapping[str, Origin]) -> Any:
    """Return a result as some kind of frame. The sources are those of its columns of IDs."""
    labels = {
        name: source.labels
        for name, source in sources.items()
        if name in table.column_names and source.is_numbered and source.labels is not None
    }
    dtypes = {}
    for name, (source, position) in origins.items():
        if source.table is None or name not in table.column_names or pa.types.is_list(table[name].type):
            continue
        table = table.set_column(table.column_names.index(name), name, _as_given(table[name], source.table[position]))
        if source.kind == kind and position < len(source.dtypes):
            dtypes[name] = source.dtypes[position]
    if kind == "list":
        return _to_list(table, labels)
    if kind == "pandas":
        return _to_pandas(table, labels, dtypes)
    for name, given in labels.items():
        table = table.set_column(table.column_names.index(name), name, pa.array(list(given)).take(table[name]))
    return sys.modules["polars"].from_arrow(table).cast(dtypes) if kind == "polars" else table
