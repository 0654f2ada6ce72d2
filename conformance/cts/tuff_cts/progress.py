"""A progress bar, drawn only on a terminal."""

import shutil
import time
from datetime import timedelta
from typing import Self, TextIO

from .result import Result

_WIDTH = 24
_SECONDS_BETWEEN_DRAWS = 0.1
_CLEAR_LINE = "\r\x1b[K"


class Progress:
    def __init__(self, total: int, stream: TextIO) -> None:
        self._total = total
        self._stream = stream
        self._is_shown = stream.isatty() and total > 0
        self._done = 0
        self._failed = 0
        self._started = self._drawn = time.monotonic()

    def __enter__(self) -> Self:
        self._draw()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._is_shown:
            print(_CLEAR_LINE, end="", file=self._stream, flush=True)

    def add(self, result: Result) -> None:
        self._done += 1
        self._failed += result.status.is_failure
        if time.monotonic() - self._drawn >= _SECONDS_BETWEEN_DRAWS or self._done == self._total:
            self._draw()

    def _draw(self) -> None:
        if not self._is_shown:
            return
        self._drawn = time.monotonic()
        bar = ("#" * (_WIDTH * self._done // self._total)).ljust(_WIDTH, ".")
        line = f"[{bar}] {self._done:,}/{self._total:,}, {self._failed:,} failed"
        if self._done:
            seconds_left = (self._drawn - self._started) * (self._total - self._done) / self._done
            line += f", {timedelta(seconds=round(seconds_left))} left"
        print(_CLEAR_LINE + line[:shutil.get_terminal_size().columns - 1], end="", file=self._stream, flush=True)
