"""bench/compare --setting: what each TUFF_* setting costs in time and memory, beside the same driver without it."""
import argparse
from dataclasses import replace
from functools import partial
from statistics import geometric_mean

from . import command_line, program, rounds, table
from .outputs import disagreement
from .program import Setup
from .rounds import Row

USUAL = ("TUFF_CHECK=bounds", "TUFF_CHECK=all", "TUFF_CHAOS=1", "TUFF_SUBGROUP=32", "TUFF_SUBGROUP=64")
_PLAIN = "Unset"
_GROUPS = ("compute", "graphics", "engine")


def parse_setting(text: str) -> str:
    name, equals, value = text.partition("=")
    if not (name.startswith("TUFF_") and equals and value):
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form TUFF_NAME=VALUE")
    return text


def setups_of(driver: Setup, settings: list[str]) -> list[Setup]:
    """The first has none of the settings. An empty value unsets a variable that the environment has."""
    pairs = [setting.partition("=")[::2] for setting in dict.fromkeys(settings)]
    unset = {name: "" for name, _ in pairs}
    return [replace(driver, name=_PLAIN, variables=unset)] + [
        replace(driver, name=f"{name.removeprefix('TUFF_')}={value}", variables=unset | {name: value})
        for name, value in pairs]


def costs(row: Row) -> dict[str, tuple[float, float]]:
    """Each setting's time and peak memory, over those without it."""
    def peak(name: str) -> float:
        return min(measurement.megabytes for measurement in row[name].measurements)

    if not row[_PLAIN].measurements:
        return {}
    return {name: (series.time / row[_PLAIN].time, peak(name) / peak(_PLAIN))
            for name, series in row.items() if name != _PLAIN and series.measurements}


def summaries(rows: dict[str, Row]) -> list[str]:
    by_setting: dict[str, dict[str, tuple[float, float]]] = {}
    for workload, row in rows.items():
        for name, cost in costs(row).items():
            by_setting.setdefault(name, {})[workload] = cost
    lines = []
    for name, workloads in by_setting.items():
        times = {workload: time for workload, (time, _) in workloads.items()}
        peaks = {workload: peak for workload, (_, peak) in workloads.items()}
        slowest, largest = max(times, key=times.__getitem__), max(peaks, key=peaks.__getitem__)
        lines.append(f"{name}: geometric mean {geometric_mean(times.values()):.2f}× over {len(times)} workloads, worst "
                     f"{times[slowest]:.2f}× ({slowest}); memory at most {peaks[largest]:.2f}× ({largest})")
    return lines


def compare(options: argparse.Namespace, driver: Setup, settings: list[str]) -> bool:
    workloads = command_line.prepare(options, [driver], _GROUPS)
    if options.list:
        print("\n".join(workloads))
        return True

    setups = setups_of(driver, settings)
    time_of = program.MEAN_CPU if options.cpu_time else program.MEAN

    def measure(workload: str, setup: Setup, number: int) -> program.Measurement:
        return program.measure(setup, workload, options.seconds, number == 0, time_of)

    table.print_heading("Time, and memory", ["Milliseconds"] + [setup.name for setup in setups[1:]])
    rows, problems = {}, []
    for index, workload in enumerate(workloads):
        row = rounds.take_turns(setups, options.rounds, f"[{index + 1}/{len(workloads)}] {workload}",
                                partial(measure, workload))
        problems += [f"{workload}: {text}" for text in _take_disagreements(row)]
        plain, cost = row[_PLAIN], costs(row)
        table.print_row(workload, [table.milliseconds(plain.time) if plain.measurements else plain.absence] + [
            "{:.2f}×, {:.1f}×".format(*cost[setup.name]) if setup.name in cost else row[setup.name].absence
            for setup in setups[1:]])
        rows[workload] = row

    table.print_paragraph(summaries(rows))
    problems += rounds.failures(rows)
    table.print_paragraph(problems)
    return not problems


def _take_disagreements(row: Row) -> list[str]:
    """Compares each output with the first, and then lets them go, because they are large."""
    firsts = {name: series.measurements[0] for name, series in row.items() if series.measurements}
    for name, first in firsts.items():
        row[name].measurements[0] = replace(first, output=b"")
    return [f"with {name}, {text}" for name, other in firsts.items()
            if _PLAIN in firsts and (text := disagreement(firsts[_PLAIN].output, other.output, other.tolerance))]
