"""Which cases to run: patterns, lists, samples and shards."""

import hashlib
import heapq
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import translate
from pathlib import Path

from .catalog import LEFT_OUT, Catalog
from .errors import RunnerError
from .names import PACKAGE, full_name
from .text_files import read_rows

_WILDCARD = re.compile(r"[*?\[]")
_UNMATCHED_SHOWN = 10


@dataclass(frozen=True)
class Selection:
    patterns: Sequence[str]
    excluded: Sequence[str] = ()
    per_group: int | None = None
    sample: int | None = None
    seed: int = 0
    shard: tuple[int, int] = (1, 1)


def read_case_list(path: Path) -> list[str]:
    """Takes one name or pattern a line, the `case,Status` lines of an earlier run, and deqp-vk's own listings."""
    patterns = []
    for number, fields in read_rows(path):
        if fields[0] == "GROUP:":
            continue
        name, *rest = fields[1:] if fields[0] == "TEST:" and fields[1:] else fields
        if any(field.startswith(PACKAGE) for field in rest):
            raise RunnerError(f"{path}:{number}: expected one case or pattern, at the start of the line")
        patterns.append(name)
    if not patterns:
        raise RunnerError(f"{path} names no case")
    return patterns


def select(catalog: Catalog, selection: Selection) -> list[str]:
    """The chosen cases, sorted."""
    cases: list[str] = []
    for group_cases in _matches_by_group(catalog, selection):
        cases += _sample(group_cases, selection.per_group or selection.sample, selection.seed)
    if not cases:
        raise RunnerError("every case is excluded")
    index, count = selection.shard
    return sorted(_sample(cases, selection.sample, selection.seed))[index - 1::count]


def _matches_by_group(catalog: Catalog, selection: Selection) -> Iterator[list[str]]:
    """One top-level group at a time, so that a sample of the whole CTS never holds all of its names."""
    patterns = [full_name(pattern) for pattern in selection.patterns]
    unmatched = dict.fromkeys(patterns)
    for group, group_patterns in _patterns_by_group(catalog, patterns).items():
        cases = catalog.cases(group)
        chosen: set[str] = set()
        for pattern in group_patterns:
            if matches := _matches(cases, pattern):
                unmatched.pop(pattern, None)
                chosen.update(matches)
        for pattern in selection.excluded:
            chosen.difference_update(_matches(cases, full_name(pattern)))
        yield list(chosen)
    if unmatched:
        raise RunnerError(_describe_unmatched(list(unmatched)))


def _patterns_by_group(catalog: Catalog, patterns: list[str]) -> dict[str, list[str]]:
    by_group: dict[str, list[str]] = defaultdict(list)
    for pattern in patterns:
        first_level = pattern.removeprefix(PACKAGE).partition(".")[0]
        start = _literal_start(first_level)
        groups = [start] if start == first_level else [group for group in catalog.groups() if group.startswith(start)]
        for group in groups:
            by_group[group].append(pattern)
    return by_group


def _literal_start(pattern: str) -> str:
    return _WILDCARD.split(pattern, maxsplit=1)[0]


def _matches(cases: list[str], pattern: str) -> list[str]:
    """A pattern selects the cases that it matches, and all cases of the groups that it matches."""
    start = _literal_start(pattern)
    candidates = cases[bisect_left(cases, start):bisect_left(cases, start + "\x7f")]
    if start == pattern:
        return [case for case in candidates if case == pattern or case.startswith(pattern + ".")]
    return list(filter(re.compile(f"{translate(pattern)}|{translate(pattern + '.*')}").match, candidates))


def _sample(cases: list[str], count: int | None, seed: int) -> list[str]:
    """Ranks by a hash, so a seed means the same on every machine, and a larger sample contains a smaller one."""
    if count is None or count >= len(cases):
        return cases
    return heapq.nsmallest(count, cases, key=lambda case: hashlib.blake2b(f"{seed} {case}".encode()).digest())


def _describe_unmatched(patterns: list[str]) -> str:
    text = "no case matches " + ", ".join(patterns[:_UNMATCHED_SHOWN])
    if len(patterns) > _UNMATCHED_SHOWN:
        text += f" and {len(patterns) - _UNMATCHED_SHOWN:,} more"
    if any(LEFT_OUT in pattern or not pattern.startswith(PACKAGE) for pattern in patterns):
        text += f" (the runner leaves out {LEFT_OUT}, and every package but {PACKAGE[:-1]})"
    return text
