"""Installs the peers, builds, and times each workload on each driver. Prints how many times faster the first driver
is than the fastest of the rest, and fails if their outputs disagree."""

import argparse
import math
import sys
import tempfile
from pathlib import Path

from . import program, table
from .outputs import Tolerance, disagreement
from .program import Driver, Failure

KNOWN_DRIVERS = {
    "Tuff": program.ROOT / "build/tuff_icd.json",
    "lavapipe": Path("/usr/share/vulkan/icd.d/lvp_icd.x86_64.json"),
    "SwiftShader": Path("/usr/lib/chromium/vk_swiftshader_icd.json"),
}


def main(arguments: list[str]) -> int:
    options = _parse(arguments)
    drivers: list[Driver] = options.driver or [Driver(*known) for known in KNOWN_DRIVERS.items()]
    try:
        if not options.no_build:
            program.build(with_peers=not options.driver and not options.list)
        workloads = select(program.list_workloads(), options.filters)
        if options.list:
            print("\n".join(workloads))
            return 0
        _check_drivers(drivers)
        return _compare(drivers, workloads, options.rounds, options.seconds)
    except Failure as failure:
        print(f"compare: {failure}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def select(workloads: list[str], filters: list[str]) -> list[str]:
    for word in filters:
        if not any(word in workload for workload in workloads):
            raise Failure(f"no workload has '{word}' in its name; --list shows them")
    return [workload for workload in workloads if not filters or any(word in workload for word in filters)]


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/compare", description=__doc__)
    parser.add_argument("filters", nargs="*", metavar="WORD", help="run the workloads with a WORD in their name")
    parser.add_argument("--list", action="store_true", help="only list the workloads")
    parser.add_argument("--driver", action="append", type=_driver, metavar="NAME[=MANIFEST]",
                        help=f"use this driver; repeat it for more (default: {', '.join(KNOWN_DRIVERS)})")
    parser.add_argument("--rounds", type=int, default=3, help="how often the drivers take turns (default: 3)")
    parser.add_argument("--seconds", type=float, default=0.3, help="the least time in one turn (default: 0.3)")
    parser.add_argument("--no-build", action="store_true", help="install and build nothing")
    options = parser.parse_intermixed_args(arguments)
    if options.rounds < 1 or not 0 < options.seconds < math.inf:
        parser.error("--rounds and --seconds must be positive")
    return options


def _driver(text: str) -> Driver:
    name, _, manifest = text.partition("=")
    if manifest:
        return Driver(name, Path(manifest).absolute())
    for known in KNOWN_DRIVERS.items():
        if known[0].lower() == name.lower():
            return Driver(*known)
    raise argparse.ArgumentTypeError(f"'{text}' is neither NAME=MANIFEST nor one of {', '.join(KNOWN_DRIVERS)}")


def _check_drivers(drivers: list[Driver]) -> None:
    if len({driver.name for driver in drivers}) < len(drivers):
        raise Failure("two drivers have the same name")
    for driver in drivers:
        if not driver.manifest.is_file():
            raise Failure(f"{driver.name} has no manifest at {driver.manifest}; --driver NAME=MANIFEST gives another")


def _compare(drivers: list[Driver], workloads: list[str], rounds: int, seconds: float) -> int:
    print(table.heading([driver.name for driver in drivers]), flush=True)
    devices: dict[str, str] = {}
    rows = []
    for workload in workloads:
        with tempfile.TemporaryDirectory(prefix="tuff-bench-") as folder:
            rows.append(_run_workload(drivers, workload, rounds, seconds, Path(folder), devices))
        print(table.format_row(rows[-1]), flush=True)
    problems = [f"{row.workload}: {problem}" for row in rows for problem in row.problems]
    for paragraph in (table.summaries(rows), [f"{name} is {device}" for name, device in devices.items()], problems):
        if paragraph:
            print("", *paragraph, sep="\n")
    return 1 if problems else 0


def _run_workload(drivers: list[Driver], workload: str, rounds: int, seconds: float, folder: Path,
                  devices: dict[str, str]) -> table.Row:
    row = table.Row(workload, {driver.name: [] for driver in drivers})
    outputs = {driver: folder / str(index) for index, driver in enumerate(drivers)}
    for turn in range(rounds):
        # Each round starts with another driver, so that none always runs on a cooler or a busier machine.
        first = turn % len(drivers)
        for driver in drivers[first:] + drivers[:first]:
            try:
                measurement = program.measure(driver, workload, seconds, outputs[driver] if turn == 0 else None)
            except Failure as failure:
                row.problems.append(f"on {driver.name}, {failure}")
                continue
            row.milliseconds[driver.name].append(measurement.milliseconds)
            devices[driver.name] = measurement.device
        if row.problems:
            return row
    row.problems = _disagreements(outputs, measurement.tolerance)
    return row


def _disagreements(outputs: dict[Driver, Path], tolerance: Tolerance) -> list[str]:
    subject, *peers = outputs
    found = {peer: disagreement(outputs[subject].read_bytes(), outputs[peer].read_bytes(), tolerance) for peer in peers}
    return [f"between {subject.name} and {peer.name}, {text}" for peer, text in found.items() if text]
