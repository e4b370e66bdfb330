"""Lets the engine read the tables that Python has."""

import contextlib
import ctypes
import os
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import pyarrow as pa

_FEW_ROWS = 1000  # which are copied at little cost


def _open_nameless() -> int:
    """Return the descriptor of a new file without a name, which is in memory if the system can do that."""
    close_on_exec = 1
    with contextlib.suppress(AttributeError):  # not every build of Python has os.memfd_create, nor every C library this
        descriptor = int(ctypes.CDLL(None).memfd_create(b"scjoin", close_on_exec))
        if descriptor >= 0:
            return descriptor
    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())


def _are_descriptors_shared() -> bool:
    """Return whether the engine can open those of this process. After setuid, Linux keeps them for root."""
    try:
        return os.stat("/proc/self/fd").st_uid == os.geteuid()
    except FileNotFoundError:
        return False


@contextlib.contextmanager
def _temporary_path(is_large: bool) -> Iterator[str]:
    """On Linux the file has no name, so it cannot be left behind."""
    if not _are_descriptors_shared():
        with tempfile.TemporaryDirectory(prefix="scjoin-") as folder:
            yield os.path.join(folder, "input")
        return
    descriptor = _open_nameless()
    try:
        yield f"/proc/{os.getpid()}/fd/{descriptor}"
    finally:
        if is_large and threading.main_thread().is_alive():  # freeing it takes a while, for which the caller need not wait
            threading.Thread(target=os.close, args=[descriptor], daemon=True).start()
        else:
            os.close(descriptor)


@contextlib.contextmanager
def path_of_table(table: pa.Table) -> Iterator[str]:
    """Yield a path at which the engine can read a table."""
    with _temporary_path(table.num_rows > _FEW_ROWS) as path:
        with pa.OSFile(path, "wb") as file, pa.ipc.new_stream(file, table.schema) as writer:
            writer.write_table(table)
        yield path


@contextlib.contextmanager
def paths_of_tables(tables: Sequence[pa.Table]) -> Iterator[list[str]]:
    """Do as `path_of_table` does for several. Large ones are written at the same time."""
    with contextlib.ExitStack() as stack:

        def enter(table: pa.Table) -> str:
            return stack.enter_context(path_of_table(table))

        if sum(table.num_rows > _FEW_ROWS for table in tables) > 1:
            with ThreadPoolExecutor() as pool:
                paths = list(pool.map(enter, tables))
        else:
            paths = list(map(enter, tables))
        yield paths


@contextlib.contextmanager
def folder_of_tables(tables: Sequence[pa.Table]) -> Iterator[str]:
    """Yield a folder in which the engine finds each table under its position."""
    with paths_of_tables(tables) as paths, tempfile.TemporaryDirectory(prefix="scjoin-") as folder:
        for position, path in enumerate(paths):
            link = os.symlink if _are_descriptors_shared() else os.link
            link(path, os.path.join(folder, str(position)))
        yield folder
