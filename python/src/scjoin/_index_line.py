"""The line to the engine of one index. Each request and each reply is a line of text."""

import contextlib
import json
import os
import threading
from collections.abc import Iterable

from scjoin._engine import EngineError
from scjoin._process import Process

_FITS_A_PIPE = 4096  # bytes


class Line:
    """Any thread may use it. An exchange that is interrupted does not spoil the next."""

    def __init__(self, process: Process) -> None:
        self.process = process
        self._descriptor, self._read_line = process.requests.fileno(), process.replies.readline
        self._lock = threading.Lock()
        self._has_lost_place = False
        self._sender: threading.Thread | None = None
        self._echoes = 0

    def _send(self, parts: Iterable[bytes], after: threading.Thread | None = None) -> None:
        if after is not None and after.ident is not None:
            after.join()
        with contextlib.suppress(OSError, ValueError):  # the replies then end early
            for part in parts:
                self.process.requests.write(part)
                self.process.requests.flush()

    def _send_meanwhile(self, parts: Iterable[bytes]) -> None:
        """Send while the replies are read, as both pipes would fill otherwise."""
        self._sender = threading.Thread(target=self._send, args=[parts, self._sender], daemon=True)
        self._sender.start()

    def _stopped(self) -> EngineError:
        return EngineError(f"scjoin's engine has stopped, with the status {self.process.close()}")

    def _prepare(self) -> None:
        """Pass over the replies to any requests that were interrupted."""
        if not self.process.is_usable:
            raise EngineError("the index is closed, or belongs to another process; pickle it to pass it on")
        self._echoes += 1
        self._send_meanwhile([f"{json.dumps({'echo': str(self._echoes)})}\n".encode()])
        while (line := self._read_line()) != b'{"echo":"%d"}\n' % self._echoes:
            if not line:
                raise self._stopped()

    def ask(self, request: bytes) -> bytes:
        """Return the reply to one request."""
        if len(request) > _FITS_A_PIPE:
            return self.ask_many([request], 1)[0]
        with self._lock:
            if self._has_lost_place or not self.process.is_usable:
                self._prepare()
            self._has_lost_place = True
            try:
                os.write(self._descriptor, request)  # all at once, or not at all
            except OSError:
                raise self._stopped() from None
            reply = self._read_line()
            if reply[-1:] != b"\n":
                raise self._stopped()
            self._has_lost_place = False
            return reply

    def ask_many(self, parts: list[bytes], count: int) -> list[bytes]:
        """Return the replies to so many requests."""
        with self._lock:
            if self._has_lost_place or not self.process.is_usable:
                self._prepare()
            self._has_lost_place = True
            self._send_meanwhile(parts)
            replies = [self._read_line() for _ in range(count)]
            if replies and replies[-1][-1:] != b"\n":
                raise self._stopped()
            self._has_lost_place = False
            return replies
