"""How much slower one setup is than another, and how sure that is."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import fmean, stdev

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Overhead:
    """Ratios of times. The true one lies between `low` and `high`, with CONFIDENCE."""

    ratio: float
    low: float
    high: float

    @property
    def is_significant(self) -> bool:
        return not self.low <= 1 <= self.high


def estimate(times: list[float], baseline: list[float]) -> Overhead:
    """Pairs the times of each round, and takes Student's interval for the mean of their log ratios."""
    logs = [math.log(time / base) for time, base in zip(times, baseline, strict=True)]
    margin = student_quantile(len(logs) - 1) * stdev(logs) / math.sqrt(len(logs))
    mean = fmean(logs)
    return Overhead(math.exp(mean), math.exp(mean - margin), math.exp(mean + margin))


@cache
def student_quantile(freedom: int) -> float:
    """The t that |T| stays below with CONFIDENCE. With t = sqrt(freedom) tan(a), the density is cos(a)^(freedom-1)."""
    steps = 20_000
    width = math.pi / 2 / steps
    weights = [math.cos((step + 0.5) * width) ** (freedom - 1) for step in range(steps)]
    remaining = CONFIDENCE * sum(weights)
    step = 0
    while remaining > weights[step]:
        remaining -= weights[step]
        step += 1
    return math.sqrt(freedom) * math.tan((step + remaining / weights[step]) * width)
