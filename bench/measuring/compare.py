"""Installs the peers, builds, and times each workload on each driver. Prints how many times faster the first driver
is than the fastest of the rest, and fails if their outputs disagree."""

import argparse
from dataclasses import replace
from statistics import geometric_mean

from . import command_line, program, rounds, settings, table
from .outputs import disagreement
from .program import Failure, Setup
from .rounds import Row, Series

_NATIVE = "Plain C++"
_EMBREE = "Embree"
_YARDSTICKS = {"compute": _NATIVE, "rays": _EMBREE}  # By group. They are checked like peers, but are no drivers.
_GROUPS = ("compute", "graphics", "engine", "latency", "scaling", "patterns", "descriptors", "driven", "rates",
           "subgroups", "rays")
_TIER_GROUPS = ("cold",)


def main(arguments: list[str]) -> int:
    parser = command_line.new_parser("bench/compare", __doc__, rounds=3, seconds=0.3)
    parser.add_argument("--driver", action="append", type=command_line.parse_driver, metavar="NAME[=MANIFEST]",
                        help="use this driver; repeat it for more (default: Tuff, lavapipe and SwiftShader)")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--tiers", action="store_true",
                         help="compare TUFF_COMPILE=tiered with eager, on long work for a new shader")
    instead.add_argument("--threads", type=int, metavar="N",
                         help="compare Tuff on N threads with Tuff on one, and estimate the serial share")
    instead.add_argument("--settings", action="store_true",
                         help=f"give the time and memory of {', '.join(settings.USUAL)}, over those with none of them")
    instead.add_argument("--setting", action="append", type=settings.parse_setting, metavar="TUFF_NAME=VALUE",
                         help="the same for this setting; repeat it for more")
    parser.add_argument("--cpu-time", action="store_true",
                        help="with settings, compare the CPU time of all threads, which a busy machine disturbs less")
    options = command_line.parse(parser, arguments, least_rounds=1)
    if options.cpu_time and not (options.settings or options.setting):
        parser.error("--cpu-time needs --settings or --setting")
    if options.threads is not None and options.threads < 2:
        parser.error("--threads must be at least 2")
    return command_line.exit_status("compare", lambda: _compare(options))


def ratio(row: Row) -> float | None:
    """How many times faster the first setup is than the fastest other driver."""
    subject, *peers = (series for name, series in row.items() if name not in _YARDSTICKS.values())
    times = [peer.time for peer in peers if peer.measurements]
    return min(times) / subject.time if times and subject.measurements else None


def summaries(ratios: dict[str, float]) -> list[str]:
    lines = []
    for group in _GROUPS:
        members = {workload: value for workload, value in ratios.items() if _summary_group(workload) == group}
        if len(members) > 1:
            worst = min(members, key=members.__getitem__)
            lines.append(f"{group}: geometric mean {geometric_mean(members.values()):.2f}× over {len(members)} "
                         f"workloads, worst {members[worst]:.2f}× ({worst})")
    return lines


def against_embree(rows: dict[str, Row]) -> list[str]:
    """The first setup's time over Embree's, where both have one."""
    shares = {}
    for workload, row in rows.items():
        subject = next(iter(row.values()))
        if _summary_group(workload) and subject.measurements and row.get(_EMBREE, Series()).measurements:
            shares[workload] = subject.time / row[_EMBREE].time
    if not shares:
        return []
    return [f"{workload} takes {share:.2f} of Embree's time" for workload, share in shares.items()] + [
        f"Time over Embree's: geometric mean {geometric_mean(shares.values()):.2f}, worst {max(shares.values()):.2f}"]


def serial_share(speedup: float, threads: int) -> float:
    """By Amdahl's law."""
    return min(max((threads / speedup - 1) / (threads - 1), 0), 1)


def _summary_group(workload: str) -> str | None:
    """A warm result or a round trip would flatter the mean of cold latencies, and scaling has its own summary."""
    if workload.endswith(("_x1", "_x10", "_warm", "empty_submission")):
        return None
    return workload.partition("/")[0]


def _compare(options: argparse.Namespace) -> bool:
    drivers: list[Setup] = options.driver or command_line.KNOWN_DRIVERS
    if options.settings or options.setting:
        return settings.compare(options, drivers[0], options.setting or list(settings.USUAL))
    if options.threads:
        drivers = [replace(drivers[0], name=name, variables={"TUFF_THREADS": str(count)})
                   for name, count in ((f"{options.threads} threads", options.threads), ("1 thread", 1))]
    if options.tiers:
        drivers = [replace(drivers[0], name=mode, variables={"TUFF_COMPILE": mode}) for mode in ("tiered", "eager")]
    if len({driver.name for driver in drivers} - set(_YARDSTICKS.values())) < len(drivers):
        raise Failure("each driver needs a name of its own")
    groups = _GROUPS[:2] if options.threads else _TIER_GROUPS if options.tiers else _GROUPS
    workloads = command_line.prepare(options, drivers, groups)
    if options.list:
        print("\n".join(workloads))
        return True

    rows, ratios, disagreements = _time_all(options, drivers, workloads)
    table.print_paragraph(summaries(ratios))
    if options.threads:
        _print_thread_scaling(ratios, options.threads)
    else:
        table.print_paragraph(against_embree(rows))
        table.print_paragraph(_growth(rows) + _compacted_sizes(rows))
        _print_memory(rows, drivers)
    table.print_paragraph(_devices(rows) + [f"{name} {lack}" for name, lack in rounds.lacks(rows)])
    problems = rounds.failures(rows) + disagreements
    table.print_paragraph(problems)
    return not problems


