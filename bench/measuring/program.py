"""Builds and runs tuff_bench, or a user's command in its place."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from .outputs import Tolerance

ROOT = Path(__file__).resolve().parents[2]

# In an installed tree, the driver and the program are beside these modules' folder.
_HOME = Path(__file__).resolve().parents[1]
INSTALLED = (_HOME / "tuff_icd.json").exists()
MANIFEST = _HOME / "tuff_icd.json" if INSTALLED else ROOT / "build/tuff_icd.json"
PROGRAM = _HOME / "tuff_bench" if INSTALLED else ROOT / "build/bench/tuff_bench"

# The times that the program gives.
MEAN, MEDIAN, MEAN_CPU = "real_time", "median_milliseconds", "cpu_milliseconds"

_TIMEOUT_SECONDS = 600
_CACHES_OFF = {"TUFF_CACHE": "off", "MESA_SHADER_CACHE_DISABLE": "true"}


class Failure(Exception):
    """Its text is for the user."""


class Unsupported(Exception):
    """Its text is "lacks" and what the driver lacks."""


@dataclass(frozen=True)
class Setup:
    """One way to run a workload, and one column of a table."""

    name: str
    manifest: Path
    arguments: tuple[str, ...] = ()
    variables: dict[str, str] = field(default_factory=dict)

    def environment(self) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("VK_LOADER_DRIVERS_")}
        manifest = str(self.manifest)
        return inherited | {"VK_DRIVER_FILES": manifest, "VK_ICD_FILENAMES": manifest} | self.variables


@dataclass(frozen=True)
class Measurement:
    milliseconds: float
    megabytes: float = 0
    device: str = ""
    tolerance: Tolerance = Tolerance("uint8", 0, 0)
    output: bytes = b""
    compacted_bytes_per_triangle: float = 0


def build(with_peers: bool) -> None:
    script = 'set -e; source "$1"; shift; prepare "$@"; build_target vulkan_tuff; build_target tuff_bench'
    purposes = ["peers"] if with_peers else []
    if subprocess.run(["bash", "-c", script, "bench", ROOT / "tools/common.sh", *purposes]).returncode:
        raise Failure("the build failed")


def list_workloads() -> list[str]:
    lines = _run([str(PROGRAM), "--benchmark_list_tests"], dict(os.environ), _TIMEOUT_SECONDS).split()
    return ["/".join(line.split("/")[:2]) for line in lines]


def measure(setup: Setup, workload: str, seconds: float, with_output: bool, time_of: str = MEAN) -> Measurement:
    """Gives the time of one workload, in a process of its own that starts with empty disk caches."""
    with tempfile.TemporaryDirectory(prefix="tuff-bench-") as folder:
        caches = {"TUFF_CACHE": folder, "MESA_SHADER_CACHE_DIR": folder} if workload.endswith("_warm") else _CACHES_OFF
        output = Path(folder, "output")
        command = [str(PROGRAM), f"--benchmark_filter=^{workload}/", f"--benchmark_min_time={seconds}",
                   "--benchmark_format=json", f"--output={output if with_output else ''}", *setup.arguments]
        environment = setup.environment() | caches | {"VK_LOADER_LAYERS_DISABLE": "~implicit~"}
        result = json.loads(_run(command, environment, _TIMEOUT_SECONDS))["benchmarks"][0]
        if result.get("error_occurred"):
            raise Unsupported(result["error_message"])
        element, _, device = result["label"].partition(" on ")
        return Measurement(result[time_of], result["peak_megabytes"], device,
                           Tolerance(element, result["difference"], result["outliers"]),
                           output.read_bytes() if with_output else b"", result.get("compacted_bytes_per_triangle", 0))


def measure_command(setup: Setup, command: list[str]) -> Measurement:
    start = time.perf_counter()
    _run(command, setup.environment(), None)
    return Measurement(1000 * (time.perf_counter() - start))


def _run(command: list[str], environment: dict[str, str], timeout: float | None) -> str:
    try:
        process = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                                 errors="replace", timeout=timeout)
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    except subprocess.TimeoutExpired as error:
        raise Failure(f"no result in {timeout} seconds") from error
    if process.returncode:
        ending = f"signal {-process.returncode}" if process.returncode < 0 else f"status {process.returncode}"
        last_words = "\n".join(process.stderr.splitlines()[-5:])
        raise Failure(f"{Path(command[0]).name} ended with {ending}. {last_words}".strip())
    return process.stdout
