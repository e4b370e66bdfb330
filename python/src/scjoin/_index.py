"""An index that answers for one set at a time, through `scjoin ask`."""

import functools
import json
import os
import tempfile
from collections.abc import Hashable, Iterable, Iterator, MutableMapping
from pathlib import Path
from typing import Any, Literal, Self, Unpack, get_args

import numpy as np
import pyarrow as pa

from scjoin import _engine, _matrices
from scjoin._cells import elements_of, is_collection
from scjoin._help import with_keywords
from scjoin._index_ids import IDs
from scjoin._index_line import Line
from scjoin._inputs import input_of
from scjoin._keywords import Reading
from scjoin._options import given
from scjoin._question import Question
from scjoin._values import is_a, texts_of

Relation = Literal["subsets", "supersets", "equals", "overlap", "jaccard"]

_PLAIN_SETS = (set, list, frozenset, tuple)


def _positions_in(matrix: Any) -> list[set[int]]:
    return [set(row) for row in _matrices.from_sparse(matrix, are_counts=False).to_pylist()]


def _texts(elements: Any, columns: list[str]) -> list[str]:
    """Return the elements of a set, or of one row of a matrix, as the engine spells them. NULLs are left out.

    If the index was made of a matrix whose columns have names, a row of bits stands for those.
    """
    if _matrices.is_sparse(elements):
        elements = elements.toarray().ravel() != 0 if columns else _positions_in(elements.reshape(1, -1))[0]
    values = elements_of(elements) if is_collection(elements) else None
    if values is None:
        raise ValueError(f"a set must be a collection of elements, not {elements!r}")
    are_bits = all(isinstance(v, int | float | np.number | np.bool_) and v in (0, 1) for v in values)
    if are_bits and is_a(elements, "pandas", "Series") and elements.index.inferred_type != "integer":
        values = list(elements.index[np.flatnonzero(values)])
    elif are_bits and columns and len(values) == len(columns):
        values = [columns[position] for position in np.flatnonzero(values)]
    elif are_bits and len(values) >= _matrices.LEAST_WIDTH:
        values = np.flatnonzero(values).tolist()
    return [text for text in texts_of(values) if text is not None]


@functools.cache
def _head_of(relation: Relation, score: bool, **near: float | None) -> str:
    """Return the start of a query, after which its elements may follow, each behind a NUL."""
    if relation not in get_args(Relation):
        raise ValueError(f"the relation is {relation!r}; it must be subsets, supersets, equals, overlap or jaccard")
    rules = {name: value for name, value in near.items() if value is not None}
    return json.dumps(
        {relation: [], "packed": True, **(rules or ({"min_shared": 0} if score else {}))}, default=lambda n: n.item()
    )


def _query(head: str, elements: Any, columns: list[str]) -> str:
    """Return the line of a query, without its end."""
    if type(elements) in _PLAIN_SETS:
        try:
            line = "\0".join((head, *elements))
        except TypeError:  # some element is no text
            pass
        else:
            if line.count("\0") == len(elements) and "\n" not in line:
                return line
    texts = _texts(elements, columns)
    line = "\0".join((head, *texts))
    return line if line.count("\0") == len(texts) and "\n" not in line else head.replace("[]", json.dumps(texts), 1)


def _object_of(reply: str, error: type[Exception] = ValueError) -> dict[str, Any]:
    fields: dict[str, Any] = json.loads(reply)
    if "error" in fields:
        raise error(fields["error"])
    return fields


