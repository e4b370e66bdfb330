"""Splits a join of Spark's frames into partitions, by the engine's plan."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame, functions, types

from scjoin import _engine
from scjoin._columns import position_of
from scjoin._files import path_of_table, paths_of_tables
from scjoin._inputs import named_columns
from scjoin._options import flags_of, of_side, text_of

ROW = "row"
"""The column with a number for each row, which grows with its place in the frame."""
PARTITION = "partition"

_SAMPLE_ROWS = 20_000
_ROUTED_AT_ONCE = 64 << 20  # bytes


@dataclasses.dataclass
class Columns:
    """The columns of a frame that a join uses. In Spark they go by their positions, as their names may be anything."""

    side: str
    names: list[str]
    used: list[int]
    reading: dict[str, Any]

    def in_spark(self) -> list[str]:
        return [f"{self.side}{position}" for position in self.used]

    def as_given(self, table: pa.Table) -> pa.Table:
        """Return some rows with the names and the positions that the caller's columns have."""
        unused = pa.nulls(table.num_rows)
        return pa.table([table[f"{self.side}{i}"] if i in self.used else unused for i in range(len(self.names))], self.names)

    def flags(self, prefix: str = "") -> list[str]:
        return flags_of({prefix + name: value for name, value in self.reading.items()})


@dataclasses.dataclass
class Side:
    frame: DataFrame
    columns: Columns

    def sample(self) -> tuple[pa.Table, float]:
        """Return a bounded number of rows, and for how many each stands."""
        rows = self.frame.count()
        some = self.frame.sample(min(1.0, _SAMPLE_ROWS / max(rows, 1)), seed=1).limit(2 * _SAMPLE_ROWS).toArrow()
        return self.columns.as_given(some), rows / max(some.num_rows, 1)


def side_of(frame: DataFrame, side: str, options: dict[str, Any]) -> Side:
    """Return the columns of a frame that some options use. Those of its IDs and sets are added to the options."""
    keywords, names = of_side(options, side), frame.columns
    ids = keywords.get("id_col", "id")
    if any(position_of(str(one), names) is None for one in (ids if isinstance(ids, list | tuple) else [ids])):
        raise ValueError(f"{side}: a Spark frame needs a column of IDs, in `{side}_id_col`; the columns are {names}")
    arrays = [field.name for field in frame.schema if isinstance(field.dataType, types.ArrayType)]
    sets = position_of(text_of(keywords.get("set_col", arrays[0] if len(arrays) == 1 else "")), names)
    if sets is None or names[sets] not in arrays:
        raise ValueError(f"{side}: name the array column of the sets with `{side}_set_col`; the arrays are {arrays}")
    reading = {"id_col": ids, "set_col": keywords.get("set_col", names[sets])}
    options |= {f"{side}_{name}": value for name, value in reading.items()}
    used = sorted(named_columns(names, keywords | reading))
    columns = Columns(side, names, used, reading | {"null": keywords.get("null"), "as_is": keywords.get("as_is")})
    renamed = frame.toDF(*(f"{side}{position}" for position in range(len(names))))
    return Side(renamed.select(*columns.in_spark(), functions.monotonically_increasing_id().alias(ROW)), columns)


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


class Plan:
    """Says to which partitions each row goes. Each pair then meets in one of them."""

    def __init__(
        self, sides: list[Side], samples: list[tuple[pa.Table, float]], options: Mapping[str, Any], partitions: int
    ) -> None:
        order = slice(None, None, -1 if options.get("op") == "within" else 1)
        (outer, inner), ((containers, outer_scale), (contained, inner_scale)) = sides[order], samples[order]
        is_near = bool(options.get("missing") or options.get("distance")) or "min_containment" in options
        is_near = is_near or options.get("op") in ("overlap", "jaccard")
        self.partitions, self.contained = partitions, inner.columns.side
        self.flags = flags_of({"quiet": True, "threads": 1} | {name: options.get(name) for name in ("ignore_case", "spelling")})
        planning = {"near": is_near, "partitions": partitions, "container_scale": outer_scale, "contained_scale": inner_scale}
        flags = [*self.flags, *flags_of(planning), *outer.columns.flags("r_"), *inner.columns.flags("s_")]
        with paths_of_tables([containers, contained]) as paths:
            names = dict(zip(paths, [outer.columns.side, inner.columns.side], strict=True))
            self.flags.append(f"--plan={_engine.Call(['_plan', *flags, *paths], names).table()['plan'][0].as_py()}")

    def routed(self, side: Side, keeps_all: bool = False) -> Any:
        """Return a side's rows, grouped by their partitions. To keep all, each also goes to one without the other side."""
        columns, partitions = side.columns, self.partitions
        flags = [*self.flags, f"--contained={columns.side == self.contained}", *columns.flags(), "--as-is"]

        def route(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            for table in _in_large_tables(batches):
                with path_of_table(columns.as_given(table)) as path:
                    for routes in _engine.Call(["_route", *flags, path]).batches():
                        yield from table.take(routes["row"]).append_column(PARTITION, routes["partition"]).to_batches()
                if keeps_all:
                    yield from table.append_column(PARTITION, pa.array(-1 - table[ROW].to_numpy() % partitions)).to_batches()

        schema = types.StructType([*side.frame.schema, types.StructField(PARTITION, types.LongType())])
        return side.frame.mapInArrow(route, schema).groupBy(PARTITION)
