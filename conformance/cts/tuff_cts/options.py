"""The command line."""

import argparse
import os
from pathlib import Path

_EPILOG = """\
examples:
  %(prog)s --deqp-vk ~/cts/deqp-vk api.smoke
  %(prog)s --deqp-vk ~/cts/deqp-vk --per-group 300 --seed 7 glsl ssbo 'draw.*indexed*'

exit status: 0 if nothing is worse than the baseline (without one, if nothing failed),
1 if something is, 2 for an error, 130 if interrupted."""


def _count(text: str) -> int:
    if not text.strip().isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"expected a whole number above zero, not '{text}'")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds above zero, not '{text}'")


def _shard(text: str) -> tuple[int, int]:
    index, _, count = text.partition("/")
    if not (index.isdecimal() and count.isdecimal() and 1 <= int(index) <= int(count)):
        raise argparse.ArgumentTypeError(f"expected I/N with I from 1 to N, such as 2/8, not '{text}'")
    return int(index), int(count)


def _default_manifest() -> Path:
    installed = Path(__file__).resolve().parents[1] / "tuff_icd.json"
    return installed if installed.exists() else Path("build/tuff_icd.json")


def _add_setup(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to test").add_argument
    add("--deqp-vk", type=Path, default=os.environ.get("DEQP_VK") or None, metavar="PATH",
        help="the CTS's program (default: $DEQP_VK)")
    add("--driver", type=Path, default=_default_manifest(), metavar="MANIFEST",
        help="the driver's manifest (default: %(default)s)")
    add("--loader", type=Path, metavar="LIBRARY", help="a libvulkan.so.1 to use in place of the system's")
    add("--deqp-arg", action="append", default=[], metavar="ARG",
        help="pass an argument on, as in --deqp-arg=--deqp-validation=enable")


def _add_selection(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("which cases").add_argument
    add("patterns", nargs="*", metavar="PATTERN",
        help="a case or a group, with or without 'dEQP-VK.'; * matches anything, dots too")
    add("--list", type=Path, action="append", default=[], metavar="FILE", dest="lists",
        help="a file with one case or pattern a line")
    add("--exclude", action="append", default=[], metavar="PATTERN", help="leave these cases out")
    add("--per-group", type=_count, metavar="N", help="take a sample of N cases from each top-level group")
    add("--sample", type=_count, metavar="N", help="take a sample of N cases in all")
    add("--seed", type=int, default=0, help="the samples' seed (default: %(default)s)")
    add("--shard", type=_shard, default=(1, 1), metavar="I/N", help="take the I-th of N equal parts, from 1")
    add("--dry-run", action="store_true", help="print the chosen cases, and run none")


def _add_running(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how to run").add_argument
    add("-j", "--jobs", type=_count, default=len(os.sched_getaffinity(0)), metavar="N",
        help="processes at once (default: one for each CPU)")
    add("--timeout", type=_seconds, default=60.0, metavar="SECONDS", help="for each case (default: %(default)g)")
    add("--resume", action="store_true", help="keep the output folder's results, and run only the cases without one")


def _add_results(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("results").add_argument
    add("-o", "--output", type=Path, default=Path("cts-results"), metavar="FOLDER",
        help="where results go (default: %(default)s)")
    add("--baseline", type=Path, metavar="FILE", help="compare with these `case,Status` lines")
    add("--write-baseline", type=Path, metavar="FILE", help="create or update a baseline with this run's failures")
    add("--junit", type=Path, metavar="FILE", help="where the JUnit XML goes (default: FOLDER/junit.xml)")
    add("--logs", action="store_true", help="keep deqp-vk's full logs, with shaders and images, in FOLDER/logs")
    add("--skips", action="store_true", help="print the skips by reason")
    add("--depth", type=_count, metavar="N", help="levels of a name in the table (default: as many as differ)")
    add("--top", type=_count, default=20, metavar="N", help="messages and reasons to print (default: %(default)s)")


def parse_options(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(usage="%(prog)s [OPTION]... PATTERN...", epilog=_EPILOG,
                                     description="Runs the Khronos Vulkan CTS on a driver.",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    for add_group in (_add_setup, _add_selection, _add_running, _add_results):
        add_group(parser)
    options = parser.parse_intermixed_args(arguments)
    if options.deqp_vk is None:
        parser.error("give the path of deqp-vk with --deqp-vk, or in DEQP_VK")
    if not options.patterns and not options.lists:
        parser.error("give a pattern or --list; '*' is the whole CTS")
    return options
