"""Runs clang-tidy on every source of a build, in parallel.

usage: tidy.py BUILD_FOLDER

A *.simd.cpp file is compiled once for each instruction set, but is checked only once.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path


def one_command_per_source(build: Path) -> dict[Path, object]:
    """Generated sources are left out."""
    commands = json.loads((build / "compile_commands.json").read_bytes())
    by_source = {Path(command["file"]).resolve(): command for command in commands}
    return {source: command for source, command in by_source.items() if not source.is_relative_to(build)}


def is_clean(database: str, source: Path) -> bool:
    run = subprocess.run(["clang-tidy-22", "--quiet", "-p", database, source], stdout=subprocess.PIPE,
                         stderr=subprocess.STDOUT, text=True, errors="replace", check=False)
    if run.returncode:
        print(f"{source}:\n{run.stdout}", flush=True)
    return run.returncode == 0


def main(build: Path) -> int:
    commands = one_command_per_source(build.resolve())
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(list(commands.values())))
        clean = sum(pool.map(partial(is_clean, database), commands))
    print(f"clang-tidy: {clean} of {len(commands)} files are clean")
    return 0 if clean == len(commands) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
