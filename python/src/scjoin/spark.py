"""Joins of Spark DataFrames. Spark does the shuffle, and the engine joins each partition.

It needs Spark 4, and this package on the executors.
"""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, Unpack

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame, functions
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema

from scjoin import _engine
from scjoin._help import with_keywords
from scjoin._joins import join_of
from scjoin._keywords import OfTwoInputs, Side
from scjoin._options import given
from scjoin._spark_plan import PARTITION, ROW, Columns, Plan, side_of

__all__ = ["count", "count_by", "join", "matched", "unmatched"]

_NEED_ALL_ROWS = ("limit", "sort", "covers", "element_col", "by_column", "merge_parts", "unique", "resume")
_CHANGE_THE_ROUTES = ("implies", "wildcards", "any_of", "format", "records", "sep", "maps", "filled", "progress")

Answer = Callable[[pa.Table, pa.Table], pa.Table]


class _Partition:
    """The join of some rows of each side, as an executor does it."""

    def __init__(self, columns: list[Columns], options: Mapping[str, Any]) -> None:
        # The driver has weighed the doubts, for which a partition has too few rows.
        self.columns, self.options = columns, {**options, "as_is": True}

    def ask(self, r: pa.Table, s: pa.Table, *flags: str, by_position: bool = False) -> pa.Table:
        question = join_of(self.columns[0].as_given(r), self.columns[1].as_given(s), self.options, by_position)
        return question.restored(question.table("--quiet", *flags))

    def count(self, r: pa.Table, s: pa.Table) -> pa.Table:
        return self.ask(r, s, "--count")

    def counts(self, side: Side) -> Answer:
        def answer(r: pa.Table, s: pa.Table) -> pa.Table:
            rows = r if side == "r" else s
            return self.ask(r, s, f"--count-by={side}").append_column(ROW, rows[ROW])

        return answer

    def best_rows(self, partitions: int) -> Answer:
        """Return the answer that has both rows of each of a partition's best pairs, and where those are compared next."""

        def answer(r: pa.Table, s: pa.Table) -> pa.Table:
            r, s = r.sort_by(ROW), s.sort_by(ROW)  # as ties go to the earlier row
            pairs = self.ask(r, s, by_position=True)
            columns: dict[str, Any] = {}
            for own, rows in zip(self.columns, (r, s), strict=True):
                taken = rows.take(pairs[own.side])
                columns |= {name: taken[name] for name in own.in_spark()} | {f"{own.side}_{ROW}": taken[ROW]}
            return pa.table(columns | {PARTITION: columns[f"{self.options['per']}_{ROW}"].to_numpy() % partitions})

        return answer

    def best_of_all(self, candidates: pa.Table) -> pa.Table:
        """Return the best pairs of some rows, given all of their best pairs in single partitions."""
        return self.ask(
            *(candidates.take(np.unique(candidates[f"{side}_{ROW}"].to_numpy(), return_index=True)[1]) for side in "rs")
        )


