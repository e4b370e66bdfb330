"""Find every pair of sets in which one contains the other.

>>> import scjoin
>>> scjoin.join({"ann": {"go", "sql"}, "bob": {"go"}}, {"api": {"go", "sql"}})
[('ann', 'api')]

An input is a pandas, Polars or pyarrow frame, anything with `__arrow_c_stream__`, a matrix, a path, a list of
sets or a dict of ID → set. Keywords are the flags of the `scjoin` command, with underscores.
"""

from scjoin._covers import Cover, setcover, solve_cover
from scjoin._engine import EngineError, ReadingWarning
from scjoin._graphs import bisim, sim, trace
from scjoin._index import Index
from scjoin._joins import count, count_by, join, join_batches, matched, maximal, minimal, stats, unmatched
from scjoin._merge import merge, pair_matrix

__version__ = "0.1.0"

__all__ = [
    "Cover",
    "EngineError",
    "Index",
    "ReadingWarning",
    "bisim",
    "count",
    "count_by",
    "join",
    "join_batches",
    "matched",
    "maximal",
    "merge",
    "minimal",
    "pair_matrix",
    "setcover",
    "sim",
    "solve_cover",
    "stats",
    "trace",
    "unmatched",
]
