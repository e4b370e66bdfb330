"""Turns Python's values into Arrow's. Where a column needs them as text, the engine spells them."""

import datetime
import sys
import uuid
from collections import defaultdict
from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from scjoin import _engine
from scjoin._files import path_of_table

CANNOT_CONVERT = (pa.ArrowException, TypeError, ValueError, OverflowError)

_MOST_REMEMBERED = 10_000
_remembered: dict[Hashable, str | None] = {}


def is_a(value: object, module: str, name: str) -> bool:
    """Return whether a value is of a class, without importing that."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def is_missing(value: object) -> bool:
    """Return whether a value is None, NaN, or one of the ways of pandas and NumPy to say so."""
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(value != value)
    if isinstance(value, Decimal):
        return value.is_nan()
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def _kind_of(value: Any) -> Hashable:
    """Return what the values have in common that one Arrow array can hold unchanged."""
    if isinstance(value, np.generic) and not isinstance(value, str | bytes):
        return value.dtype
    if isinstance(value, tuple):
        return tuple, len(value)
    if isinstance(value, Decimal):
        return Decimal, value.as_tuple().exponent
    if isinstance(value, datetime.datetime | datetime.time):
        return type(value), value.tzinfo is None, getattr(value, "nanosecond", 0) > 0
    return type(value), getattr(value, "nanoseconds", 0) > 0


def _numpy_array(values: Sequence[Any]) -> pa.Array:
    array = np.array(values)
    if array.dtype.kind in "mM" and np.datetime_data(array.dtype)[0] in ("h", "m"):
        array = array.astype(f"{array.dtype.kind}8[s]")
    return pa.array(array.astype("f4") if array.dtype == np.float16 else array)


def _typed(values: Sequence[Any]) -> pa.Array:
    """Return the array of some values of one kind, of which none is missing."""
    first = values[0]
    if isinstance(first, str | bytes | bool):
        return pa.array(values)
    if isinstance(first, np.generic):
        return _numpy_array(values)
    if isinstance(first, int):
        return pa.array([int.__repr__(value) for value in values])  # of any size
    if getattr(first, "nanosecond", 0) or getattr(first, "nanoseconds", 0):  # of pandas
        times = _numpy_array([value.to_numpy() for value in values])
        return times.cast(pa.timestamp("ns", "UTC")) if getattr(first, "tzinfo", None) else times
    if isinstance(first, Decimal):
        return pa.array([Decimal(f"{value:f}") if value.is_finite() else float(value) for value in values])
    if isinstance(first, float | datetime.date | datetime.timedelta) or (isinstance(first, datetime.time) and not first.tzinfo):
        return pa.array(values)
    if isinstance(first, uuid.UUID) or is_a(first, "pandas", "Period") or is_a(first, "pandas", "Interval"):
        return pa.array(map(str, values), pa.string())
    raise TypeError


def _columns_of(values: Sequence[Any]) -> list[pa.Array]:
    """Return the array of some values of one kind, or for tuples one for each part."""
    if isinstance(values[0], tuple) and values[0]:
        return [pa.array(texts_of(parts), pa.string()) for parts in zip(*values, strict=True)]
    try:
        return [_typed(values)]
    except CANNOT_CONVERT as error:
        raise ValueError(f"a value must be text, a number, a boolean, a time or a tuple of those, not {values[0]!r}") from error


def _spelled_by_engine(columns: list[pa.Array]) -> list[str | None]:
    """Return the element that the engine makes of each row of some columns."""
    if len(columns) == 1 and pa.types.is_string(columns[0].type):
        return list(columns[0].to_pylist())
    names = ["id", *(f"part{i}" for i in range(len(columns)))]
    with path_of_table(pa.table([np.arange(len(columns[0])), *columns], names)) as path:
        call = _engine.Call(
            ["convert", "--quiet", "--as-is", f"--element-col={','.join(names[1:])}", "--", path], {path: "a value"}
        )
        sets = call.table()["set"].cast(pa.large_list(pa.large_string()))
    return [elements[0] if elements else None for elements in sets.to_pylist()]


def _spelled(kind: Hashable, values: list[Any]) -> list[str | None]:
    """Return the texts of some values of one kind. A few are remembered, as an index may be asked for them again."""
    if len(values) > _MOST_REMEMBERED or not isinstance(values[0], Hashable):
        return _spelled_by_engine(_columns_of(values))
    # Values that are equal may differ in their zones or in the types of their parts, but their reprs do not.
    keys = [(kind, repr(value)) for value in values]
    try:
        return [_remembered[key] for key in keys]
    except KeyError:
        texts = _spelled_by_engine(_columns_of(values))
    if len(_remembered) > _MOST_REMEMBERED:
        _remembered.clear()
    _remembered.update(zip(keys, texts, strict=True))
    return texts


def _places_by_kind(values: Sequence[Any]) -> dict[Hashable, list[int]]:
    places = defaultdict(list)
    for place, value in enumerate(values):
        if not is_missing(value):
            places[_kind_of(value)].append(place)
    return places


def texts_of(values: Sequence[Any]) -> list[str | None]:
    """Return each value as the engine spells it, or None for one that is missing."""
    if set(map(type, values)) <= {str, int}:
        return list(map(str, values))
    texts: list[str | None] = [None] * len(values)
    for kind, places in _places_by_kind(values).items():
        for place, text in zip(places, _spelled(kind, [values[place] for place in places]), strict=True):
            texts[place] = text
    return texts


def array_of(values: Sequence[Any]) -> pa.Array:
    """Return some values as an array of their type, or if they have several as one of texts."""
    types = set(map(type, values)) - {type(None)}
    if len(types) == 1 and types <= {str, int, float, bool, datetime.date}:
        try:
            return pa.array(values, from_pandas=True)
        except OverflowError:
            pass
    by_kind = list(_places_by_kind(values).values())
    if len(by_kind) != 1 or isinstance(values[by_kind[0][0]], tuple):
        return pa.array(texts_of(values), pa.string())
    (present,) = _columns_of([values[place] for place in by_kind[0]])
    places = np.full(len(values), -1)
    places[by_kind[0]] = np.arange(len(present))
    return present.take(pa.array(places, mask=places < 0))
