"""The parts of a case's name, such as dEQP-VK.api.smoke.triangle."""

from collections import defaultdict
from collections.abc import Iterable

PACKAGE = "dEQP-VK."


def full_name(name: str) -> str:
    """Users may leave the package off a name or a pattern."""
    return name if name.startswith("dEQP-") else PACKAGE + name


def group_of(case: str, depth: int = 1) -> str:
    """The first `depth` levels below the package, and never the case's own name."""
    return ".".join(case.split(".", depth + 1)[1:-1])


def by_top_group(cases: Iterable[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = defaultdict(list)
    for case in cases:
        groups[group_of(case)].append(case)
    return groups