class _Join:
    """A join as the driver plans it."""

    def __init__(self, r: DataFrame, s: DataFrame, partitions: int | None, keywords: Mapping[str, Any]) -> None:
        # Each partition sees only its own cells, and all must read numbers in text alike.
        options = {"threads": 1, "decimal": "point", **given(keywords, OfTwoInputs.__optional_keys__)}
        for name, value in options.items():
            if value and name.removeprefix("r_").removeprefix("s_") in _NEED_ALL_ROWS + _CHANGE_THE_ROUTES:
                raise ValueError(f"not supported on Spark: `{name}`")
        self.options, self.sides = options, [side_of(r, "r", options), side_of(s, "s", options)]
        self.partition = _Partition([side.columns for side in self.sides], options)
        self.empty = [to_arrow_schema(side.frame.schema).empty_table() for side in self.sides]
        self.partition.ask(*self.empty)  # which checks the options
        samples = [side.sample() for side in self.sides]
        self.plan = Plan(self.sides, samples, options, partitions or _cores(r))
        self._weigh(samples[0][0], samples[1][0], are_whole=all(scale <= 1 for _, scale in samples))

    def _weigh(self, r: pa.Table, s: pa.Table, are_whole: bool) -> None:
        """Give the notes and raise the doubts that the samples of both sides show."""
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", _engine.ReadingWarning)
            join_of(r, s, self.options | {"top": None, "per": None, "rank": None}).table("--limit=0")
        for note in notes:
            _engine.warn(str(note.message) if are_whole else f"in a sample of the rows: {note.message}")

    def apply(self, answer: Answer, keeping: Side | None = None) -> DataFrame:
        """Return the answers of all partitions. Each row of the side that is kept is in at least one."""
        schema = answer(*self.empty).schema
        no_r, no_s = self.empty

        def of_partition(r: pa.Table, s: pa.Table) -> pa.Table:
            if (r.num_rows == 0 and keeping != "s") or (s.num_rows == 0 and keeping != "r"):
                return schema.empty_table()
            return answer(r if r.num_rows else no_r, s if s.num_rows else no_s).cast(schema)

        left, right = (self.plan.routed(side, keeps_all=side.columns.side == keeping) for side in self.sides)
        result: DataFrame = left.cogroup(right).applyInArrow(of_partition, from_arrow_schema(schema))
        return result

    def pairs(self) -> DataFrame:
        partition = self.partition
        if "top" not in self.options:
            return self.apply(lambda r, s: partition.ask(r, s))
        schema = partition.ask(*self.empty).schema
        candidates: Any = self.apply(partition.best_rows(self.plan.partitions)).groupBy(PARTITION)
        result: DataFrame = candidates.applyInArrow(
            lambda rows: partition.best_of_all(rows).cast(schema), from_arrow_schema(schema)
        )
        return result

    def counts(self, side: Side) -> DataFrame:
        if "top" in self.options:
            raise ValueError("not supported on Spark: `top` with a result that lists rows")
        partial = self.apply(self.partition.counts(side), keeping=side)
        shown = [name for name in partial.columns if name not in ("count", ROW)]
        plain = partial.toDF(*(f"c{i}" for i in range(len(shown))), "count", ROW)
        firsts = [functions.first(f"c{i}").alias(name) for i, name in enumerate(shown)]
        return plain.groupBy(ROW).agg(*firsts, functions.sum("count").alias("count")).drop(ROW)


def _cores(frame: DataFrame) -> int:
    try:
        return frame.sparkSession.sparkContext.defaultParallelism
    except AttributeError:  # Spark Connect does not tell
        return int(frame.sparkSession.conf.get("spark.sql.shuffle.partitions") or 1)


@with_keywords
def join(r: DataFrame, s: DataFrame, *, partitions: int | None = None, **options: Unpack[OfTwoInputs]) -> DataFrame:
    """Return the pairs, as `scjoin.join` does.

    Each frame needs a column of IDs and an array column of sets. The join is split into at least about so many partitions; by
    default, as many as Spark has cores. Planning reads each frame twice, so cache one that is costly to compute.
    """
    return _Join(r, s, partitions, options).pairs()


@with_keywords
def count(r: DataFrame, s: DataFrame, *, partitions: int | None = None, **options: Unpack[OfTwoInputs]) -> int:
    """Return the number of pairs that `join` would."""
    planned = _Join(r, s, partitions, options)
    if "top" in planned.options:
        return planned.pairs().count()
    return int(planned.apply(planned.partition.count).agg(functions.sum("count")).collect()[0][0] or 0)


@with_keywords
def count_by(
    r: DataFrame, s: DataFrame, *, side: Side = "r", partitions: int | None = None, **options: Unpack[OfTwoInputs]
) -> DataFrame:
    """Return each row of one side, with the number of pairs that it is in."""
    return _Join(r, s, partitions, options).counts(side)


@with_keywords
def matched(
    r: DataFrame, s: DataFrame, *, side: Side = "r", partitions: int | None = None, **options: Unpack[OfTwoInputs]
) -> DataFrame:
    """Return the rows of one side that are in a pair."""
    return _Join(r, s, partitions, options).counts(side).where("count > 0").drop("count")


@with_keywords
def unmatched(
    r: DataFrame, s: DataFrame, *, side: Side = "r", partitions: int | None = None, **options: Unpack[OfTwoInputs]
) -> DataFrame:
    """Return the rows of one side that are in no pair."""
    return _Join(r, s, partitions, options).counts(side).where("count = 0").drop("count")
