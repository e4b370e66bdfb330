"""The keywords. Each is a flag of the command, which `scjoin join --help` and the manual explain."""

import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict

from scjoin._engine import Progress

Side = Literal["r", "s"]
Columns = str | int | Sequence[str | int]
"""A column by its name or by its number from 1, or several."""


class Reading(TypedDict, total=False):
    """How to read an input."""

    format: str
    id_col: Columns
    set_col: Columns
    element_col: Columns
    sep: str
    list_dialect: str
    maps: Literal["keys", "pairs"]
    records: str
    sheet: str | int
    delimiter: str
    header: bool
    no_header: bool
    header_rows: int
    skip_lines: int
    encoding: str
    keep_blank: bool
    null: str | Sequence[str]
    nulls: Literal["ignore", "never-match", "error"]
    ignore_case: bool
    threads: int
    temp_dir: str | os.PathLike[str]


class OfOneInput(Reading, total=False):
    """What `maximal` and `minimal` take."""

    on: Columns
    multiset: bool
    by_column: bool
    merge_parts: bool
    implies: object
    """A path, a frame of two columns, or pairs of elements."""
    wildcards: bool
    show_sets: bool
    integer_elements: bool
    memory: str | int
    resume: str | os.PathLike[str]
    algo: str
    enum: str
    signature_bits: int
    element_order: str
    strategy: str
    progress: Progress
    """Is told the phase and its fraction now and then. Without it, a terminal shows those."""


class BySide(TypedDict, total=False):
    """How to read one of two inputs."""

    r_format: str
    r_id_col: Columns
    r_set_col: Columns
    r_element_col: Columns
    r_sep: str
    r_list_dialect: str
    r_maps: Literal["keys", "pairs"]
    r_records: str
    r_sheet: str | int
    r_delimiter: str
    r_header: bool
    r_no_header: bool
    r_header_rows: int
    r_skip_lines: int
    r_encoding: str
    r_keep_blank: bool
    r_null: str | Sequence[str]
    r_nulls: Literal["ignore", "never-match", "error"]
    s_format: str
    s_id_col: Columns
    s_set_col: Columns
    s_element_col: Columns
    s_sep: str
    s_list_dialect: str
    s_maps: Literal["keys", "pairs"]
    s_records: str
    s_sheet: str | int
    s_delimiter: str
    s_header: bool
    s_no_header: bool
    s_header_rows: int
    s_skip_lines: int
    s_encoding: str
    s_keep_blank: bool
    s_null: str | Sequence[str]
    s_nulls: Literal["ignore", "never-match", "error"]


class OfCover(Reading, BySide, total=False):
    """What `setcover` takes."""

    cost: str
    time_limit: str
    """Such as "10s"."""
    show_sets: bool
    implies: object
    wildcards: bool
    memory: str | int
    progress: Progress


class OfTwoInputs(OfOneInput, BySide, total=False):
    """What the joins take. A keyword that starts with r_ or s_ is for that side alone."""

    op: Literal["contains", "within", "equal", "hamming"]
    distance: int
    missing: int
    min_containment: float
    top: int
    per: Side
    rank: str | Sequence[str]
    covers: bool
    proper: bool
    any_of: str
    excludes: str
    where: str | Sequence[str]
    unique: bool
    score: bool
    limit: int
    sort: bool
    show_cols: Columns
    r_show_cols: Columns
    s_show_cols: Columns
    r_on: Columns
    s_on: Columns


_REPEATED = ("where", "null", "r_null", "s_null", "tau")
_PATHS = ("temp_dir", "resume")


def flags_of(options: Mapping[str, object], allowed: frozenset[str]) -> list[str]:
    """Return the flags that some keywords stand for."""
    flags = []
    for name, value in options.items():
        if name not in allowed:
            raise TypeError(f"unexpected keyword argument {name!r}")
        flag = "--" + name.replace("_", "-")
        values = list(value) if isinstance(value, list | tuple) else [value]
        if value is None or value is False or not values:
            continue
        if value is True:
            flags.append(flag)
        elif name in _PATHS and isinstance(value, str | os.PathLike):
            flags.append(f"{flag}={os.path.abspath(value)}")
        elif name in _REPEATED:
            flags += [f"{flag}={one}" for one in values]
        else:
            flags.append(f"{flag}={','.join(map(str, values))}")
    return flags
