"""Decides whether two drivers computed the same thing."""

import operator
from array import array
from collections import Counter
from dataclasses import dataclass

_TYPE_CODES = {"uint8": "B", "uint32": "I", "float32": "f"}


@dataclass(frozen=True)
class Tolerance:
    """bench/workloads.h gives the meaning of the fields."""

    element: str
    difference: float
    outliers: float


def disagreement(first: bytes, second: bytes, tolerance: Tolerance) -> str | None:
    """Says how two outputs differ by more than the tolerance, if they do."""
    if len(first) != len(second):
        return f"the outputs have {len(first):,} and {len(second):,} bytes"
    if first and first[4:] == first[:-4]:
        return "the output is one value throughout"
    share = 0 if first == second else _share_outside(first, second, tolerance)
    if share <= tolerance.outliers:
        return None
    return (f"{100 * share:.3g}% of the values differ by more than {tolerance.difference:g}, "
            f"and {100 * tolerance.outliers:g}% may")


def _share_outside(first: bytes, second: bytes, tolerance: Tolerance) -> float:
    left, right = (array(_TYPE_CODES[tolerance.element], data) for data in (first, second))
    limit = tolerance.difference
    if tolerance.element == "float32":
        # Counting those inside makes a NaN an outlier.
        inside = sum(abs(a - b) <= limit * max(1, min(abs(a), abs(b))) for a, b in zip(left, right))
    else:
        inside = sum(count for step, count in Counter(map(operator.sub, left, right)).items() if abs(step) <= limit)
    return (len(left) - inside) / len(left)
