"""One run, from the command line to the exit status."""

import json
import resource
import signal
import sys
from argparse import Namespace
from pathlib import Path

from . import report
from .baseline import Baseline, Comparison, compare, read_baseline, update_baseline, write_statuses
from .catalog import Catalog
from .deqp import Deqp
from .errors import RunnerError
from .executor import Executor
from .journal import Journal
from .junit import write_junit
from .options import parse_options
from .printable import printable
from .progress import Progress
from .result import Result
from .selection import Selection, read_case_list, select

_EXIT_WORSE = 1
_EXIT_ERROR = 2
_EXIT_INTERRUPTED = 130


def main(arguments: list[str]) -> int:
    options = parse_options(arguments)
    # A CI job that runs out of time is stopped by SIGTERM, and should keep its results as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # A broken driver crashes in thousands of cases, and each core file would take seconds and gigabytes.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        return _print_cases(options) if options.dry_run else _run(options)
    except (RunnerError, OSError) as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        return _EXIT_ERROR
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED


def _print_cases(options: Namespace) -> int:
    cases = _choose_cases(Deqp(_existing_file(options.deqp_vk, "--deqp-vk")), options)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly under `head`.
    sys.stdout.writelines(case + "\n" for case in cases)
    return 0


def _run(options: Namespace) -> int:
    deqp = Deqp(_existing_file(options.deqp_vk, "--deqp-vk"), _manifest(options.driver),
                options.loader and _existing_file(options.loader, "--loader"), tuple(options.deqp_arg))
    baseline: Baseline = read_baseline(options.baseline) if options.baseline else {}
    cases = _choose_cases(deqp, options)

    with Journal(options.output / "results.jsonl", deqp, options.resume) as journal:
        _execute([case for case in cases if case not in journal.results], deqp, journal, options)
        results = [journal.results[case] for case in cases if case in journal.results]
        comparison = compare(results, baseline)
        _write_files(results, comparison, options)
    _print_report(results, comparison, options)

    if len(results) < len(cases):
        print(f"Interrupted after {len(results):,} of {len(cases):,} cases. Add --resume to go on.", file=sys.stderr)
        return _EXIT_INTERRUPTED
    return _EXIT_WORSE if comparison.worse else 0


def _existing_file(path: Path, option: str) -> Path:
    if not path.is_file():
        raise RunnerError(f"{option}: {path} is not a file")
    return path.resolve()


def _manifest(path: Path) -> Path:
    """The loader passes over a file that is no manifest in silence, so the mistake is caught here."""
    try:
        json.loads(_existing_file(path, "--driver").read_bytes())["ICD"]["library_path"]
    except (ValueError, KeyError, TypeError) as error:
        raise RunnerError(f"--driver: {path} is not a driver's JSON manifest") from error
    return path.absolute()


def _choose_cases(deqp: Deqp, options: Namespace) -> list[str]:
    # deqp-vk's own --deqp-case separates patterns with commas.
    patterns = [pattern.strip() for argument in options.patterns for pattern in argument.split(",")]
    patterns += [pattern for path in options.lists for pattern in read_case_list(path)]
    selection = Selection(patterns, options.exclude, options.per_group, options.sample, options.seed, options.shard)
    return select(Catalog(deqp), selection)


def _execute(cases: list[str], deqp: Deqp, journal: Journal, options: Namespace) -> None:
    """An interruption only ends the running: what was run is still reported."""
    with Progress(len(cases), sys.stderr) as progress:
        def record(result: Result) -> None:
            journal.add(result)
            progress.add(result)

        log_folder = (options.output / "logs").absolute() if options.logs else None
        try:
            Executor(deqp, options.timeout, record, log_folder).run(cases, options.jobs)
        except KeyboardInterrupt:
            pass


def _write_files(results: list[Result], comparison: Comparison, options: Namespace) -> None:
    write_statuses(options.output / "results.csv", results)
    write_statuses(options.output / "failures.csv", comparison.worse)
    write_junit(options.junit or options.output / "junit.xml", results, comparison)
    if options.write_baseline:
        update_baseline(options.write_baseline, results)


def _print_report(results: list[Result], comparison: Comparison, options: Namespace) -> None:
    lines = [*report.table(results, options.depth), *report.failures(results, options.top)]
    if options.skips:
        lines += report.skips(results, options.top)
    if options.baseline:
        lines += report.changes(comparison)
    print(printable("\n".join([*lines, "", f"Results are in {options.output}."])))
