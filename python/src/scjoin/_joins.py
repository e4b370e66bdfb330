"""The questions about two collections of sets, or about one."""

import json
from collections.abc import Mapping
from typing import Annotated, Any, Unpack

from scjoin._help import with_keywords
from scjoin._keywords import OfOneInput, OfStats, OfTwoInputs, Side
from scjoin._options import given
from scjoin._question import Batches, Question

LikeR = Annotated[Any, "the kind of frame that r is"]


def join_of(r: object, s: object, options: Mapping[str, Any], by_position: bool = False) -> Question:
    return Question("join", [r] if s is None else [r, s], given(options, OfTwoInputs.__optional_keys__), by_position)


@with_keywords
def join(r: object, s: object = None, **options: Unpack[OfTwoInputs]) -> LikeR:
    """Return the pairs in which a set of r contains a set of s, as the columns r and s.

    Without s, r is joined with itself, and no row with itself. The result is the kind of frame that r is; for lists, dicts and
    matrices it is a list of tuples, and for anything else a pyarrow table. Without a column of IDs, a row is named by its
    position from 0, its pandas index or its dict key. The pairs come in no set order, unless `sort` is given.

    >>> join({"ann": {"go", "sql"}, "bob": {"go"}}, {"api": {"go", "sql"}})
    [('ann', 'api')]
    """
    return join_of(r, s, options).answer()


@with_keywords
def join_batches(r: object, s: object = None, **options: Unpack[OfTwoInputs]) -> Batches:
    """Yield the result of `join` in parts, for one that is too large to hold.

    Leaving the loop ends the join. The result is also a stream of Arrow, which DuckDB or Polars can scan.
    """
    return Batches(join_of(r, s, options))


@with_keywords
def count(r: object, s: object = None, **options: Unpack[OfTwoInputs]) -> int:
    """Return the number of pairs that `join` would."""
    return int(join_of(r, s, options).table("--count")["count"][0].as_py())


@with_keywords
def count_by(r: object, s: object = None, *, side: Side = "r", **options: Unpack[OfTwoInputs]) -> LikeR:
    """Return each row of one side, with the number of pairs that it is in."""
    return join_of(r, s, options).answer(f"--count-by={side}")


@with_keywords
def matched(r: object, s: object = None, *, side: Side = "r", **options: Unpack[OfTwoInputs]) -> LikeR:
    """Return the rows of one side that are in a pair."""
    return join_of(r, s, options).answer(f"--matched={side}")


@with_keywords
def unmatched(r: object, s: object = None, *, side: Side = "r", **options: Unpack[OfTwoInputs]) -> LikeR:
    """Return the rows of one side that are in no pair."""
    return join_of(r, s, options).answer(f"--unmatched={side}")


@with_keywords
def maximal(r: object, **options: Unpack[OfOneInput]) -> LikeR:
    """Return the rows whose set lies within no other, as the column id. Of equal sets, the first is kept."""
    return Question("maximal", [r], given(options, OfOneInput.__optional_keys__)).answer()


@with_keywords
def minimal(r: object, **options: Unpack[OfOneInput]) -> LikeR:
    """Return the rows whose set contains no other, as the column id. Of equal sets, the first is kept."""
    return Question("minimal", [r], given(options, OfOneInput.__optional_keys__)).answer()


@with_keywords
def stats(r: object, **options: Unpack[OfStats]) -> dict[str, Any]:
    """Return how some sets are read and what their shape is, as `scjoin stats --json` has it."""
    with Question("stats", [r], given(options, OfStats.__optional_keys__)).ready("--json") as call:
        return dict(json.loads(call.output()))
