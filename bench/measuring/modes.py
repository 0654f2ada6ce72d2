"""Times the workloads, or a command given after --, under each robustness mode and with each class alone. Prints each
time over the time with robustness disabled, and saves the figures and a chart."""

import argparse
import json
import shlex
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from statistics import geometric_mean

from . import chart, command_line, program, rounds, table
from .overhead import CONFIDENCE, Overhead, estimate
from .program import Failure, Measurement, Setup, Unsupported
from .rounds import Row, Series

FORMAT_VERSION = 1

_COMPILED = {"TUFF_COMPILE": "eager"}  # A check costs something else in the interpreter.
_BASELINE = "disabled"
_CLASSES = ("storage", "uniform", "vertex", "images")
_WITHOUT_SHADERS = ("rays/build_", "rays/refit_", "rays/triangles_")
_GROUPS_WITH_MEANS = ("compute", "graphics", "engine", "rays")
_GROUPS = (*_GROUPS_WITH_MEANS, "access")


def main(arguments: list[str]) -> int:
    name, output = ("tuff-modes", Path()) if program.INSTALLED else ("bench/modes", program.ROOT / "build")
    parser = command_line.new_parser(name, __doc__, rounds=7, seconds=0.1)
    parser.add_argument("--driver", type=command_line.parse_driver, default="Tuff", metavar="NAME|MANIFEST",
                        help="the driver to measure (default: Tuff)")
    parser.add_argument("--no-classes", action="store_true", help="leave out the runs with one class alone")
    parser.add_argument("--output", type=Path, default=output, metavar="FOLDER",
                        help="where modes.json and modes.svg go (default: %(default)s)")
    split = arguments.index("--") if "--" in arguments else len(arguments)
    options = command_line.parse(parser, arguments[:split], least_rounds=2)
    command = arguments[split + 1:]
    if split < len(arguments) and (not command or options.filters or options.list):
        parser.error("-- needs a command after it, which runs in place of the workloads")
    return command_line.exit_status("modes", lambda: _run(options, command))


def _run(options: argparse.Namespace, command: list[str]) -> bool:
    workloads = [workload for workload in command_line.prepare(options, [options.driver], _GROUPS)
                 if not workload.startswith(_WITHOUT_SHADERS)]
    if options.list:
        print("\n".join(workloads))
        return True
    _write(options.output, {})  # A folder that cannot be made should fail before the run, not after it.

    def measure(setup: Setup, workload: str) -> Measurement:
        if command:
            return program.measure_command(setup, command)
        # The differences are small, and one interrupted submission would move a mean by more.
        return program.measure(setup, workload, options.seconds, with_output=False, time_of=program.MEDIAN)

    device = program.measure(options.driver, "latency/startup", options.seconds, with_output=False).device
    if command and not device.startswith("Tuff"):
        raise Failure(f"a command gets its modes through TUFF_ROBUSTNESS, which {device} does not read")
    setups = _setups(options, bool(command))
    if command:
        workloads = [shlex.join(command)]
        # The first run under each mode fills the caches.
        rounds.take_turns(setups, 1, "warming up", lambda setup, _: measure(setup, ""))
    rows = _time_all(setups, workloads, options.rounds, measure)
    means = _group_means(rows)
    for name, row in means.items():
        _print_row(name, row)
    _report(options, device, rows, means)
    return not rounds.failures(rows)


def _setups(options: argparse.Namespace, through_variable: bool) -> list[Setup]:
    def setup(name: str, modes: dict[str, str]) -> Setup:
        items = [f"{each}={modes.get(each, _BASELINE)}" for each in _CLASSES]
        if through_variable:
            return Setup(name, options.driver.manifest, variables=_COMPILED | {"TUFF_ROBUSTNESS": ",".join(items)})
        # Left set, these would decide the modes in place of what the program asks for.
        return Setup(name, options.driver.manifest, tuple(f"--{item}" for item in items),
                     _COMPILED | {"TUFF_ROBUSTNESS": "", "TUFF_REPORT": ""})

    whole = [setup(mode, dict.fromkeys(_CLASSES, mode)) for mode in (_BASELINE, "robust", "robust2")]
    if options.no_classes:
        return whole
    strongest = "robust2" if _is_supported(whole[-1]) else "robust"
    return whole + [setup(f"{each} {strongest}", {each: strongest}) for each in _CLASSES]


