"""The results that go by the positions of the rows: whole rows side by side, and the pairs as a matrix."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, Unpack

import numpy as np
import pyarrow as pa

from scjoin._cells import column_of
from scjoin._frames import Cells, Frame, Kind, Pandas, module_of
from scjoin._help import with_keywords
from scjoin._inputs import is_path, whole_table
from scjoin._joins import LikeR, join_of
from scjoin._keywords import OfTwoInputs
from scjoin._question import Question
from scjoin._results import objects_of

How = Literal["inner", "left", "semi", "anti"]

_NOT_ROWS = ("element_col", "r_element_col", "s_element_col", "by_column")


def _by_position(name: str, r: object, s: object, options: Mapping[str, Any]) -> tuple[Question, Frame, Frame]:
    if is_path(r) or is_path(s):
        raise TypeError(f"{name} takes rows from the caller's own frames; load the file, or use join")
    if any(options.get(keyword) not in (None, False) for keyword in _NOT_ROWS):
        raise ValueError(f"{name} needs a set in each row; group a long table first, or use join")
    question = join_of(r, s, options, by_position=True)
    assert question.r.frame and question.s.frame
    return question, question.r.frame, question.s.frame


def _unused(name: Hashable, taken: Iterable[Hashable]) -> Hashable:
    while name in taken:
        name = f"{name}_s"
    return name


def _objects_by_name(frame: Frame) -> dict[str, list[Any]]:
    if not isinstance(frame, Cells):
        return dict(whole_table(frame).to_pydict())
    return {"set": frame.native} if frame.labels is None else {"id": frame.labels, "set": frame.native}


def _as_arrow(frame: Frame) -> pa.Table:
    if isinstance(frame, Cells):
        return pa.table({name: column_of(cells) for name, cells in _objects_by_name(frame).items()})
    return whole_table(frame)


def _as_pandas(frame: Frame) -> Any:
    if isinstance(frame, Pandas):
        return frame.native.reset_index(frame.levels) if frame.levels else frame.native
    if isinstance(frame, Cells):
        return (
            module_of("pandas")
            .DataFrame({name: objects_of(cells) for name, cells in _objects_by_name(frame).items()})
            .infer_objects()
        )
    table = _as_arrow(frame)
    return table.cast(_plain_schema(table)).to_pandas()


def _pandas_rows(frame: Frame, rows: pa.Array) -> Any:
    native = _as_pandas(frame)
    if not rows.null_count:
        return native.take(rows.to_numpy()).reset_index(drop=True)
    native = native.reset_index(drop=True)
    for position, dtype in enumerate(native.dtypes):
        if isinstance(dtype, np.dtype) and dtype.kind in "biu":  # which NaN would turn into floats or objects
            native.isetitem(position, native.iloc[:, position].convert_dtypes())
    return native.reindex(rows.fill_null(-1).to_numpy()).reset_index(drop=True)


def _side_by_side(kind: Kind, parts: list[tuple[Frame, pa.Array]]) -> Any:
    """Return some rows of each frame, beside each other. A name that an earlier frame has gets a suffix."""
    if kind == "list":
        columns = [
            [None if row is None else cells[row] for row in rows.to_pylist()]
            for frame, rows in parts
            for cells in _objects_by_name(frame).values()
        ]
        return list(zip(*columns, strict=True))
    if kind == "pandas":
        taken = [_pandas_rows(frame, rows) for frame, rows in parts]
    elif kind == "polars":
        polars = module_of(kind)
        natives = [frame.native if frame.kind == kind else polars.from_arrow(_as_arrow(frame)) for frame, _ in parts]
        positions = [polars.from_arrow(rows).cast(polars.get_index_type()) for _, rows in parts]
        taken = [native.select(polars.all().gather(rows)) for native, rows in zip(natives, positions, strict=True)]
    else:
        taken = [_take(_as_arrow(frame), rows) for frame, rows in parts]
    names: list[Any] = []
    for i, part in enumerate(taken):
        earlier, own = list(names), list(part.column_names if kind == "arrow" else part.columns)
        names += [_unused(name, earlier + own) if name in earlier else name for name in own]
        taken[i] = part.rename_columns(names[len(earlier) :]) if kind == "arrow" else _renamed(part, names[len(earlier) :])
    if kind == "arrow":
        return pa.table([column for part in taken for column in part.columns], names)
    return module_of(kind).concat(taken, axis=1) if kind == "pandas" else taken[0].hstack(_polars_columns(taken[1:]))


def _polars_columns(frames: list[Any]) -> list[Any]:
    return [series for frame in frames for series in frame.iter_columns()]


def _renamed(frame: Any, names: list[Hashable]) -> Any:
    """Give new names to the columns of a frame that has just been made."""
    if names != list(frame.columns):
        frame.columns = names
    return frame


def _take(table: pa.Table, rows: pa.Array) -> pa.Table:
    """Return some rows of a table. pyarrow cannot take from views of strings, which Polars and DuckDB may give."""
    plain = _plain_schema(table)
    return table.take(rows) if plain == table.schema else table.cast(plain).take(rows).cast(table.schema)


def _plain_schema(table: pa.Table) -> pa.Schema:
    return pa.schema(field.with_type(_without_views(field.type)) for field in table.schema)


def _without_views(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_large_list(kind):
        return pa.large_list(kind.value_field.with_type(_without_views(kind.value_type)))
    return {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}.get(kind, kind)


def _filtered(frame: Frame, rows: pa.Array) -> Any:
    if isinstance(frame, Pandas):
        return frame.native.take(rows.to_numpy())
    return _side_by_side(frame.kind, [(frame, rows)])


def _with_unmatched(pairs: pa.Table, rows: int) -> pa.Table:
    """Add to some pairs in the order of r a row of NULLs for each row of r that is in none."""
    times = np.bincount(pairs["r"].to_numpy(), minlength=rows)
    r = np.repeat(np.arange(rows), np.maximum(times, 1))
    is_pair = times[r] > 0
    return pairs.take(pa.array(np.cumsum(is_pair) - 1, mask=~is_pair)).set_column(0, "r", pa.array(r))


def _rows(column: pa.ChunkedArray) -> pa.Array:
    return column.combine_chunks() if column.num_chunks else pa.array([], column.type)


@with_keywords
def merge(r: object, s: object = None, *, how: How = "inner", **options: Unpack[OfTwoInputs]) -> LikeR:
    """Return the whole rows of r and s side by side, for each pair in which r's set contains s's.

    They come in r's kind of frame, in the order of r and then of s. A name of s that r has too gets the suffix _s.
    With how="left", a row of r that is in no pair comes once, beside NULLs. "semi" and "anti" return only the rows of r that
    are in a pair, or in none, and keep a pandas index.

    >>> merge({"ann": ["go", "sql"], "bob": ["go"]}, {"api": ["go", "sql"]})
    [('ann', ['go', 'sql'], 'api', ['go', 'sql'])]
    """
    if how not in ("inner", "left", "semi", "anti"):
        raise ValueError(f"`how` is {how!r}; it must be inner, left, semi or anti")
    if how != "inner" and options.get("limit"):
        raise ValueError(f"`limit` does not go with how={how!r}, which needs all pairs; take the head of the result")
    question, left, right = _by_position("merge", r, s, options)
    if how in ("semi", "anti"):
        return _filtered(left, _rows(question.table("--matched=r" if how == "semi" else "--unmatched=r")["r"]))
    pairs = question.table("--sort")
    if "top" in question.options:  # which sorts by rank
        pairs = pairs.sort_by([("r", "ascending"), ("s", "ascending")])
    if how == "left":
        pairs = _with_unmatched(pairs, left.rows)
    parts = [(left, _rows(pairs["r"])), (right, _rows(pairs["s"]))]
    if pairs.num_columns > 2:
        parts.append((Frame(pairs.drop_columns(["r", "s"])), pa.array(np.arange(pairs.num_rows))))
    return _side_by_side(left.kind, parts)


@with_keywords
def pair_matrix(r: object, s: object = None, **options: Unpack[OfTwoInputs]) -> Any:
    """Return the pairs as a scipy.sparse.csr_array, with a row for each row of r and a column for each of s.

    It has booleans, or with score=True the scores.
    """
    import scipy.sparse  # which is optional

    question, left, right = _by_position("pair_matrix", r, s, options)
    pairs = question.table()
    values = pairs["score"].to_numpy() if options.get("score") else np.ones(pairs.num_rows, bool)
    return scipy.sparse.csr_array((values, (pairs["r"].to_numpy(), pairs["s"].to_numpy())), shape=(left.rows, right.rows))
