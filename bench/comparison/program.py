"""Builds and runs tuff_bench."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .outputs import Tolerance

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/bench/tuff_bench"

_SUFFIX = "/real_time"
_TIMEOUT_SECONDS = 600


class Failure(Exception):
    """Its text is for the user."""


@dataclass(frozen=True)
class Driver:
    name: str
    manifest: Path


@dataclass(frozen=True)
class Measurement:
    milliseconds: float
    device: str
    tolerance: Tolerance


def build(with_peers: bool) -> None:
    script = 'set -e; source "$1"; shift; prepare "$@"; build_target vulkan_tuff; build_target tuff_bench'
    purposes = ["peers"] if with_peers else []
    if subprocess.run(["bash", "-c", script, "compare", ROOT / "tools/common.sh", *purposes]).returncode:
        raise Failure("the build failed")


def list_workloads() -> list[str]:
    return [line.removesuffix(_SUFFIX) for line in _run(["--benchmark_list_tests"], dict(os.environ)).split()]


def measure(driver: Driver, workload: str, seconds: float, output: Path | None) -> Measurement:
    """Times one workload in a process of its own."""
    manifest = str(driver.manifest)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("VK_LOADER_DRIVERS_")}
    environment.update(VK_DRIVER_FILES=manifest, VK_ICD_FILENAMES=manifest, VK_LOADER_LAYERS_DISABLE="~implicit~")
    arguments = [f"--benchmark_filter=^{workload}{_SUFFIX}$", f"--benchmark_min_time={seconds}",
                 "--benchmark_format=json", f"--output={output or ''}"]
    result = json.loads(_run(arguments, environment))["benchmarks"][0]
    element, _, device = result["label"].partition(" on ")
    return Measurement(result["real_time"], device, Tolerance(element, result["difference"], result["outliers"]))


def _run(arguments: list[str], environment: dict[str, str]) -> str:
    try:
        process = subprocess.run([str(PROGRAM), *arguments], env=environment, capture_output=True, text=True,
                                 errors="replace", timeout=_TIMEOUT_SECONDS)
    except OSError as error:
        raise Failure(f"cannot run {PROGRAM}: {error.strerror}") from error
    except subprocess.TimeoutExpired as error:
        raise Failure(f"no result in {_TIMEOUT_SECONDS} seconds") from error
    if process.returncode:
        ending = f"signal {-process.returncode}" if process.returncode < 0 else f"status {process.returncode}"
        raise Failure(f"tuff_bench ended with {ending}. {process.stderr}".strip())
    return process.stdout
