"""Calls to the engine. cmd/scjoin/internal/cli/engine.go describes the frames."""

import contextlib
import dataclasses
import io
import json
import os
import struct
import sys
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping
from typing import Any

import pyarrow as pa

from scjoin._process import Process

Progress = Callable[[str, float], None]

_HEADER = struct.Struct("<cI")
_idle: list[Process] = []


class ReadingWarning(UserWarning):
    """Something that a person should be told about an input, such as rows that were skipped."""


class EngineError(OSError):
    """The engine has stopped without an answer."""


def _with_names(message: str, names: Mapping[str, str]) -> str:
    """Put the caller's names in place of the temporary paths at which the engine has read frames."""
    for path in sorted(names, key=len, reverse=True):
        message = message.replace(path, names[path])
    return message


def warn(message: str) -> None:
    """Warn at the first line that is not in this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("scjoin.", "contextlib")):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ReadingWarning, stacklevel=level)


class _Bar:
    """Shows the progress on a terminal or in a notebook, once a call has taken a second."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.width = 0

    def _show(self, text: str) -> None:
        print(f"\r{text:{self.width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self.width = len(text)

    def __call__(self, phase: str, fraction: float) -> None:
        is_watched = sys.stderr is not None and (type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty())
        if is_watched and time.monotonic() - self.began > 1:
            self._show(f"scjoin: {phase}, {fraction:.0%}")

    def clear(self) -> None:
        if self.width:
            self._show("")


class _Output(io.RawIOBase):
    """The output of one call. Reading it to its end raises what went wrong."""

    def __init__(self, process: Process, names: Mapping[str, str], progress: Progress) -> None:
        self.process, self.names, self.progress = process, names, progress
        self.left = 0  # of the current frame of data
        self.has_ended = False
        self.has_succeeded = False
        self.figures: dict[str, Any] = {}
        self.notes: list[str] = []

    def warn(self) -> None:
        for note in self.notes:
            warn(note)

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        parts = []
        while size != 0 and not self.has_ended:
            if self.left == 0:
                self._next_frame()
                continue
            parts.append(self._take(self.left if size < 0 else min(size, self.left)))
            self.left -= len(parts[-1])
            size -= len(parts[-1]) if size > 0 else 0
        return b"".join(parts)

    def _take(self, size: int) -> bytes:
        data = self.process.replies.read(size)
        if len(data) < size:
            raise EngineError(f"scjoin's engine has stopped, with the status {self.process.close()}")
        return data

    def _next_frame(self) -> None:
        kind, size = _HEADER.unpack(self._take(_HEADER.size))
        if kind == b"D":
            self.left = size
            return
        text = _with_names(self._take(size).decode(errors="replace"), self.names)
        number, _, rest = text.partition(" ")
        self.has_ended = kind not in b"NPF"
        self.has_succeeded = kind == b"."
        if kind == b"N":
            self.notes.append(text)
        elif kind == b"F":
            self.figures = json.loads(text)
        elif kind == b"P":
            self.progress(rest, float(number))
        elif kind == b"V":
            raise ValueError(text)
        elif kind == b"O":
            raise OSError(int(number), rest)


def _take_process() -> Process:
    with contextlib.suppress(IndexError):
        while True:
            process = _idle.pop()
            if process.is_usable and process.is_of_this_user() and not process.has_ended():
                return process
    return Process("_engine")


def _working_folder() -> str:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return ""


@dataclasses.dataclass
class Call:
    """A command, with its flags and its files."""

    arguments: list[str]
    names: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """What messages are to say in place of temporary paths."""
    progress: Progress | None = None
    folder: str = dataclasses.field(default_factory=_working_folder)
    figures: dict[str, Any] = dataclasses.field(default_factory=dict)
    """Gets those of --stats=json."""

    @contextlib.contextmanager
    def _running(self, *flags: str) -> Iterator[_Output]:
        process, bar = _take_process(), _Bar()
        output = _Output(process, self.names, self.progress or bar)
        try:
            with contextlib.suppress(BrokenPipeError):  # the output then says that the engine has stopped
                process.requests.write(json.dumps([self.folder, self.arguments[0], *flags, *self.arguments[1:]]).encode() + b"\n")
                process.requests.flush()
            yield output
        finally:
            bar.clear()
            # A call that has passed its budget may still be running.
            has_budget = any(argument.startswith("--memory=") for argument in self.arguments)
            if output.has_succeeded or (output.has_ended and not has_budget):
                _idle.append(process)
            else:
                process.close()
        self.figures.update(output.figures)
        output.warn()

    def output(self) -> bytes:
        """Run the command, and return what it prints."""
        with self._running() as output:
            return output.read()

    def batches(self) -> Generator[pa.RecordBatch, None, None]:
        """Run the command, and yield its result in at least one batch."""
        with self._running("--output-format=arrows") as output:
            stream, is_empty = pa.ipc.open_stream(output), True
            for batch in stream:
                is_empty = False
                yield batch
            output.read()
        if is_empty:
            yield pa.RecordBatch.from_pylist([], stream.schema)

    def table(self) -> pa.Table:
        return pa.Table.from_batches(list(self.batches()))


def serve(call: Call) -> Process:
    """Start a command that serves requests, and return its process once that is ready."""
    process, bar = Process("_engine", *call.arguments), _Bar()
    output = _Output(process, call.names, bar)
    try:
        output.read()
    except BaseException:
        process.close()
        raise
    finally:
        bar.clear()
    output.warn()
    return process
