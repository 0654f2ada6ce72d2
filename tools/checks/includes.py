"""Checks that each layer includes only what docs/architecture.md allows it.

usage: includes.py FILE...   (paths from the project's root)
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A layer may include itself and those before it.
LAYERS = ("base", "descriptors", "shader_jit", "runtime", "icd")
OUTSIDE_THE_DRIVER = ("bench", "conformance", "tools")

# Headers that one layer hides from the rest of the driver.
OWNERS = {
    re.compile(r"llvm(-c)?/.*"): "shader_jit",
    re.compile(r"\w*intrin\.h|cpuid\.h"): "base",
}

_INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)')


def objection(folder: str, header: str) -> str | None:
    """Why a file below the top-level `folder` may not include `header`, if it may not."""
    if ".." in header.split("/"):
        return "includes are written from the project's root"
    if folder not in LAYERS:
        return None
    target = header.partition("/")[0]
    if target in LAYERS[LAYERS.index(folder) + 1:] + OUTSIDE_THE_DRIVER:
        return f"{folder}/ may not depend on {target}/"
    for headers, owner in OWNERS.items():
        if headers.fullmatch(header) and folder != owner:
            return f"only {owner}/ may include it"
    return None


def findings(path: Path) -> Iterator[str]:
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if (include := _INCLUDE.match(line)) and (reason := objection(path.parts[0], include[1])):
            yield f"{path}:{number}: {include[1]}: {reason}"


def main(paths: list[str]) -> int:
    found = [finding for path in paths for finding in findings(Path(path))]
    sys.stdout.writelines(finding + "\n" for finding in found)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
