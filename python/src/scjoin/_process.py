"""The processes of the engine. Each ends when its input does, so none outlives the interpreter."""

import atexit
import contextlib
import io
import os
import subprocess
import weakref
from pathlib import Path
from typing import cast

PROGRAM = str(Path(__file__).parent / "bin" / ("scjoin.exe" if os.name == "nt" else "scjoin"))

_SECONDS_TO_END = 2


def _user() -> tuple[int, int] | None:
    return (os.geteuid(), os.getegid()) if hasattr(os, "geteuid") else None


class Process:
    """A running engine, with pipes to it."""

    def __init__(self, *arguments: str) -> None:
        # In a session of its own, it does not get the Ctrl-C that is meant for some other code.
        command = [PROGRAM, *arguments]
        self._popen = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        self.requests = cast(io.BufferedWriter, self._popen.stdin)
        self.replies = cast(io.BufferedReader, self._popen.stdout)
        self.is_usable = True
        self._user = _user()
        _running.add(self)

    def is_of_this_user(self) -> bool:
        """Return whether it has the caller's rights, which setuid may have changed."""
        return self._user == _user()

    def has_ended(self) -> bool:
        return self._popen.poll() is not None

    def close(self) -> int | None:
        """End the process, which removes its temporary files, and return its exit status."""
        if self.is_usable:
            self.is_usable = False
            with contextlib.suppress(PermissionError):  # after setuid, it ends with its input
                self._popen.terminate()
            for pipe in self.requests, self.replies:
                with contextlib.suppress(OSError):
                    pipe.close()
            try:
                self._popen.wait(_SECONDS_TO_END)
            except subprocess.TimeoutExpired:
                with contextlib.suppress(PermissionError):
                    self._popen.kill()
                    self._popen.wait()
        return self._popen.returncode

    def disown(self) -> None:
        """Let go, in a forked child, of what is the parent's. The pipes' locks may be held, so only their descriptors change."""
        if self.is_usable:
            self.is_usable = False
            self._popen.returncode = 0
            with open(os.devnull, "r+b") as nothing:
                for pipe in self.requests, self.replies:
                    os.dup2(nothing.fileno(), pipe.fileno(), inheritable=False)

    def __del__(self) -> None:
        if hasattr(self, "is_usable"):
            self.close()


_running: weakref.WeakSet[Process] = weakref.WeakSet()


@atexit.register
def _close_all() -> None:
    for process in list(_running):
        process.close()


def _disown_all() -> None:
    for process in list(_running):
        process.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
