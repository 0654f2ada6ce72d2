"""Expected results, as the `case,Status` lines of Mesa's deqp-runner."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from .errors import RunnerError
from .names import full_name
from .result import DEQP_STATUSES, Result, Status
from .text_files import fields_of, read_lines, read_rows, write_whole

Baseline = dict[str, Status]

# deqp-runner's own results say how a case compared with its baseline. These are the statuses behind them.
_COMPARED_STATUSES = {
    "ExpectedFail": Status.FAIL,
    "Flake": Status.FAIL,
    "KnownFlake": Status.FAIL,
    "UnexpectedPass": Status.PASS,
    "UnexpectedImprovement(Pass)": Status.PASS,
    "UnexpectedImprovement(Skip)": Status.SKIP,
    "UnexpectedImprovement(Fail)": Status.FAIL,
}
_SPELLINGS = {name.lower(): status for name, status in
              (DEQP_STATUSES | _COMPARED_STATUSES | {status.value: status for status in Status}).items()}

_SEVERITY = {
    Status.PASS: 0,
    Status.WARN: 0,
    Status.SKIP: 1,
    Status.FAIL: 2,
    Status.CRASH: 3,
    Status.TIMEOUT: 3,
    Status.MISSING: 3,
}


@dataclass
class Comparison:
    baseline: Baseline
    worse: list[Result] = field(default_factory=list)
    better: list[Result] = field(default_factory=list)
    expected_failures: list[Result] = field(default_factory=list)


def read_baseline(path: Path) -> Baseline:
    baseline: Baseline = {}
    for number, (name, *rest) in read_rows(path):
        spelling = rest[0] if rest else ""
        if spelling.lower() == "status" and not baseline:
            continue  # A spreadsheet's header row.
        status = _SPELLINGS.get(spelling.lower())
        if status is None:
            raise RunnerError(f"{path}:{number}: expected `case,Status`, but the status is '{spelling}', not one of "
                              + ", ".join(status.value for status in Status))
        if baseline.setdefault(full_name(name), status) != status:
            raise RunnerError(f"{path}:{number}: {name} is already listed, with another status")
    return baseline


def compare(results: Iterable[Result], baseline: Baseline) -> Comparison:
    """A case that the baseline does not list may pass or be skipped."""
    comparison = Comparison(baseline)
    for result in results:
        expected = baseline.get(result.case, Status.PASS if result.status.is_failure else result.status)
        if _SEVERITY[result.status] > _SEVERITY[expected]:
            comparison.worse.append(result)
        elif _SEVERITY[result.status] < _SEVERITY[expected]:
            comparison.better.append(result)
        elif result.status.is_failure:
            comparison.expected_failures.append(result)
    return comparison


def write_statuses(path: Path, results: Iterable[Result]) -> None:
    _write_lines(path, map(_line_for, results))


def update_baseline(path: Path, results: Iterable[Result]) -> None:
    """Makes the file list this run's failures. Comments, and the cases that did not run, stay as they are."""
    unlisted = {result.case: result for result in results}
    ran = set(unlisted)
    lines = []
    for line in read_lines(path) if path.is_file() else []:
        fields = fields_of(line)
        case = full_name(fields[0]) if fields else ""
        if case not in ran:
            lines.append(line)
        elif (result := unlisted.pop(case, None)) and result.status.is_failure:
            _, mark, comment = line.partition("#")
            lines.append(f"{_line_for(result)} {mark}{comment}".rstrip())
    _write_lines(path, lines + [_line_for(result) for result in unlisted.values() if result.status.is_failure])


def _line_for(result: Result) -> str:
    return f"{result.case},{result.status.value}"


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    write_whole(path, "".join(line + "\n" for line in lines).encode())
