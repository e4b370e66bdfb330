"""A command of the engine, with its inputs and its keywords."""

import contextlib
import dataclasses
from collections.abc import Generator, Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa

from scjoin import _engine
from scjoin._cells import is_collection
from scjoin._columns import position_of
from scjoin._files import folder_of_tables, paths_of_tables
from scjoin._inputs import Input, input_of, is_path, plain_input
from scjoin._options import flags_of, of_side, text_of
from scjoin._results import Origin, Restorer
from scjoin._values import texts_of


@contextlib.contextmanager
def paths_of(inputs: Mapping[str, Input]) -> Iterator[tuple[dict[str, str], dict[str, str]]]:
    """Yield the paths at which the engine can read some inputs, and what messages are to say in place of those."""
    paths = {name: source.path for name, source in inputs.items() if source.path is not None}
    tables = {name: source.table for name, source in inputs.items() if source.table is not None}
    with contextlib.ExitStack() as stack:
        paths |= zip(tables, stack.enter_context(paths_of_tables(list(tables.values()))), strict=True)
        names = {paths[name]: name for name in tables}
        for name, source in inputs.items():
            if source.tables is not None:
                paths[name] = stack.enter_context(folder_of_tables(list(source.tables.values())))
                names |= {f"{paths[name]}/{i}": table or name for i, table in enumerate(source.tables)} | {paths[name]: name}
        yield paths, names


def _implications(value: Any) -> Input:
    if is_path(value) or hasattr(value, "__arrow_c_stream__") or hasattr(value, "columns"):
        return plain_input(value)
    rules = list(value.items() if isinstance(value, Mapping) else value)
    if not all(is_collection(rule) and len(rule) == 2 for rule in rules):
        raise ValueError("`implies` must be a path, a frame, a dict, or a list of pairs such as [('postgres', 'sql')]")
    pairs = [(element, met) for element, meets in rules for met in (meets if is_collection(meets) else [meets])]
    columns = [pa.array(texts_of([pair[i] for pair in pairs]), pa.string()) for i in range(2)]
    return Input(table=pa.table(columns, ["element", "meets"]))


def _with_table_names(column: pa.ChunkedArray, names: Sequence[str]) -> pa.Array:
    """Put the names of some tables in place of their positions, with which the names of their columns start."""
    parts = (text.split(":", 1) for text in column.to_pylist())
    return pa.array([f"{names[int(table)]}:{name}" if names[int(table)] else name for table, name in parts], pa.string())


class Question:
    """Keeps the inputs as the engine reads them, so it can be asked more than once."""

    def __init__(self, command: str, values: Sequence[Any], options: Mapping[str, Any], by_position: bool = False) -> None:
        self.options = dict(options)
        self.call = _engine.Call([command], progress=self.options.pop("progress", None))
        implies = self.options.pop("implies", None)
        self.beside = {} if implies is None else {"implies": _implications(implies)}
        self.inputs = {
            side: input_of(value, self._keywords_of(side, len(values)), by_position)
            for side, value in zip("rs", values, strict=False)
        }
        for side, source in self.inputs.items():
            self._override(side, source.reading)
        self.r, self.s = self.inputs["r"], self.inputs.get("s", self.inputs["r"])

    def _keywords_of(self, side: str, inputs: int) -> dict[str, Any]:
        keywords = of_side(self.options, side)
        if inputs == 1 and (shown := of_side(self.options, "s").get("show_cols")) is not None:
            keywords["show_cols"] = [text_of(keywords.get("show_cols", "")), text_of(shown)]
        return keywords

    def _override(self, side: str, reading: Mapping[str, Any]) -> None:
        """Give one side the keywords that its table needs."""
        for name, value in reading.items():
            if len(self.inputs) == 1 or name == "multiset":
                self.options[name] = value
                continue
            shared = self.options.pop(name, None)
            self.options.setdefault(f"{'s' if side == 'r' else 'r'}_{name}", shared)
            self.options[f"{side}_{name}"] = value

    @contextlib.contextmanager
    def ready(self, *flags: str) -> Iterator[_engine.Call]:
        """Yield the call, while its files last."""
        with paths_of(self.inputs | self.beside) as (paths, names):
            arguments = [*self.call.arguments, *flags, *flags_of(self.options | {name: paths[name] for name in self.beside})]
            yield dataclasses.replace(self.call, arguments=[*arguments, "--", *map(paths.__getitem__, self.inputs)], names=names)

    def batches(self, *flags: str) -> Generator[pa.RecordBatch, None, None]:
        with self.ready(*flags) as call:
            yield from call.batches()

    def table(self, *flags: str) -> pa.Table:
        """Return the result as the engine gives it."""
        return pa.Table.from_batches(list(self.batches(*flags)))

    def _origins(self, name: str, side: str, source: Input) -> Iterator[tuple[str, Origin]]:
        """Yield the columns of the result that are those of an input: the IDs, and those that are shown."""
        keywords = {name: value for name, value in of_side(self.options, side).items() if value is not None}
        columns = {f"{name}_{column}": column for column in text_of(keywords.get("show_cols", "")).split(",") if column}
        if not source.has_positions:
            columns[name] = text_of(keywords.get("id_col", "id"))
        for in_result, column in columns.items():
            if source.frame and source.table is not None:
                position = position_of(column, source.frame.names)
                if position is not None and position < source.table.num_columns:
                    yield in_result, Origin(source.frame, position, source.table[position])

    def restored(self, table: pa.Table, as_arrow: bool = False) -> Any:
        """Return a result, or a part of one, as the kind of frame that r is."""
        labels: dict[str, Any] = {}
        origins: dict[str, Origin] = {}
        for name, side, source in ("r", "r", self.r), ("id", "r", self.r), ("s", "s", self.s):
            if name not in table.column_names:
                continue
            origins |= dict(self._origins(name, side, source))
            if source.has_positions:
                labels[name] = source.labels
            if source.tables is not None:
                table = table.set_column(
                    table.column_names.index(name), name, _with_table_names(table[name], list(source.tables))
                )
        return Restorer(labels, origins).to("arrow" if as_arrow else self.r.kind, table)

    def answer(self, *flags: str) -> Any:
        return self.restored(self.table(*flags))


class Batches(Generator[Any, None, None]):
    """The parts of a result. It is also a stream of Arrow, which asks the question anew for each reader."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._parts = question.batches()

    def send(self, value: None) -> Any:
        return self._question.restored(pa.Table.from_batches([self._parts.send(value)]))

    def throw(self, *error: Any) -> Any:
        return self._parts.throw(*error)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        parts = (self._question.restored(pa.Table.from_batches([batch]), as_arrow=True) for batch in self._question.batches())
        first = next(parts)

        def batches() -> Iterator[pa.RecordBatch]:
            yield from first.to_batches()
            for part in parts:
                yield from part.to_batches()

        return pa.RecordBatchReader.from_batches(first.schema, batches()).__arrow_c_stream__(requested_schema)
