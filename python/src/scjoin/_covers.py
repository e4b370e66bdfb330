"""The fewest rows, or the cheapest, that together contain a set."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Unpack

import pyarrow as pa

from scjoin._cells import is_collection
from scjoin._help import with_keywords
from scjoin._joins import LikeR
from scjoin._keywords import OfCover
from scjoin._options import given
from scjoin._question import Question
from scjoin._values import array_of, is_a


class Cover(NamedTuple):
    """Some rows, as the kind of frame that r is. With a second input, the figures are sums over its sets."""

    rows: Any
    cost: float
    lower_bound: float
    optimal: bool


def _in_order_of_rows(question: Question, costs: Any) -> list[Any]:
    """Return the costs as a list. A dict or a pandas Series has them by the IDs or the index of the rows."""
    if not isinstance(costs, Mapping) and not is_a(costs, "pandas", "Series"):
        return list(costs)
    labels = question.r.labels
    if is_a(labels, "pandas", "Index") and is_a(costs, "pandas", "Series") and labels.equals(costs.index):
        return list(costs)
    by_id = dict(costs.items())
    try:
        return [by_id[key] for key in question.r.ids(question.options.get("id_col")) or ()]
    except KeyError as error:
        raise ValueError(f"`cost` has no number for the row {error}") from None


def _add_costs(question: Question, costs: Any) -> None:
    table, name = question.r.table, "the costs"
    if table is None or "element_col" in question.options or len(costs := _in_order_of_rows(question, costs)) != table.num_rows:
        raise ValueError("`cost` must name a column, or have a number for each row of a frame, a list or a matrix")
    question.r.table, question.options["cost"] = table.append_column(name, pa.chunked_array([array_of(costs)])), name


def _cover_of(r: object, s: object, options: Mapping[str, Any]) -> Question:
    keywords = given(options, OfCover.__optional_keys__)
    costs = keywords.pop("cost") if is_collection(keywords.get("cost")) else None
    question = Question("setcover", [r] if s is None else [r, s], keywords)
    if costs is not None:
        _add_costs(question, costs)
    return question


@with_keywords
def setcover(r: object, s: object = None, **options: Unpack[OfCover]) -> LikeR:
    """Return the fewest rows of r whose union is that of all, as the column id. With s, return such rows for each of its sets.

    `cost` names a column of r, or has a number for each row: in a list, or by ID in a dict or a Series. A cover that is
    not proven the best gives a warning.
    """
    return _cover_of(r, s, options).answer()


@with_keywords
def solve_cover(r: object, s: object = None, **options: Unpack[OfCover]) -> Cover:
    """Return the rows that `setcover` does, with their total cost, a bound on the least cost, and whether that is reached.

    >>> solve_cover({"a": {1, 2}, "b": {1}, "c": {2}}, cost=[3, 1, 1])
    Cover(rows=[('b',), ('c',)], cost=2.0, lower_bound=2.0, optimal=True)
    """
    question = _cover_of(r, s, options)
    rows, figures = question.answer("--stats=json"), question.call.figures
    return Cover(rows, float(figures["cost"]), float(figures["lower_bound"]), figures["optimal"])
