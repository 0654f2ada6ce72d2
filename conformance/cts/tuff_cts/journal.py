"""A run's results on disk, written as they arrive, so that an interrupted run can be resumed.

The file is JSON Lines: a header, then one result a line. Readers ignore fields that they do not know, so a release may
add some. `format` goes up only when an old reader would misread the file, and every earlier format stays readable.
"""

import fcntl
import json
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from .deqp import Deqp
from .errors import RunnerError
from .result import Result, Status

_FORMAT = 1


class Journal:
    def __init__(self, path: Path, deqp: Deqp, resume: bool) -> None:
        self._path = path
        self.results: dict[str, Result] = {}
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = path.open("a+b")
        try:
            self._lock()
            self._start({"deqp_vk": str(deqp.program), "driver": str(deqp.driver), "loader": str(deqp.loader or "")},
                        resume)
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def add(self, result: Result) -> None:
        self.results[result.case] = result
        self._append({"case": result.case, "status": result.status.value, "message": result.message,
                      "seconds": result.seconds, "output": result.output})

    def _append(self, record: dict[str, Any]) -> None:
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()

    def _lock(self) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise RunnerError(f"another run is writing to {self._path.parent}; choose another --output") from error

    def _start(self, setup: dict[str, str], resume: bool) -> None:
        self._file.seek(0)
        earlier = self._file.read()
        if resume and b"\n" in earlier:
            # A run that was killed may have left half a line.
            whole_lines = earlier[:earlier.rindex(b"\n") + 1]
            header, *records = whole_lines.splitlines()
            self._check_header(header, setup)
            self._load(records)
            self._file.truncate(len(whole_lines))
            return
        if earlier.count(b"\n") > 1:
            # Forgetting --resume should not cost hours of results.
            self._path.with_suffix(".previous.jsonl").write_bytes(earlier)
        self._file.truncate(0)
        self._append({"format": _FORMAT, **setup})

    def _check_header(self, line: bytes, setup: dict[str, str]) -> None:
        try:
            header = json.loads(line)
            is_newer = header["format"] > _FORMAT
        except (ValueError, KeyError, TypeError) as error:
            raise RunnerError(f"cannot resume: {self._path} is not a results file") from error
        if is_newer:
            raise RunnerError(f"cannot resume: a later release of the runner wrote {self._path}")
        for name, value in setup.items():
            if header.get(name) != value:
                raise RunnerError(f"cannot resume: {self._path} has results for {name} '{header.get(name)}', "
                                  f"not '{value}'")

    def _load(self, lines: list[bytes]) -> None:
        """The case of a damaged line runs again."""
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):
                record = json.loads(line)
                result = Result(record["case"], Status(record["status"]), record.get("message", ""),
                                record.get("seconds", 0.0), record.get("output", ""))
                self.results[result.case] = result
