"""What bench/compare and bench/modes share."""

import argparse
import math
import platform
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from . import program
from .program import Failure, Setup

KNOWN_DRIVERS = [
    Setup("Tuff", program.MANIFEST),
    Setup("lavapipe", Path(f"/usr/share/vulkan/icd.d/lvp_icd.{platform.machine()}.json")),
    Setup("SwiftShader", Path("/usr/lib/chromium/vk_swiftshader_icd.json")),
]


def new_parser(name: str, description: str | None, rounds: int, seconds: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=name, description=description)
    parser.add_argument("filters", nargs="*", metavar="WORD", help="run the workloads with a WORD in their name")
    parser.add_argument("--list", action="store_true", help="only list the workloads")
    parser.add_argument("--rounds", type=int, default=rounds, help="how many turns each gets (default: %(default)s)")
    parser.add_argument("--seconds", type=float, default=seconds,
                        help="the least time measured in one turn (default: %(default)s)")
    parser.add_argument("--no-build", action="store_true", help="install and build nothing")
    return parser


def parse(parser: argparse.ArgumentParser, arguments: list[str], least_rounds: int) -> argparse.Namespace:
    options = parser.parse_intermixed_args(arguments)
    if options.rounds < least_rounds:
        parser.error(f"--rounds must be at least {least_rounds}")
    if not 0 < options.seconds < math.inf:
        parser.error("--seconds must be positive")
    return options


def parse_driver(text: str) -> Setup:
    for known in KNOWN_DRIVERS:
        if known.name.lower() == text.lower():
            return known
    name, equals, manifest = text.partition("=")
    if equals or text.endswith(".json"):
        return Setup(name if equals else Path(text).stem, Path(manifest or text).absolute())
    names = ", ".join(known.name for known in KNOWN_DRIVERS)
    raise argparse.ArgumentTypeError(f"'{text}' is not one of {names}, a manifest, or NAME=MANIFEST")


def prepare(options: argparse.Namespace, drivers: list[Setup], groups: tuple[str, ...]) -> list[str]:
    """Builds, checks the drivers, and returns the chosen workloads in the order of their groups."""
    if not options.no_build and not program.INSTALLED:
        program.build(with_peers=not options.list and any(driver in KNOWN_DRIVERS[1:] for driver in drivers))
    for driver in drivers:
        if not options.list and not driver.manifest.is_file():
            raise Failure(f"{driver.name} has no manifest at {driver.manifest}; --driver NAME=MANIFEST gives another")
    listed = program.list_workloads()
    workloads = [workload for group in groups for workload in listed if workload.startswith(group + "/")]
    for word in options.filters:
        if not any(word in workload for workload in workloads):
            raise Failure(f"no workload has '{word}' in its name; --list shows them")
    return [workload for workload in workloads if any(word in workload for word in options.filters or [""])]


def exit_status(name: str, action: Callable[[], bool]) -> int:
    """0 if the action went well, 1 if it found a fault, and 2 if it could not run."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Ends quietly when the table is piped to `head`.
    try:
        return 0 if action() else 1
    except Failure as failure:
        print(f"{name}: {failure}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