class Index(MutableMapping[Any, Any]):
    """Sets by their IDs, for questions about one set at a time.

    It takes any input that `join` takes, and is a mapping from an ID to the set of its elements as text. Threads may
    share it, and it reaches another process by being pickled. IDs keep their types, but two that are spelled alike, as
    7 and "7" are, are one.

    >>> recipes = Index({"toast": {"bread", "butter"}})
    >>> recipes.subsets({"bread"}, missing=1, score=True)
    [('toast', 0.5)]
    """

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    @with_keywords
    def __init__(self, sets: object = (), **options: Unpack[Reading]) -> None:
        """Build the index of some sets, or load one that has been saved."""
        question = Question("ask", [sets], given(options, Reading.__optional_keys__))
        if question.options.pop("multiset", None):
            raise ValueError("not supported: an index of multisets, such as Counters are")
        self._ids = IDs()
        has_own_ids = self._take_ids(question)
        with question.ready("--discard") as call:
            self._line = Line(_engine.serve(call))
        if not has_own_ids:
            self._ids = IDs(self._ask({"describe": True})["metadata"])

    def _take_ids(self, question: Question) -> bool:
        """Give the engine the IDs of a frame as text, and return whether there are any such."""
        source = question.r
        keys = source.ids(question.options.get("id_col"))
        if source.table is None or keys is None:
            return False
        texts = pa.array(self._ids.add(keys, is_first=True), pa.string())
        source.table = source.table.append_column("the IDs", pa.chunked_array([texts]))
        question.options["id_col"] = "the IDs"
        self._ids.columns = source.elements
        return True

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Return an index that `save` or `scjoin index` has written."""
        return cls(path)

    def _ask(self, request: dict[str, object], error: type[Exception] = ValueError) -> dict[str, Any]:
        return _object_of(self._line.ask(json.dumps(request).encode() + b"\n").decode(), error)

    def _matches(self, reply: bytes, score: bool) -> list[Any]:
        if reply == b"{}\n":
            return []
        head, *texts = reply[:-1].decode().split("\0")
        if head == "{}":
            return self._ids.keys_of(texts)
        fields = _object_of(head)
        keys = self._ids.keys_of(fields.get("ids", texts))
        return list(zip(keys, map(float, fields["scores"]), strict=True)) if score else keys

    def _find(self, head: str, elements: object, score: bool) -> list[Any]:
        return self._matches(self._line.ask(f"{_query(head, elements, self._ids.columns)}\n".encode()), score)

    def many(
        self,
        relation: Relation,
        queries: Iterable[object],
        *,
        missing: int | None = None,
        min_containment: float | None = None,
        min_shared: int | None = None,
        min_similarity: float | None = None,
        top: int | None = None,
        score: bool = False,
    ) -> list[list[Any]]:
        """Return the answer to each of many queries, which run on all threads. The queries may be the rows of a matrix."""
        head = _head_of(
            relation,
            score,
            missing=missing,
            min_containment=min_containment,
            min_shared=min_shared,
            min_similarity=min_similarity,
            top=top,
        )
        if _matrices.is_sparse(queries) and not self._ids.columns:
            queries = _positions_in(queries)
        elif is_a(queries, "pandas", "DataFrame") or is_a(queries, "polars", "DataFrame"):
            source = input_of(queries, {}, by_position=True)
            if source.table is None or not source.elements:
                raise ValueError("a frame of queries must be a matrix; give its column of sets")
            queries = map(set, source.table[source.reading["set_col"]].to_pylist())
        lines = [_query(head, query, self._ids.columns) for query in queries]
        replies = self._line.ask_many(["\n".join([*lines, ""]).encode()], len(lines))
        return [self._matches(reply, score) for reply in replies]

    def subsets(
        self,
        elements: object,
        *,
        missing: int | None = None,
        min_containment: float | None = None,
        min_shared: int | None = None,
        top: int | None = None,
        score: bool = False,
    ) -> list[Any]:
        """Return the IDs of the sets that lie within some elements, wholly or nearly.

        With a keyword, the best come first. With `score`, each comes in a pair with the fraction of its set that is there.
        """
        head = _head_of("subsets", score, missing=missing, min_containment=min_containment, min_shared=min_shared, top=top)
        return self._find(head, elements, score)

    def supersets(
        self,
        elements: object,
        *,
        missing: int | None = None,
        min_containment: float | None = None,
        min_shared: int | None = None,
        top: int | None = None,
        score: bool = False,
    ) -> list[Any]:
        """Return the IDs of the sets that have some elements, or nearly all of them. The keywords are those of `subsets`."""
        head = _head_of("supersets", score, missing=missing, min_containment=min_containment, min_shared=min_shared, top=top)
        return self._find(head, elements, score)

    def equals(self, elements: object) -> list[Any]:
        """Return the IDs of the sets that have just these elements."""
        return self._find(_head_of("equals", False), elements, score=False)

    def overlap(
        self, elements: object, *, min_shared: int | None = None, top: int | None = None, score: bool = False
    ) -> list[Any]:
        """Return the IDs of the sets that have any of some elements. Those that have the largest fraction of them come first."""
        return self._find(_head_of("overlap", score, min_shared=min_shared, top=top), elements, score)

    def jaccard(
        self,
        elements: object,
        *,
        min_similarity: float | None = None,
        min_shared: int | None = None,
        top: int | None = None,
        score: bool = False,
    ) -> list[Any]:
        """Return the same IDs as `overlap`, by another score: the shared elements over the union."""
        head = _head_of("jaccard", score, min_similarity=min_similarity, min_shared=min_shared, top=top)
        return self._find(head, elements, score)

    def add(self, key: Hashable, elements: object) -> None:
        """Give an ID a set, in place of any that it has."""
        self._ask({"add": _texts(elements, self._ids.columns), "id": self._ids.add([key])[0]})

    def remove(self, key: Hashable) -> bool:
        """Remove an ID, and return whether it was there."""
        if (text := self._ids.text_of(key)) is None:
            return False
        was_there = bool(self._ask({"remove": text})["ok"])
        self._ids.forget(key, text)
        return was_there

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the index to a file, which is replaced in one step.

        It is an OSError if another process has changed the file since this index read or wrote it.
        """
        self._ask({"save_as": os.path.abspath(path), "metadata": self._ids.metadata()}, OSError)

    def close(self) -> None:
        """Free the index's memory."""
        self._line.process.close()

    def __getitem__(self, key: Hashable) -> set[str]:
        text = self._ids.text_of(key)
        elements = None if text is None else self._ask({"get": text})["set"]
        if elements is None:
            raise KeyError(key)
        return set(elements)

    def __setitem__(self, key: Hashable, elements: object) -> None:
        self.add(key, elements)

    def __delitem__(self, key: Hashable) -> None:
        if not self.remove(key):
            raise KeyError(key)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._ids.keys_of(self._ask({"list": True})["ids"]))

    def __len__(self) -> int:
        return int(self._ask({"supersets": [], "count": True})["count"])

    def __getstate__(self) -> tuple[bytes, IDs]:
        with tempfile.TemporaryDirectory(prefix="scjoin-") as folder:
            self._ask({"save_as": os.path.join(folder, "index"), "metadata": ""}, OSError)
            return Path(folder, "index").read_bytes(), self._ids

    def __setstate__(self, state: tuple[bytes, IDs]) -> None:
        with tempfile.TemporaryDirectory(prefix="scjoin-") as folder:
            Path(folder, "index").write_bytes(state[0])
            Index.__init__(self, Path(folder, "index"))
        self._ids = state[1]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
