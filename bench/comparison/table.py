"""The results, as a Markdown table. The first driver is the subject, and the rest are its peers."""

from dataclasses import dataclass, field
from statistics import geometric_mean, median


@dataclass
class Row:
    workload: str
    milliseconds: dict[str, list[float]]
    problems: list[str] = field(default_factory=list)

    def ratio(self) -> float | None:
        """How many times faster the subject is than the fastest peer. A row with a problem has no ratio."""
        if self.problems or len(self.milliseconds) < 2:
            return None
        subject, *peers = (median(times) for times in self.milliseconds.values())
        return min(peers) / subject


def heading(drivers: list[str]) -> str:
    titles = [f"{driver}, ms" for driver in drivers] + ["Ratio", "Outputs"]
    return _line("Workload", titles) + "\n" + _line("-" * 26, ["-" * 15 + ":"] * len(titles))


def format_row(row: Row) -> str:
    ratio = row.ratio()
    verdict = ["", "FAILED" if row.problems else ""] if ratio is None else [f"{ratio:.2f}×", "agree"]
    return _line(row.workload, [_time(times) for times in row.milliseconds.values()] + verdict)


def summaries(rows: list[Row]) -> list[str]:
    groups: dict[str, dict[str, float]] = {}
    for row in rows:
        if (ratio := row.ratio()) is not None:
            group, _, name = row.workload.partition("/")
            groups.setdefault(group, {})[name] = ratio
    return [_summary(group, ratios) for group, ratios in groups.items() if len(ratios) > 1]


def _summary(group: str, ratios: dict[str, float]) -> str:
    worst = min(ratios, key=ratios.__getitem__)
    return (f"{group}: geometric mean {geometric_mean(ratios.values()):.2f}× over {len(ratios)} workloads, "
            f"worst {ratios[worst]:.2f}× ({worst})")


def _time(times: list[float]) -> str:
    if not times:
        return ""
    spread = f" ±{(max(times) - min(times)) / 2 / median(times):3.0%}" if len(times) > 1 else ""
    return f"{median(times):.2f}{spread}"


def _line(first: str, rest: list[str]) -> str:
    return "| " + " | ".join([first.ljust(26)] + [cell.rjust(16) for cell in rest]) + " |"
