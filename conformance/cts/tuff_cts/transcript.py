"""Turns what one deqp-vk process prints into results."""

import re
import time
from collections import deque
from collections.abc import Callable

from .result import DEQP_STATUSES, Result, Status

_CASE_START = re.compile(r"Test case '(.+)'\.\.$")
# Not anchored, because a driver may have left its own line unfinished.
_VERDICT = re.compile(rf"  ({'|'.join(DEQP_STATUSES)}) \((.*)")
_LINES_KEPT = 100


class Transcript:
    """A result is handed on when the next case starts or the process ends: until then, a crash counts against it."""

    def __init__(self, record: Callable[[Result], None]) -> None:
        self._record = record
        self._output: deque[str] = deque(maxlen=_LINES_KEPT)
        self._case: str | None = None
        self._verdict: str | None = None
        self._message = ""
        self._message_is_open = False
        self._seconds = 0.0
        self._in_summary = False
        self.last_event = time.monotonic()
        """When a case last started or ended."""

    @property
    def has_started(self) -> bool:
        return self._case is not None

    @property
    def is_in_case(self) -> bool:
        return self._case is not None and self._verdict is None

    @property
    def is_building_cases(self) -> bool:
        """deqp-vk builds each group of cases when it reaches it, which can take far longer than a case."""
        return not self._in_summary and not self.is_in_case

    @property
    def output(self) -> str:
        return "\n".join(self._output)

    def feed(self, line: str) -> None:
        if start := _CASE_START.match(line):
            self._start_case(start[1])
        elif line == "DONE!":
            self._in_summary = True
            self.last_event = time.monotonic()
        elif self._message_is_open:
            self._extend_message("\n" + line)
        elif self.is_in_case and (verdict := _VERDICT.search(line)):
            self._keep(line[:verdict.start()])
            self._end_case(verdict[1], verdict[2])
        elif not self._in_summary:
            self._keep(line)

    def finish(self) -> None:
        """The process ended in good order."""
        self._emit_verdict()

    def cut_short(self, status: Status, how: str) -> None:
        """The process crashed or hung."""
        if self._verdict is None:
            self._seconds = time.monotonic() - self.last_event
            self._emit(status, how)
        elif DEQP_STATUSES[self._verdict].is_failure:
            self._emit_verdict()
        else:
            self._emit(status, f"{how}, after the case had ended")

    def _keep(self, line: str) -> None:
        if line:
            self._output.append(line)

    def _start_case(self, case: str) -> None:
        self._emit_verdict()
        self._case, self._verdict, self._message, self._message_is_open = case, None, "", False
        self._output.clear()
        self.last_event = time.monotonic()

    def _end_case(self, verdict: str, message: str) -> None:
        now = time.monotonic()
        self._verdict, self._seconds, self.last_event = verdict, now - self.last_event, now
        self._extend_message(message)

    def _extend_message(self, text: str) -> None:
        self._message_is_open = not text.endswith(")")
        self._message += text.removesuffix(")")

    def _emit_verdict(self) -> None:
        if self._verdict is None:
            self._emit(Status.FAIL, "deqp-vk printed no status that the runner knows")
            return
        # Several of deqp-vk's statuses share one of ours, so the message keeps the rarer ones.
        is_plain = self._verdict in ("Pass", "Fail", "NotSupported")
        self._emit(DEQP_STATUSES[self._verdict], self._message if is_plain else f"{self._verdict}: {self._message}")

    def _emit(self, status: Status, message: str) -> None:
        if self._case:
            output = self.output if status.is_failure else ""
            self._record(Result(self._case, status, message.strip(), round(self._seconds, 3), output))
