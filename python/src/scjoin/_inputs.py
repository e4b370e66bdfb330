"""Turns what Python has into a table that the engine reads."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from scjoin import _matrices
from scjoin._cells import lists_of
from scjoin._columns import named_in, position_of
from scjoin._frames import Frame, Kind, Pandas, frame_of
from scjoin._keywords import NAMING_COLUMNS
from scjoin._options import text_of
from scjoin._values import CANNOT_CONVERT, array_of, texts_of

# With these in a table's metadata, the engine knows that its rows go by their positions, or that its
# elements are those of a matrix's columns.
_ROWS, _ELEMENTS, _FROM_ZERO = "scjoin:rows", "scjoin:elements", "positions from 0"

_OF_VALUES = {"id_col", "element_col", "on", "show_cols"}
"""In a column that one of these keywords names, a tuple is one value."""


@dataclasses.dataclass
class Input:
    """A path, a table, or several tables by their names."""

    path: str | None = None
    table: pa.Table | None = None
    tables: dict[str, pa.Table] | None = None
    frame: Frame | None = None
    """The table's origin, whose columns have the same positions."""
    has_positions: bool = False
    """The engine names each row by a number from 0, which is a position in the labels if there are any."""
    labels: Any = None
    elements: list[str] = dataclasses.field(default_factory=list)
    """Those that the columns of a matrix stand for, if they have names."""
    reading: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The keywords that the table needs, in place of the caller's."""

    @property
    def kind(self) -> Kind:
        return self.frame.kind if self.frame else "arrow"

    def ids(self, id_col: object) -> list[Any] | None:
        """Return the ID of each row of a frame as the caller has it, given the keyword that the engine gets."""
        if self.table is None or self.frame is None:
            return None
        position = position_of("id" if id_col is None else text_of(id_col), self.table.column_names)
        if self.has_positions:
            labels = list(range(self.frame.rows) if self.labels is None else self.labels)
            return labels if id_col is None else [labels[i] for i in self.table[position].to_pylist()]
        if position is None:
            return None
        if isinstance(self.frame, Pandas) and self.frame.dtype(position).kind not in "biu":
            return list(self.frame.series(position).array)
        objects = self.frame.objects(position)
        return list(self.table[position].to_pylist() if objects is None else objects)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _left_out(rows: int) -> pa.Array:
    """Return what keeps the place of a column. It takes no memory, and the engine would refuse to read it."""
    return pa.Array.from_buffers(pa.struct([]), rows, [None], children=[])


def named_columns(names: Sequence[str], keywords: Mapping[str, Any]) -> set[int]:
    """Return the positions of those that some keywords may name, and of one that has the IDs unasked."""
    named = set()
    for keyword in NAMING_COLUMNS & keywords.keys():
        value = keywords[keyword]
        for one in value if isinstance(value, list | tuple) else [value]:
            if str(one) in names and (not str(one) or (keyword == "show_cols" and "," in str(one))):
                raise ValueError(f"`{keyword}` cannot take the name {one!r}; rename that column")
            named |= set(named_in(str(one), names, is_comparison=keyword == "where"))
    if "id_col" not in keywords and (position := position_of("id", names)) is not None:
        named.add(position)
    return named


