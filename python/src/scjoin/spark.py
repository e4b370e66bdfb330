"""Joins of Spark DataFrames. Spark does the shuffle, and the engine joins each partition.

It needs Spark 4, and this package on the executors.
"""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Unpack

import pyarrow as pa
from pyspark.sql import DataFrame, functions, types
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema

import scjoin
from scjoin import _engine
from scjoin._files import path_of
from scjoin._inputs import Input
from scjoin._keywords import OfTwoInputs
from scjoin._options import flags_of

__all__ = ["count", "join"]

_PARTITION = "__partition__"
_SAMPLE_ROWS = 20_000
_ROUTED_AT_ONCE = 64 << 20  # bytes

_NEED_ALL_ROWS = ("top", "per", "rank", "limit", "sort", "covers", "element_col", "by_column", "merge_parts", "unique", "resume")
_CHANGE_THE_ROUTES = ("implies", "wildcards", "any_of", "format", "records", "sep", "maps", "progress")


@dataclasses.dataclass
class _Side:
    """A frame, and which of its columns say where a row goes."""

    frame: DataFrame
    id_columns: list[str]
    set_column: str
    reading: dict[str, Any]

    def flags(self, prefix: str = "") -> list[str]:
        own = {prefix + name: value for name, value in self.reading.items()}
        return flags_of(own, OfTwoInputs.__optional_keys__)

    def sample(self) -> tuple[pa.Table, float]:
        """Return a bounded number of rows, and for how many each stands."""
        frame = self.frame.select(*self.id_columns, self.set_column)
        rows = frame.count()
        some = frame.sample(min(1.0, _SAMPLE_ROWS / max(rows, 1)), seed=1).limit(2 * _SAMPLE_ROWS).toArrow()
        return some, rows / max(some.num_rows, 1)


def _side_of(frame: DataFrame, name: str, options: dict[str, Any]) -> _Side:
    def given(keyword: str) -> Any:
        return options.get(f"{name}_{keyword}", options.get(keyword))

    ids = given("id_col") or "id"
    id_columns = [ids] if isinstance(ids, str | int) else list(ids)
    if not set(id_columns) <= set(frame.columns):
        problem = f"a Spark frame needs a column of IDs, by its name in `{name}_id_col`"
        raise ValueError(f"{name}: {problem}; the columns are {frame.columns}")
    arrays = [field.name for field in frame.schema if isinstance(field.dataType, types.ArrayType)]
    set_column = given("set_col") or (arrays[0] if len(arrays) == 1 else None)
    if set_column not in arrays:
        raise ValueError(f"{name}: name the array column of the sets with `{name}_set_col`; the arrays are {arrays}")
    options |= {f"{name}_id_col": id_columns, f"{name}_set_col": set_column}
    return _Side(
        frame, list(map(str, id_columns)), set_column, {"id_col": id_columns, "set_col": set_column, "null": given("null")}
    )


def _plan(flags: list[str], containers: pa.Table, contained: pa.Table) -> str:
    with path_of(Input("arrow", table=containers)) as outer, path_of(Input("arrow", table=contained)) as inner:
        result = pa.Table.from_batches(list(_engine.batches(["_plan", "--quiet", *flags, outer, inner], {})))
    return str(result["plan"][0].as_py())


def _in_large_tables(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    waiting, size = [], 0
    for batch in batches:
        waiting.append(batch)
        size += batch.nbytes
        if size >= _ROUTED_AT_ONCE:
            yield pa.Table.from_batches(waiting)
            waiting, size = [], 0
    if waiting:
        yield pa.Table.from_batches(waiting)


def _routed(side: _Side, flags: list[str]) -> Any:
    """Return a side's rows, grouped by the partitions that they go to."""
    flags = [*flags, *side.flags()]

    def route(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for table in _in_large_tables(batches):
            with path_of(Input("arrow", table=table)) as path:
                for routes in _engine.batches(["_route", "--quiet", *flags, path], {}):
                    yield from table.take(routes["row"]).append_column(_PARTITION, routes["partition"]).to_batches()

    schema = types.StructType([*side.frame.schema, types.StructField(_PARTITION, types.LongType())])
    return side.frame.mapInArrow(route, schema).groupBy(_PARTITION)


def _apply(
    r: DataFrame, s: DataFrame, partitions: int | None, given: OfTwoInputs, answer: Callable[[pa.Table, pa.Table, Any], pa.Table]
) -> DataFrame:
    """Return the answers of all partitions."""
    # Each partition sees only its own cells, and all must read numbers in text alike.
    options: dict[str, Any] = {"threads": 1, "decimal": "point", **given}
    for name, value in options.items():
        if value and name.removeprefix("r_").removeprefix("s_") in _NEED_ALL_ROWS + _CHANGE_THE_ROUTES:
            raise ValueError(f"not supported on Spark: `{name}`")
    sides = [_side_of(r, "r", options), _side_of(s, "s", options)]
    no_r, no_s = (to_arrow_schema(frame.schema).empty_table() for frame in (r, s))
    schema = answer(no_r, no_s, options).schema  # which also checks the options

    outer, inner = reversed(sides) if options.get("op") == "within" else sides
    samples, scales = zip(outer.sample(), inner.sample(), strict=True)
    partitions = partitions or r.sparkSession.sparkContext.defaultParallelism
    is_near = bool(options.get("missing") or options.get("distance")) or options.get("min_containment") is not None
    shared = [f"--ignore-case={bool(options.get('ignore_case'))}", "--threads=1"]
    planning = [f"--near={is_near}", f"--partitions={partitions}"]
    planning += [f"--container-scale={scales[0]}", f"--contained-scale={scales[1]}"]
    plan = _plan([*shared, *planning, *outer.flags("r_"), *inner.flags("s_")], *samples)
    left, right = (_routed(side, [*shared, f"--plan={plan}", f"--contained={side is inner}"]) for side in sides)

    def join_partition(r_rows: pa.Table, s_rows: pa.Table) -> pa.Table:
        if r_rows.num_rows == 0 or s_rows.num_rows == 0:
            return schema.empty_table()
        return answer(r_rows, s_rows, options)

    result: DataFrame = left.cogroup(right).applyInArrow(join_partition, from_arrow_schema(schema))
    return result


def _pairs(r: pa.Table, s: pa.Table, options: Any) -> pa.Table:
    return scjoin.join(r, s, **options)


def _count(r: pa.Table, s: pa.Table, options: Any) -> pa.Table:
    return pa.table({"count": pa.array([scjoin.count(r, s, **options)], pa.int64())})


def join(r: DataFrame, s: DataFrame, *, partitions: int | None = None, **options: Unpack[OfTwoInputs]) -> DataFrame:
    """Return the pairs, as `scjoin.join` does.

    Each frame needs a column of IDs and an array column of sets. The join is split into at least about so many partitions; by
    default, as many as Spark has cores. Planning reads each frame twice, so cache one that is costly to compute.
    """
    return _apply(r, s, partitions, options, _pairs)


def count(r: DataFrame, s: DataFrame, *, partitions: int | None = None, **options: Unpack[OfTwoInputs]) -> int:
    """Return the number of pairs that `join` would."""
    return int(_apply(r, s, partitions, options, _count).agg(functions.sum("count")).collect()[0][0] or 0)
