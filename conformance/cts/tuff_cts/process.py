"""A deqp-vk process whose output is read line by line, against a deadline."""

import os
import select
import signal
import subprocess
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Self

from .deqp import Deqp
from .errors import RunnerError, Stopped

_POLL_SECONDS = 0.1
_READ_BYTES = 1 << 16


def describe_exit(code: int) -> str:
    return f"exit status {code}" if code >= 0 else f"killed by a signal: {signal.strsignal(-code)}"


class Process:
    """Standard error shares the pipe of standard output, which keeps a driver's message within its case."""

    def __init__(self, deqp: Deqp, command: list[str], stop: threading.Event) -> None:
        self._stop = stop
        self._lines: deque[str] = deque()
        self._unfinished_line = b""
        self._pipe, write_end = os.pipe()
        try:
            # In a session of its own the process does not see Ctrl-C, which would be recorded as a crash.
            self._child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=write_end, stderr=write_end,
                                           cwd=deqp.program.parent, env=deqp.environment(), start_new_session=True)
        except OSError as error:
            os.close(self._pipe)
            raise RunnerError(f"cannot start {deqp.program}: {error.strerror}") from error
        finally:
            os.close(write_end)
        self._poller = select.poll()
        self._poller.register(self._pipe, select.POLLIN)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._child.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self._child.pid, signal.SIGKILL)
            self._child.wait()
        os.close(self._pipe)

    def read_line(self, deadline: float) -> str | None:
        """The next line, or None at the end of the output. Raises TimeoutError at the deadline."""
        while not self._lines:
            self._check(deadline)
            if self._poller.poll(_POLL_SECONDS * 1000) and not self._read_more():
                return None
        return self._lines.popleft()

    def wait(self, deadline: float) -> int:
        """The exit code, which is negative for a signal. Raises TimeoutError at the deadline."""
        while True:
            with suppress(subprocess.TimeoutExpired):
                return self._child.wait(_POLL_SECONDS)
            self._check(deadline)

    def _check(self, deadline: float) -> None:
        if self._stop.is_set():
            raise Stopped
        if time.monotonic() > deadline:
            raise TimeoutError

    def _read_more(self) -> bool:
        data = os.read(self._pipe, _READ_BYTES)
        *lines, rest = (self._unfinished_line + data).split(b"\n")
        if rest and (not data or len(rest) > _READ_BYTES):
            lines.append(rest)
            rest = b""
        self._unfinished_line = rest
        self._lines.extend(line.decode(errors="replace") for line in lines)
        return bool(data or lines)
