"""Runs several setups in turn, so that a change in the machine's speed falls on all of them alike."""

import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import median

from .program import Failure, Measurement, Setup, Unsupported

_CLEAR_LINE = "\r\x1b[K"


@dataclass
class Series:
    """One setup's measurements of one workload, a round each. It has none if it lacks something or failed."""

    measurements: list[Measurement] = field(default_factory=list)
    lack: str = ""
    failure: str = ""

    @property
    def times(self) -> list[float]:
        return [measurement.milliseconds for measurement in self.measurements]

    @property
    def time(self) -> float:
        return median(self.times)

    @property
    def absence(self) -> str:
        return "FAILED" if self.failure else "lacks"


# By the setup's name, in the order of the setups.
Row = dict[str, Series]


def take_turns(setups: list[Setup], rounds: int, label: str, measure: Callable[[Setup, int], Measurement]) -> Row:
    row = {setup.name: Series() for setup in setups}
    for number in range(rounds):
        first = number % len(setups)
        for setup in setups[first:] + setups[:first]:
            if row[setup.name].lack or row[setup.name].failure:
                continue
            _show_progress(f"{label}, round {number + 1} of {rounds}: {setup.name}")
            try:
                row[setup.name].measurements.append(measure(setup, number))
            except Unsupported as lack:
                row[setup.name] = Series(lack=str(lack))
            except Failure as failure:
                row[setup.name] = Series(failure=str(failure))
    _show_progress("")
    return row


def failures(rows: dict[str, Row]) -> list[str]:
    return [f"{workload}: with {name}, {series.failure}"
            for workload, row in rows.items() for name, series in row.items() if series.failure]


def lacks(rows: dict[str, Row]) -> list[tuple[str, str]]:
    """Each setup's name with each thing that it lacks, once."""
    return list(dict.fromkeys((name, series.lack) for row in rows.values() for name, series in row.items()
                              if series.lack))


def _show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(_CLEAR_LINE + text[:shutil.get_terminal_size().columns - 1], end="", file=sys.stderr, flush=True)