class _Conversion:
    """Makes the table of one frame."""

    def __init__(self, frame: Frame, keywords: Mapping[str, Any], by_position: bool) -> None:
        self.frame, self.keywords = frame, keywords
        self.named = named_columns(frame.names, keywords)
        self.others = [position for position in range(frame.width) if position not in self.named]
        self.of_values = named_columns(frame.names, {name: keywords[name] for name in _OF_VALUES & keywords.keys()})
        self.is_said = keywords.get("format") == "matrix"
        self.are_counts = bool(keywords.get("multiset"))
        self.columns: dict[int, Any] = {}
        self.added: dict[str, Any] = {}
        self.metadata: dict[str, str] = {}

        has_ids = "id_col" in keywords or position_of("id", frame.names[: frame.width]) is not None
        is_long = "element_col" in keywords
        self.input = Input(frame=frame, labels=frame.labels, has_positions=by_position or not (has_ids or is_long))
        if self.input.has_positions:
            self.metadata[_ROWS] = _FROM_ZERO
            self.input.reading["id_col"] = None
        elif is_long and not has_ids:
            self.take_ids_from_index()

    def add(self, keyword: str, name: str, column: Any) -> None:
        """Add a column, and have a keyword name it."""
        while position_of(name, self.frame.names) is not None:
            name += "'"
        self.added[name], self.input.reading[keyword] = column, name

    def take_ids_from_index(self) -> None:
        index = self.frame.labels
        if isinstance(self.frame, Pandas) and (self.frame.levels or not index.is_unique):
            codes, self.input.labels = index.factorize(use_na_sentinel=False)
            self.add("id_col", "index", codes)
            self.input.has_positions = True

    def has_sets(self, position: int) -> bool:
        if "set_col" in self.keywords:
            return position == position_of(text_of(self.keywords["set_col"]), self.frame.names)
        return "element_col" not in self.keywords and not self.others

    def convert(self, position: int) -> None:
        try:
            cells = self.frame.objects(position) if position in self.of_values and not self.has_sets(position) else None
            if cells is not None and isinstance(self.frame.first_object(position), tuple):
                self.columns[position] = array_of(cells)
            else:
                self.columns[position] = self.frame.column(position, self.keywords.get("maps"))
        except CANNOT_CONVERT as error:
            if self.frame.kind == "list":
                raise ValueError(str(error)) from None
            raise ValueError(f"in the column {self.frame.names[position]!r}: {error}") from None

    def convert_one_hot(self) -> bool:
        """Make the sets of the other columns, if those are a matrix. Return whether they are."""
        if not self.others or self.keywords.get("filled") or (self.keywords.get("as_is") and not self.is_said):
            return False
        lists = self.frame.matrix(self.others, self.is_said, self.are_counts)
        if lists is None:
            return False
        keys = [self.frame.keys[position] for position in self.others]
        if keys == list(range(len(keys))):
            self.metadata[_ELEMENTS] = _FROM_ZERO
        else:
            lists = _matrices.with_names(lists, array_of(keys))
            self.input.elements = list(map(str, texts_of(keys)))
        self.add("set_col", "set", lists)
        self.input.reading["format"] = None
        return True

    def convert_sets(self, position: int) -> None:
        """Convert the column of the sets, whose cells may be the rows of a matrix."""
        if position not in self.columns:
            self.convert(position)
        if self.frame.has_counters(position):
            self.input.reading["multiset"] = self.keywords.get("multiset", True)
        if hasattr(self.frame.first_object(position), "GetOnBits"):
            self.metadata[_ELEMENTS] = _FROM_ZERO
        elif self.is_said or not (self.keywords.get("as_is") or self.are_counts or self.input.reading.get("multiset")):
            lists = _matrices.from_rows(self.columns[position], self.is_said, self.are_counts)
            if lists is not None:
                self.columns[position], self.metadata[_ELEMENTS], self.input.reading["format"] = lists, _FROM_ZERO, None

    def find_sets(self) -> None:
        """Convert the columns that the sets may be in, where no keyword says which."""
        maps = self.keywords.get("maps")
        candidates = [position for position in self.others if self.frame.may_have_sets(position, maps)]
        candidates = candidates or [position for position in sorted(self.named) if self.frame.may_have_sets(position, maps)]
        for position in candidates:
            self.convert_sets(position)
        if candidates or self.convert_one_hot():
            return
        for position in self.others:  # from which the engine can tell the ways to read the frame
            try:
                self.convert_sets(position) if len(self.others) == 1 else self.convert(position)
            except ValueError:
                if len(self.others) == 1:
                    raise
        if self.frame.rows == 0 or (self.others and all(self.is_blank(position) for position in self.others)):
            self.add("set_col", "set", pa.nulls(self.frame.rows, pa.list_(pa.string())))

    def is_blank(self, position: int) -> bool:
        return position in self.columns and self.columns[position].null_count == self.frame.rows

    def run(self) -> Input:
        for position in self.named:
            self.convert(position)
        if "set_col" in self.keywords:
            of_sets = position_of(text_of(self.keywords["set_col"]), self.frame.names)
            if of_sets is not None:
                self.convert_sets(of_sets)
        elif "element_col" not in self.keywords:
            self.find_sets()
        width = max(self.columns, default=-1) + 1
        if "set_col" not in self.input.reading:  # so that a message can list all columns
            width = max(width, self.frame.width)
        columns = [self.columns.get(position, _left_out(self.frame.rows)) for position in range(width)]
        names = [*self.frame.names[:width], *self.added]
        self.input.table = pa.table([*columns, *self.added.values()], names, metadata=self.metadata)
        return self.input


def _matrix_input(value: Any, keywords: Mapping[str, Any]) -> Input | None:
    """Return the input of a matrix from SciPy or of a 2-D array of numbers, which need not be a matrix."""
    are_counts, metadata = bool(keywords.get("multiset")), {_ROWS: _FROM_ZERO, _ELEMENTS: _FROM_ZERO}
    if _matrices.is_sparse(value):
        lists = _matrices.from_sparse(value, are_counts)
    elif isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype.kind in "biuf":
        cells = np.asarray(np.ma.filled(value, 0) if isinstance(value, np.ma.MaskedArray) else value)
        may_be_bits = cells.shape[1] >= _matrices.LEAST_WIDTH and not (are_counts or keywords.get("as_is"))
        if keywords.get("format") == "matrix" or cells.dtype == bool or (may_be_bits and _matrices.are_bits(cells)):
            lists = _matrices.from_dense(cells, are_counts)
        else:
            lists = lists_of(np.full(len(cells), cells.shape[1]), pa.array(np.ravel(value), from_pandas=True))
            del metadata[_ELEMENTS]
    else:
        return None
    frame = Frame(pa.table({"set": lists}, metadata=metadata))
    frame.kind = "list"
    return Input(table=frame.native, frame=frame, has_positions=True, reading={"format": None})


def whole_table(frame: Frame, is_strict: bool = True) -> pa.Table:
    """Return all columns of a frame. Unless it is strict, one that cannot be converted is left out."""
    conversion = _Conversion(frame, {}, by_position=False)
    for position in range(len(frame.names)):
        try:
            conversion.convert(position)
        except ValueError:
            if is_strict:
                raise
            conversion.columns[position] = _left_out(frame.rows)
    return pa.table(list(conversion.columns.values()), frame.names)


def plain_input(value: Any) -> Input:
    """Return the input of a path or a frame that does not hold sets."""
    if is_path(value):
        return Input(path=os.fspath(value))
    return Input(table=whole_table(frame := frame_of(value), is_strict=False), frame=frame)


def input_of(value: Any, keywords: Mapping[str, Any], by_position: bool = False) -> Input:
    """Return the input of some sets, given the keywords for their side. Rows may have to go by position, whatever their IDs."""
    if is_path(value):
        return plain_input(value)
    if keywords.get("by_column"):
        frames = {str(name): frame_of(one) for name, one in (value if isinstance(value, Mapping) else {"": value}).items()}
        tables = {name: whole_table(frame, is_strict=False) for name, frame in frames.items()}
        return Input(tables=tables, frame=next(iter(frames.values()), None))
    return _matrix_input(value, keywords) or _Conversion(frame_of(value), keywords, by_position).run()
