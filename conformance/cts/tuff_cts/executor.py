"""Runs cases in parallel deqp-vk processes, and carries on past those that crash or hang."""

import math
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path

from .deqp import Deqp
from .errors import RunnerError
from .names import by_top_group
from .process import Process, describe_exit
from .result import Result, Status
from .transcript import Transcript

# A process spends up to seconds building a group before its first case, so batches are large. The cap bounds the
# memory that a process gathers.
_LARGEST_BATCH = 5000
_SMALLEST_BATCH = 16
_SECONDS_TO_BUILD_CASES = 600.0


def plan_batches(cases: list[str], jobs: int) -> list[list[str]]:
    """Neighbours stay together, so that each process builds as few groups as it can."""
    # With several jobs there are spare batches, so that one slow batch does not leave the other jobs idle.
    wanted = 2 * jobs - 1
    size = min(max(math.ceil(len(cases) / wanted), _SMALLEST_BATCH), _LARGEST_BATCH)
    return [group[start:start + size] for group in by_top_group(cases).values() for start in range(0, len(group), size)]


@dataclass
class Executor:
    deqp: Deqp
    timeout: float
    record: Callable[[Result], None]
    """Called once for each case, by one thread at a time."""
    log_folder: Path | None = None
    _stop: threading.Event = field(default_factory=threading.Event, init=False)
    _record_lock: threading.Lock = field(default_factory=threading.Lock, init=False)

    def run(self, cases: list[str], jobs: int) -> None:
        """Leaves no process behind, even when an error or an interruption ends it."""
        with ThreadPoolExecutor(jobs) as pool:
            try:
                for done in as_completed([pool.submit(self._run_batch, batch) for batch in plan_batches(cases, jobs)]):
                    done.result()
            finally:
                self._stop.set()
                pool.shutdown(cancel_futures=True)

    def _run_batch(self, cases: list[str]) -> None:
        waiting = dict.fromkeys(cases)

        def record(result: Result) -> None:
            if result.case in waiting:
                del waiting[result.case]
                with self._record_lock:
                    self.record(result)

        while waiting:
            before = len(waiting)
            self._run_process(list(waiting), Transcript(record))
            if len(waiting) == before:
                for case in list(waiting):
                    record(Result(case, Status.MISSING, "deqp-vk did not run the case"))

    def _run_process(self, cases: list[str], transcript: Transcript) -> None:
        with tempfile.NamedTemporaryFile("w", prefix="tuff-cts-", suffix=".txt") as case_list:
            print(*cases, sep="\n", file=case_list, flush=True)
            command = self.deqp.run_command(Path(case_list.name), self._new_log())
            with Process(self.deqp, command, self._stop) as process:
                try:
                    code = self._follow(process, transcript)
                except TimeoutError:
                    self._cut_short(transcript, Status.TIMEOUT, f"no end after {self._time_allowed(transcript):g} s")
                    return
        # Status 1 is how deqp-vk says that a case failed.
        exited_by_choice = code == 0 or (code == 1 and transcript.has_started)
        if exited_by_choice and not transcript.is_in_case:
            transcript.finish()
        else:
            self._cut_short(transcript, Status.CRASH, describe_exit(code))

    def _follow(self, process: Process, transcript: Transcript) -> int:
        def deadline() -> float:
            return transcript.last_event + self._time_allowed(transcript)

        while (line := process.read_line(deadline())) is not None:
            transcript.feed(line)
        return process.wait(deadline())

    def _time_allowed(self, transcript: Transcript) -> float:
        return max(self.timeout, _SECONDS_TO_BUILD_CASES) if transcript.is_building_cases else self.timeout

    def _cut_short(self, transcript: Transcript, status: Status, how: str) -> None:
        if not transcript.has_started:
            raise RunnerError(f"deqp-vk could not start on {self.deqp.driver}: {how}\n{transcript.output}")
        transcript.cut_short(status, how)

    def _new_log(self) -> Path | None:
        if self.log_folder is None:
            return None
        self.log_folder.mkdir(exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=self.log_folder, prefix="", suffix=".qpa", delete=False) as log:
            return Path(log.name)
