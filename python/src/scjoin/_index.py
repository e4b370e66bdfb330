"""An index that answers for one set at a time, through `scjoin ask`."""

import contextlib
import json
import os
import threading
from collections.abc import Hashable, Iterable
from typing import Any, Literal, Self, Unpack

import pyarrow as pa

from scjoin._engine import EngineError, serve
from scjoin._files import path_of
from scjoin._inputs import POSITION, input_of, spelled
from scjoin._keywords import Reading
from scjoin._options import flags_of

Elements = Iterable[object]
Relation = Literal["subsets", "supersets", "equals"]


def _texts(elements: Elements) -> list[str | None]:
    if isinstance(elements, str):
        raise ValueError(f"a set must be a collection of elements, not the text {elements!r}")
    return [e if type(e) is str else spelled(e) for e in elements]


class Index:
    """Sets by their IDs, for questions about one set at a time.

    It takes any input that `join` takes. Threads may share it, but it belongs to the process that made it.
    An ID is kept as text, so 7 and "7" are one, and an index that has been loaded gives text.
    """

    def __init__(self, sets: object = (), **options: Unpack[Reading]) -> None:
        self._lock = threading.Lock()
        self._keys: dict[str, Hashable] = {}  # the IDs that are no text
        source, flags = input_of(sets), flags_of(options, Reading.__optional_keys__)
        if not options.get("id_col") and not options.get("element_col"):
            source.number_rows()
        if source.table is not None and source.is_numbered:
            keys = range(source.table.num_rows) if source.labels is None else source.labels
            ids = [self._id_of(key) for key in keys]
            source.table = source.table.drop_columns(POSITION).append_column(POSITION, pa.array(ids, pa.string()))
            flags.append(f"--id-col={POSITION}")
        with path_of(source) as path:
            self._process = serve(["ask", "--discard", *flags, "--", path], {} if source.path else {path: "sets"})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Return an index that `save` or `scjoin index` has written."""
        return cls(path)

    def _id_of(self, key: Hashable) -> str:
        if not isinstance(key, str):
            self._keys[str(key)] = key
        return str(key)

    def _ask(self, requests: list[dict[str, object]]) -> list[dict[str, Any]]:
        text = "".join(json.dumps(request) + "\n" for request in requests).encode()
        with self._lock:
            if not self._process.is_usable:
                raise EngineError("the index is closed, or belongs to another process")
            try:
                lines = self._exchange(text, len(requests))
            except BaseException:
                self._process.close()  # its replies would no longer fit the requests
                raise
        replies: list[dict[str, Any]] = json.loads(b"[" + b",".join(lines) + b"]")
        for reply in replies:
            if "error" in reply:
                raise (OSError if "save_as" in requests[0] else ValueError)(reply["error"])
        return replies

    def _exchange(self, text: bytes, count: int) -> list[bytes]:
        def send() -> None:
            with contextlib.suppress(OSError, ValueError):  # the replies then end early
                self._process.requests.write(text)
                self._process.requests.flush()

        # With many requests, both pipes would fill unless the replies are read meanwhile.
        if count > 1:
            threading.Thread(target=send, daemon=True).start()
        else:
            send()
        lines = [self._process.replies.readline() for _ in range(count)]
        if lines and not lines[-1].endswith(b"\n"):
            raise EngineError(f"scjoin's engine has stopped, with the status {self._process.close()}")
        return lines

    def many(
        self,
        relation: Relation,
        queries: Iterable[Elements],
        *,
        missing: int | None = None,
        min_containment: float | None = None,
        top: int | None = None,
    ) -> list[list[Any]]:
        """Return the IDs for each of many queries, which run on all threads. With a keyword, the best come first."""
        given = {"missing": missing, "min_containment": min_containment, "top": top}
        near = {name: value for name, value in given.items() if value is not None}
        replies = self._ask([{relation: _texts(query), **near} for query in queries])
        if not self._keys:
            return [reply["ids"] for reply in replies]
        return [list(map(self._keys.get, reply["ids"], reply["ids"])) for reply in replies]

    def subsets(
        self, elements: Elements, *, missing: int | None = None, min_containment: float | None = None, top: int | None = None
    ) -> list[Any]:
        """Return the IDs of the sets that lie within some elements, wholly or nearly."""
        return self.many("subsets", [elements], missing=missing, min_containment=min_containment, top=top)[0]

    def supersets(
        self, elements: Elements, *, missing: int | None = None, min_containment: float | None = None, top: int | None = None
    ) -> list[Any]:
        """Return the IDs of the sets that have some elements, or nearly all of them."""
        return self.many("supersets", [elements], missing=missing, min_containment=min_containment, top=top)[0]

    def equals(self, elements: Elements) -> list[Any]:
        """Return the IDs of the sets that have just these elements."""
        return self.many("equals", [elements])[0]

    def add(self, key: Hashable, elements: Elements) -> None:
        """Give an ID a set, in place of any that it has."""
        self._ask([{"add": _texts(elements), "id": self._id_of(key)}])

    def remove(self, key: Hashable) -> bool:
        """Remove an ID, and return whether it was there."""
        was_there = bool(self._ask([{"remove": str(key)}])[0]["ok"])
        self._keys.pop(str(key), None)
        return was_there

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the index to a file, which is replaced in one step."""
        self._ask([{"save_as": os.path.abspath(path)}])

    def close(self) -> None:
        """Free the index's memory."""
        self._process.close()

    def __len__(self) -> int:
        return int(self._ask([{"supersets": [], "count": True}])[0]["count"])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
