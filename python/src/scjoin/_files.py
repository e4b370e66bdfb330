"""Lets the engine read the tables that Python has."""

import contextlib
import ctypes
import os
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import pyarrow as pa

from scjoin._inputs import FEW_ROWS, Input


def _is_large(source: Input) -> bool:
    return source.table is not None and source.table.num_rows > FEW_ROWS


def _open_nameless() -> int:
    """Return the descriptor of a new file without a name, which is in memory if the system can do that."""
    close_on_exec = 1
    with contextlib.suppress(AttributeError):  # not every build of Python has os.memfd_create, nor every C library this
        descriptor = int(ctypes.CDLL(None).memfd_create(b"scjoin", close_on_exec))
        if descriptor >= 0:
            return descriptor
    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())


@contextlib.contextmanager
def _temporary_path(is_large: bool) -> Iterator[str]:
    """On Linux the file has no name, so it cannot be left behind."""
    if not os.path.isdir("/proc/self/fd"):
        with tempfile.TemporaryDirectory(prefix="scjoin-") as folder:
            yield os.path.join(folder, "input")
        return
    descriptor = _open_nameless()
    try:
        yield f"/proc/{os.getpid()}/fd/{descriptor}"
    finally:
        if is_large:  # freeing it takes a while, for which the caller need not wait
            threading.Thread(target=os.close, args=[descriptor], daemon=True).start()
        else:
            os.close(descriptor)


@contextlib.contextmanager
def path_of(source: Input) -> Iterator[str]:
    """Yield a path at which the engine can read an input."""
    if source.table is None:
        yield str(source.path)
        return
    with _temporary_path(_is_large(source)) as path:
        with pa.OSFile(path, "wb") as file, pa.ipc.new_stream(file, source.table.schema) as writer:
            writer.write_table(source.table)
        yield path


@contextlib.contextmanager
def paths_of(sources: Sequence[Input]) -> Iterator[list[str]]:
    """Do as `path_of` does for several inputs. Large tables are written at the same time."""
    with contextlib.ExitStack() as stack:

        def enter(source: Input) -> str:
            return stack.enter_context(path_of(source))

        if sum(map(_is_large, sources)) > 1:
            with ThreadPoolExecutor() as pool:
                paths = list(pool.map(enter, sources))
        else:
            paths = list(map(enter, sources))
        yield paths