def _is_supported(setup: Setup) -> bool:
    try:
        program.measure(setup, "latency/startup", 1, with_output=False)
    except Unsupported:
        return False
    return True


def _time_all(setups: list[Setup], workloads: list[str], count: int,
              measure: Callable[[Setup, str], Measurement]) -> dict[str, Row]:
    table.print_heading("Workload", [f"{_BASELINE}, ms"] + [setup.name for setup in setups[1:]])
    rows = {}
    for index, workload in enumerate(workloads):
        rows[workload] = rounds.take_turns(setups, count, f"[{index + 1}/{len(workloads)}] {workload}",
                                           lambda setup, _: measure(setup, workload))
        _print_row(workload, rows[workload])
    return rows


def _overheads(row: Row) -> dict[str, Overhead]:
    baseline = row[_BASELINE].times
    return {name: estimate(series.times, baseline) for name, series in row.items()
            if name != _BASELINE and baseline and series.times}


def _print_row(workload: str, row: Row) -> None:
    overheads = _overheads(row)

    def cell(name: str, series: Series) -> str:
        if not series.measurements:
            return series.absence
        if not (overhead := overheads.get(name)):
            return table.milliseconds(series.time) + (" ms" if name != _BASELINE else "")
        mark = "*" if overhead.is_significant else " "
        return f"{overhead.ratio:.2f} {overhead.low:.2f}–{overhead.high:.2f}{mark}"

    table.print_row(workload, [cell(name, series) for name, series in row.items()])


def _group_means(rows: dict[str, Row]) -> dict[str, Row]:
    """For each group, a row whose times in each round are the geometric means of its workloads'."""
    def mean(column: list[Series]) -> Series:
        if absent := next((series for series in column if not series.measurements), None):
            return absent
        return Series([Measurement(geometric_mean(times)) for times in zip(*(series.times for series in column))])

    means = {}
    for group in _GROUPS_WITH_MEANS:
        members = [row for name, row in rows.items() if name.startswith(group + "/") and row[_BASELINE].measurements]
        if len(members) > 1:
            means[f"{group}, geometric mean"] = {name: mean([row[name] for row in members]) for name in members[0]}
    return means


def _report(options: argparse.Namespace, device: str, rows: dict[str, Row], means: dict[str, Row]) -> None:
    overheads = {workload: _overheads(row) for workload, row in (rows | means).items()}
    measured = list(dict.fromkeys(mode for row in overheads.values() for mode in row))
    results = [{"workload": workload, "mode": name, "milliseconds": series.times,
                "overhead": asdict(overheads[workload][name]) if name in overheads[workload] else None,
                "lack": series.lack or None, "failure": series.failure or None}
               for workload, row in (rows | means).items() for name, series in row.items()]
    document = {"format_version": FORMAT_VERSION, "device": device, "rounds": options.rounds,
                "confidence": CONFIDENCE, "results": results}
    _write(options.output, {"modes.json": json.dumps(document, indent=1) + "\n",
                            "modes.svg": chart.draw(f"What robustness costs on {device}", measured, overheads)})
    table.print_paragraph([f"On {device}: each time over the time with robustness disabled, and its "
                           f"{CONFIDENCE:.0%} interval. A star marks an interval that leaves out 1."])
    table.print_paragraph([f"{name}: the driver {lack}" for name, lack in rounds.lacks(rows)])
    table.print_paragraph(rounds.failures(rows))
    table.print_paragraph([f"Wrote modes.json and modes.svg in {options.output}"])


def _write(folder: Path, files: dict[str, str]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise Failure(f"cannot write to {folder}: {error.strerror}") from error