def _time_all(options: argparse.Namespace, drivers: list[Setup],
              workloads: list[str]) -> tuple[dict[str, Row], dict[str, float], list[str]]:
    # The C++ works on a driver's mapped buffers, and needs nothing else of it.
    groups = [workload.partition("/")[0] for workload in workloads]
    yardsticks = {group: [replace(drivers[0], name=name, arguments=("--native",))]
                  for group, name in _YARDSTICKS.items() if group in groups and not options.threads}
    setups = sum(yardsticks.values(), drivers)
    table.print_heading("Milliseconds", [setup.name for setup in setups] + ["Ratio"])
    rows, ratios, disagreements = {}, {}, []
    for index, workload in enumerate(workloads):
        row = rounds.take_turns(drivers + yardsticks.get(groups[index], []), options.rounds,
                                f"[{index + 1}/{len(workloads)}] {workload}",
                                lambda setup, number: program.measure(setup, workload, options.seconds, number == 0))
        found = _check_outputs(row)
        disagreements += [f"{workload}: {text}" for text in found]
        failed = bool(found) or any(series.failure for series in row.values())
        if not failed and (value := ratio(row)):
            ratios[workload] = value
        verdict = "FAILED" if failed else f"{ratios[workload]:.2f}×" if workload in ratios else ""
        table.print_row(workload, [_cell(row.get(setup.name)) for setup in setups] + [verdict])
        rows[workload] = row
    return rows, ratios, disagreements


def _check_outputs(row: Row) -> list[str]:
    """Compares the first output with each of the others, and then lets them go, because they are large."""
    firsts = [(name, series.measurements[0]) for name, series in row.items() if series.measurements]
    for name, first in firsts:
        row[name].measurements[0] = replace(first, output=b"")
    return [f"between {firsts[0][0]} and {name}, {text}" for name, other in firsts[1:]
            if (text := disagreement(firsts[0][1].output, other.output, other.tolerance))]


def _cell(series: Series | None) -> str:
    if series is None:
        return ""
    if not series.measurements:
        return series.absence
    spread = (max(series.times) - min(series.times)) / 2 / series.time
    return table.milliseconds(series.time) + (f" ±{spread:3.0%}" if len(series.times) > 1 else "")


def _growth(rows: dict[str, Row]) -> list[str]:
    lines = []
    for workload, small in rows.items():
        if workload.endswith("_x1") and (large := rows.get(workload + "0")):
            factors = [f"{large[name].time / series.time:.1f}× on {name}" for name, series in small.items()
                       if series.measurements and large[name].measurements]
            lines.append(f"Ten times the {workload.partition('/')[2].removesuffix('_x1')} take {', '.join(factors)}")
    return lines


def _compacted_sizes(rows: dict[str, Row]) -> list[str]:
    return [f"{workload} compacts to {size:.1f} bytes a triangle on {name}"
            for workload, row in rows.items() for name, series in row.items()
            if series.measurements and (size := series.measurements[0].compacted_bytes_per_triangle)]


def _print_memory(rows: dict[str, Row], drivers: list[Setup]) -> None:
    print()
    table.print_heading("Peak megabytes", [driver.name for driver in drivers])
    for workload, row in rows.items():
        # The least of the rounds, because the first also holds a copy of the output.
        peaks = [min((each.megabytes for each in row[driver.name].measurements), default=0) for driver in drivers]
        table.print_row(workload, [f"{peak:.0f}" if peak else "" for peak in peaks])


def _print_thread_scaling(speedups: dict[str, float], threads: int) -> None:
    print()
    table.print_heading("By Amdahl's law", ["Serial share", "On 16 cores", "On 64 cores"])
    for workload, speedup in speedups.items():
        share = serial_share(speedup, threads)
        table.print_row(workload, [f"{share:.1%}"] + [f"{1 / (share + (1 - share) / n):.1f}×" for n in (16, 64)])


def _devices(rows: dict[str, Row]) -> list[str]:
    return list(dict.fromkeys(f"{name}: {series.measurements[0].device}" for row in rows.values()
                              for name, series in row.items()
                              if series.measurements and name not in _YARDSTICKS.values()))
