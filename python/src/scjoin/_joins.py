"""The questions about two collections of sets, or about one."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from typing import Any, Unpack

import pyarrow as pa

from scjoin import _engine
from scjoin._files import path_of, paths_of
from scjoin._inputs import POSITION, Input, input_of, spelled
from scjoin._keywords import OfCover, OfOneInput, OfTwoInputs, Side
from scjoin._options import flags_of, text_of
from scjoin._results import Origin, result_of

_KEYWORDS = {"join": OfTwoInputs.__optional_keys__, "setcover": OfCover.__optional_keys__}


def _implications(value: Any) -> Input:
    if isinstance(value, str | os.PathLike) or hasattr(value, "__arrow_c_stream__") or hasattr(value, "columns"):
        return input_of(value)
    pairs = [
        (spelled(element), spelled(met))
        for element, meets in (value.items() if isinstance(value, Mapping) else value)
        for met in (meets if isinstance(meets, list | tuple | set | frozenset) else [meets])
    ]
    columns = [pa.array([pair[i] for pair in pairs], pa.string()) for i in range(2)]
    return Input("list", table=pa.Table.from_arrays(columns, ["element", "meets"]))


class _Question:
    """A command, with its inputs and flags."""

    def __init__(self, command: str, values: list[Any], options: Mapping[str, Any], *flags: str) -> None:
        own = dict(options)
        self.progress = own.pop("progress", None)
        self.implies = own.pop("implies", None)
        allowed = _KEYWORDS.get(command, OfOneInput.__optional_keys__)
        self.arguments = [command, *flags, *flags_of(own, allowed)]
        self.inputs = dict(zip("rs", map(input_of, values), strict=False))
        for side, source in self.inputs.items():
            if not any(own.get(prefix + name) for prefix in ("", side + "_") for name in ("id_col", "element_col", "by_column")):
                source.number_rows()
            if source.is_numbered:
                self.arguments.append(f"--{side + '-' if len(values) > 1 else ''}id-col={POSITION}")
        self.sides = {"r": self.inputs["r"], "id": self.inputs["r"], "s": self.inputs.get("s", self.inputs["r"])}
        self.origins = dict(self._origins(own))

    def _origins(self, options: Mapping[str, Any]) -> Iterator[tuple[str, Origin]]:
        """Yield the columns of the result that are those of an input: the IDs, and those that are shown."""

        def given(side: str, name: str) -> str:
            return text_of(options.get(f"{side}_{name}") or options.get(name) or "")

        for name, source in self.sides.items():
            side = "s" if name == "s" else "r"
            columns = {f"{name}_{column}": column for column in given(side, "show_cols").split(",") if column}
            if not given(side, "by_column"):
                columns[name] = given(side if "s" in self.inputs else "r", "id_col") or "id"
            for in_result, column in columns.items():
                if (position := source.position_of(column)) is not None:
                    yield in_result, Origin(source, position)

    def batches(self) -> Iterator[pa.RecordBatch]:
        with contextlib.ExitStack() as stack:
            paths = dict(zip(self.inputs, stack.enter_context(paths_of(list(self.inputs.values()))), strict=True))
            names = {path: side for side, path in paths.items() if self.inputs[side].path is None}
            arguments = list(self.arguments)
            if self.implies is not None:
                source = _implications(self.implies)
                path = stack.enter_context(path_of(source))
                names[path] = source.path or "implies"
                arguments.append(f"--implies={path}")
            yield from _engine.batches([*arguments, "--", *paths.values()], names, self.progress)

    def frame_of(self, batches: list[pa.RecordBatch]) -> Any:
        return result_of(pa.Table.from_batches(batches), self.inputs["r"].kind, self.sides, self.origins)

    def answer(self) -> Any:
        return self.frame_of(list(self.batches()))


def _join(r: object, s: object, options: Mapping[str, Any], *flags: str) -> _Question:
    return _Question("join", [r] if s is None else [r, s], options, *flags)


def join(r: object, s: object = None, **options: Unpack[OfTwoInputs]) -> Any:
    """Return the pairs in which a set of r contains a set of s, as the columns r and s.

    Without s, r is joined with itself, and no row with itself. The result is the kind of frame that r is; for lists
    and dicts it is a list of tuples, and for anything else a pyarrow table. Without a column of IDs, a row is named by its
    position from 0, its pandas index or its dict key. The pairs come in no set order, unless `sort` is given.
    """
    return _join(r, s, options).answer()


def join_batches(r: object, s: object = None, **options: Unpack[OfTwoInputs]) -> Iterator[Any]:
    """Yield the result of `join` in parts, for one that is too large to hold. Leaving the loop ends the join."""
    question = _join(r, s, options)
    return (question.frame_of([batch]) for batch in question.batches())


def count(r: object, s: object = None, **options: Unpack[OfTwoInputs]) -> int:
    """Return the number of pairs that `join` would."""
    return int(pa.Table.from_batches(list(_join(r, s, options, "--count").batches()))["count"][0].as_py())


def count_by(r: object, s: object = None, *, side: Side = "r", **options: Unpack[OfTwoInputs]) -> Any:
    """Return each row of one side, with the number of pairs that it is in."""
    return _join(r, s, options, f"--count-by={side}").answer()


def matched(r: object, s: object = None, *, side: Side = "r", **options: Unpack[OfTwoInputs]) -> Any:
    """Return the rows of one side that are in a pair."""
    return _join(r, s, options, f"--matched={side}").answer()


def unmatched(r: object, s: object = None, *, side: Side = "r", **options: Unpack[OfTwoInputs]) -> Any:
    """Return the rows of one side that are in no pair."""
    return _join(r, s, options, f"--unmatched={side}").answer()


def maximal(r: object, **options: Unpack[OfOneInput]) -> Any:
    """Return the rows whose set lies within no other, as the column id. Of equal sets, the first is kept."""
    return _Question("maximal", [r], options).answer()


def minimal(r: object, **options: Unpack[OfOneInput]) -> Any:
    """Return the rows whose set contains no other, as the column id. Of equal sets, the first is kept."""
    return _Question("minimal", [r], options).answer()


def setcover(r: object, s: object = None, **options: Unpack[OfCover]) -> Any:
    """Return the fewest rows of r whose union is that of all, as the column id. With s, return such rows for each of its sets.

    A cover that is not proven the best gives a warning.
    """
    return _Question("setcover", [r] if s is None else [r, s], options).answer()
