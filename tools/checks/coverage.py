"""Prints line coverage by folder, from an LCOV trace on standard input. Fails if any folder is below the goal.

usage: coverage.py ROOT MISSED_LINES_FILE

A folder's figure includes its subfolders.
"""

import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

LAYERS = ("base", "descriptors", "shader_jit", "runtime", "icd")
GOAL_PERCENT = 90

# For each source, relative to the root: whether each of its lines of code ran.
Trace = dict[Path, dict[int, bool]]


def read_trace(records: Iterable[str], root: Path) -> Trace:
    trace: Trace = {}
    lines: dict[int, bool] = {}
    for record in records:
        kind, _, value = record.rstrip("\n").partition(":")
        if kind == "SF":
            source = Path(value).resolve()
            in_driver = any(source.is_relative_to(root / layer) for layer in LAYERS)
            lines = trace.setdefault(source.relative_to(root), {}) if in_driver else {}
        elif kind == "DA":
            number, count = map(int, value.split(",")[:2])
            lines[number] = lines.get(number, False) or count > 0
    return trace


def list_missed(trace: Trace, root: Path) -> str:
    missed = []
    for source, lines in sorted(trace.items()):
        text = (root / source).read_text(encoding="utf-8").split("\n")
        missed += [f"{source}:{number}: {text[number - 1].strip()}\n" for number in sorted(lines) if not lines[number]]
    return "".join(missed)


def main(root: Path, missed_lines_file: Path) -> int:
    trace = read_trace(sys.stdin, root)
    missed_lines_file.write_text(list_missed(trace, root), encoding="utf-8")
    total = Counter({Path(layer): 0 for layer in LAYERS})
    ran: Counter[Path] = Counter()
    for source, lines in trace.items():
        for folder in source.parents[:-1] if lines else ():
            total[folder] += len(lines)
            ran[folder] += sum(lines.values())

    print(f"{'Folder':32}{'Lines':>7}{'Ran':>7}{'Share':>8}")
    below = []
    for folder in sorted(total, key=lambda path: (LAYERS.index(path.parts[0]), path)):
        # Rounded down, so that a folder that fails never shows the goal.
        percent = 1000 * ran[folder] // max(total[folder], 1) / 10
        print(f"{str(folder):32}{total[folder]:7}{ran[folder]:7}{percent:7.1f}%")
        if percent < GOAL_PERCENT:
            below.append(str(folder))
    if below:
        print(f"coverage: below {GOAL_PERCENT}% in {', '.join(below)}; see {missed_lines_file}", file=sys.stderr)
    return 1 if below else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2])))
