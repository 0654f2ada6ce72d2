"""What the user reads at the end of a run. Each function yields lines."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from os.path import commonprefix

from .baseline import Comparison
from .names import group_of
from .result import Result, Status

# Digits within a word (R8G8_UNORM, robustness2) and a source line (file.cpp:120) tell causes apart, so they stay.
_NUMBER = re.compile(r"(?<![\w.])(?<!pp:)-?(?:0x[0-9a-fA-F]+|\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)(?!\w)")
_SOURCE_LINE = re.compile(r" at \S+:\d+$")
_EXAMPLES = 3
_OUTPUT_LINES = 3
_CHANGES = 20
_LINE_LENGTH = 240


def table(results: list[Result], depth: int | None) -> Iterator[str]:
    """Without a depth, the rows are the first level at which the cases differ."""
    depth = depth or max(1, commonprefix([result.case for result in results]).count("."))
    groups: dict[str, Counter[Status]] = defaultdict(Counter)
    for result in results:
        groups[group_of(result.case, depth)][result.status] += 1
    total = Counter(result.status for result in results)
    statuses = [status for status in Status if total[status] or status in (Status.PASS, Status.SKIP, Status.FAIL)]

    rows = [["Group", "Cases", *(status.value for status in statuses), "Pass of run"]]
    for name, counts in [*sorted(groups.items()), ("Total", total)]:
        rows.append([name, f"{counts.total():,}", *(f"{counts[status]:,}" for status in statuses), _pass_rate(counts)])
    widths = [max(map(len, column)) for column in zip(*rows)]
    for name, *cells in rows:
        yield "  ".join([name.ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(cells, widths[1:]))])


def failures(results: list[Result], limit: int) -> Iterator[str]:
    """Failures that share a message and the driver's first words likely share a cause."""
    causes: dict[tuple[Status, str, str], list[Result]] = defaultdict(list)
    for result in results:
        if result.status.is_failure:
            causes[result.status, _normalised(result.message), _normalised(result.output)].append(result)
    if causes:
        yield from ("", "Failures by message:")
    for (status, message, _), alike in sorted(causes.items(), key=lambda item: -len(item[1]))[:limit]:
        yield f"{len(alike):7,}  {status.value}: {message}"
        yield from (f"         | {line[:_LINE_LENGTH]}" for line in alike[0].output.splitlines()[:_OUTPUT_LINES])
        yield from (f"         {result.case}" for result in alike[:_EXAMPLES])
    yield from _more(len(causes) - limit, "messages")


def skips(results: list[Result], limit: int) -> Iterator[str]:
    reasons = Counter(_normalised(_SOURCE_LINE.sub("", result.message))
                      for result in results if result.status is Status.SKIP)
    if reasons:
        yield from ("", "Skips by reason:")
    yield from (f"{count:7,}  {reason}" for reason, count in reasons.most_common(limit))
    yield from _more(len(reasons) - limit, "reasons")


def changes(comparison: Comparison) -> Iterator[str]:
    yield ""
    yield (f"Against the baseline: {len(comparison.worse):,} worse, {len(comparison.better):,} better, "
           f"{len(comparison.expected_failures):,} failing as expected.")
    for label, results in (("worse ", comparison.worse), ("better", comparison.better)):
        for result in results[:_CHANGES]:
            expected = comparison.baseline.get(result.case)
            yield f"  {label}  {result.case}: {expected.value if expected else 'not listed'} -> {result.status.value}"
        yield from _more(len(results) - _CHANGES, "cases")


def _pass_rate(counts: Counter[Status]) -> str:
    """Rounded down, so that 100% means no failure."""
    ran = counts.total() - counts[Status.SKIP]
    return f"{1000 * (counts[Status.PASS] + counts[Status.WARN]) // ran / 10:.1f}%" if ran else "-"


def _normalised(text: str) -> str:
    return _NUMBER.sub("N", text.partition("\n")[0])[:_LINE_LENGTH]


def _more(count: int, what: str) -> Iterator[str]:
    if count > 0:
        yield f"  and {count:,} more {what}"
