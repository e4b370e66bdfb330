"""Lets the IDs of an index keep their types, although the engine has them as text."""

import datetime
import json
import uuid
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from scjoin._values import is_a, is_missing, texts_of


def _pandas(name: str) -> Any:
    import pandas  # which the one who saved the index had

    return getattr(pandas, name)


# How each type of ID is saved as JSON, and how it is read back. A subclass comes before its base.
_STORED: dict[str, tuple[Callable[[Any], bool], Callable[[Any], Any], Callable[[Any], Hashable]]] = {
    "numpy": (lambda key: isinstance(key, np.generic), lambda key: [key.dtype.str, str(key)], lambda v: _from_numpy(*v)),
    "json": (lambda key: key is None or type(key) in (str, int, bool), lambda key: key, lambda value: value),
    "float": (lambda key: isinstance(key, float), float.hex, float.fromhex),
    "bytes": (lambda key: isinstance(key, bytes), bytes.hex, bytes.fromhex),
    "decimal": (lambda key: isinstance(key, Decimal), str, Decimal),
    "uuid": (lambda key: isinstance(key, uuid.UUID), str, uuid.UUID),
    "timestamp": (lambda key: is_a(key, "pandas", "Timestamp"), lambda key: key.isoformat(), lambda v: _pandas("Timestamp")(v)),
    "span": (lambda key: is_a(key, "pandas", "Timedelta"), lambda key: key.isoformat(), lambda v: _pandas("Timedelta")(v)),
    "datetime": (lambda key: isinstance(key, datetime.datetime), datetime.datetime.isoformat, datetime.datetime.fromisoformat),
    "date": (lambda key: isinstance(key, datetime.date), datetime.date.isoformat, datetime.date.fromisoformat),
    "time": (lambda key: isinstance(key, datetime.time), datetime.time.isoformat, datetime.time.fromisoformat),
    "timedelta": (
        lambda key: isinstance(key, datetime.timedelta),
        lambda key: [key.days, key.seconds, key.microseconds],
        lambda parts: datetime.timedelta(*parts),
    ),
    "tuple": (lambda key: isinstance(key, tuple), lambda key: list(map(_stored, key)), lambda parts: tuple(map(_loaded, parts))),
}


def _from_numpy(dtype: str, text: str) -> Any:
    kind = np.dtype(dtype)
    if kind.kind == "b":
        return np.bool_(text == "True")
    if kind.kind == "m":  # as in "90 seconds"
        return np.array(int(text.split()[0])).astype(kind)[()]
    return np.array(text).astype(kind)[()]


def _stored(key: Hashable) -> list[Any]:
    for name, (has_type, store, _) in _STORED.items():
        if has_type(key):
            return [name, store(key)]
    raise ValueError(f"the ID {key!r} cannot be saved in a file, as its type has no spelling; pickle the index")


def _loaded(stored: list[Any]) -> Hashable:
    name, value = stored
    return _STORED[name][2](value)


class IDs:
    """Translates between the caller's IDs and the engine's. Two that are spelled alike, as 7 and "7" are, are one."""

    def __init__(self, metadata: str = "") -> None:
        saved = json.loads(metadata) if metadata.startswith("{") else {}
        self.are_integers = bool(saved.get("integers"))
        """Whether an ID that is not among the others is an integer, or else text."""
        self.others: dict[str, Hashable] = {text: _loaded(stored) for text, stored in saved.get("others", {}).items()}
        self.columns: list[str] = saved.get("columns", [])
        """The names of the columns, if the index was made of a matrix that has such."""
        self.unspelled: dict[Hashable, str] = {}
        """The texts that were made up for IDs without a spelling."""

    def metadata(self) -> str:
        others = {text: _stored(key) for text, key in self.others.items()}
        return json.dumps({"integers": self.are_integers, "others": others, "columns": self.columns})

    def _texts_of(self, keys: Sequence[Hashable]) -> list[str | None]:
        try:
            return texts_of(keys)
        except ValueError:
            return [None] if len(keys) == 1 else [self._texts_of([key])[0] for key in keys]

    def text_of(self, key: Hashable) -> str | None:
        """Return the engine's ID, or None if there cannot be one yet."""
        (text,) = self._texts_of([key])
        return self.unspelled.get(key) if text is None else text

    def add(self, keys: Sequence[Hashable], is_first: bool = False) -> list[str]:
        """Return the engine's IDs for some of the caller's, and remember those."""
        types = set(map(type, keys))
        self.are_integers = types == {int} if is_first else self.are_integers
        if types <= {int if self.are_integers else str} and not self.others:
            return list(map(str, keys))
        texts = []
        for key, text in zip(keys, self._texts_of(keys), strict=True):
            if text is None:
                text = self.unspelled.setdefault(key, "NULL" if is_missing(key) else f"object {uuid.uuid4()}")
            self.others.pop(text, None)
            if type(key) is not (int if self.are_integers else str):
                self.others[text] = key
            texts.append(text)
        return texts

    def forget(self, key: Hashable, text: str) -> None:
        self.others.pop(text, None)
        self.unspelled.pop(key, None)

    def keys_of(self, texts: list[str]) -> list[Any]:
        """Return the caller's IDs for some of the engine's."""
        if not self.others and not self.are_integers:
            return texts
        if not self.others:
            try:
                keys = list(map(int, texts))
            except ValueError:  # `scjoin ask` has added another
                pass
            else:
                return keys
        return list(self._each_key(texts))

    def _each_key(self, texts: list[str]) -> Iterable[Hashable]:
        for text in texts:
            is_integer = self.are_integers and text.removeprefix("-").isdecimal()
            yield self.others.get(text, int(text) if is_integer else text)
