"""Checks that each layer, and each folder of icd/, includes only what docs/architecture.md allows it.

usage: includes.py FILE...   (paths from the project's root)
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A layer may include itself and those before it.
LAYERS = ("base", "descriptors", "shader_jit", "runtime", "icd")
OUTSIDE_THE_DRIVER = ("bench", "conformance", "tools")

# The same goes for the folders of icd/.
ICD_FOLDERS = ("core", "instance", "device", "report", "resources", "binding", "pass", "pipeline", "sync", "execution",
               "commands", "queue", "wsi", "loader")

# Headers that one layer hides from the rest of the driver.
OWNERS = {
    re.compile(r"llvm(-c)?/.*"): "shader_jit",
    re.compile(r"\w*intrin\.h|cpuid\.h|arm_\w+\.h"): "base",
}

_INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)')


def objection_within_icd(folder: str, target: str) -> str | None:
    """Why icd/`folder` may not include from icd/`target`, if it may not."""
    for name in (folder, target):
        if name not in ICD_FOLDERS:
            return f"icd/{name} is not in ICD_FOLDERS of tools/checks/includes.py"
    if ICD_FOLDERS.index(target) > ICD_FOLDERS.index(folder):
        return f"icd/{folder}/ may not depend on icd/{target}/"
    return None


def objection(path: Path, header: str) -> str | None:
    """Why the file may not include `header`, if it may not."""
    folder = path.parts[0]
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
    if folder == "icd" and header.startswith("icd/"):
        return objection_within_icd(path.parts[1], header.split("/")[1])
    return None


def findings(path: Path) -> Iterator[str]:
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if (include := _INCLUDE.match(line)) and (reason := objection(path, include[1])):
            yield f"{path}:{number}: {include[1]}: {reason}"


def main(paths: list[str]) -> int:
    found = [finding for path in paths for finding in findings(Path(path))]
    sys.stdout.writelines(finding + "\n" for finding in found)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
