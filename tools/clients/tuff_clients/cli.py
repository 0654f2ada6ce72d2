"""Installs what is missing, builds Tuff, runs real Vulkan clients on it, and prints what each showed."""

import argparse
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from . import checks
from .testbed import BUILD, ROOT, Failure, Testbed
from .timings import print_timings


@dataclass(frozen=True)
class Client:
    check: Callable[[Testbed], str]
    purposes: tuple[str, ...]  # Of tools/packages.txt.
    quick: bool = False
    targets: tuple[str, ...] = ()  # Our own programs that it runs.


_ON_A_SCREEN = ("test", "clients")
_CLIENTS = {
    "x11": Client(checks.x11, _ON_A_SCREEN, quick=True),
    "wayland": Client(checks.wayland, _ON_A_SCREEN, quick=True),
    "zink": Client(checks.zink, _ON_A_SCREEN, quick=True),
    "vkd3d": Client(checks.vkd3d, _ON_A_SCREEN, quick=True),
    "webgl": Client(checks.webgl, ("webgl",)),
    "canvas": Client(checks.canvas, (*_ON_A_SCREEN, "webgl")),
    "chromium": Client(checks.chromium, (*_ON_A_SCREEN, "webgl")),
    "webgpu": Client(checks.webgpu, ("webgpu",)),
    "deno": Client(checks.deno, ("webgpu",)),
    "llama": Client(checks.llama, ("webgpu",)),
    "ffmpeg": Client(checks.ffmpeg, ("ffmpeg", "peers")),
    "capture": Client(checks.capture, ("capture",), targets=("tuff_addresses",)),
}


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="tools/clients/run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CLIENT", help=f"{', '.join(_CLIENTS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="only those that need little time and few packages")
    parser.add_argument("--time", action="store_true", help="time glmark2, a WebGL scene and llama.cpp instead")
    parser.add_argument("--no-build", action="store_true", help="install no Debian package and build nothing")
    options = parser.parse_args(arguments)
    for name in options.names:
        if name not in _CLIENTS:
            parser.error(f"there is no client '{name}'; choose from {', '.join(_CLIENTS)}")
    names = [name for name in options.names or _CLIENTS if _CLIENTS[name].quick or not options.quick]
    if not names:
        parser.error("none of these clients is quick")

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the servers are stopped then too.
    try:
        if not options.no_build and not _prepare(["zink", "webgl", "llama"] if options.time else names, options.time):
            return 2
        if options.time:
            print_timings()
            return 0
        _print_row("Client", "Result", "Seconds", "Shown")
        passed = [_try(name) for name in names]
    except Failure as failure:
        print(failure, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    if not all(passed):
        print(f"The logs are in {BUILD / 'clients'}.", file=sys.stderr)
    return 0 if all(passed) else 1


def _prepare(names: list[str], with_peers: bool) -> bool:
    purposes = {purpose for name in names for purpose in _CLIENTS[name].purposes} | ({"peers"} if with_peers else set())
    steps = [[str(ROOT / "tools/install-packages"), "run", *sorted(purposes)], [str(ROOT / "tools/run"), "true"]]
    steps += [["cmake", "--build", str(BUILD), "--target", target]
              for name in names for target in _CLIENTS[name].targets]
    return all(subprocess.run(step).returncode == 0 for step in steps)


def _try(name: str) -> bool:
    start = time.monotonic()
    # Not below the build folder, because a socket's path has a short limit.
    with tempfile.TemporaryDirectory(prefix="tuff-client-", ignore_cleanup_errors=True) as folder:
        try:
            with Testbed(Path(folder)) as testbed:
                passed, shown = True, _CLIENTS[name].check(testbed)
        except Failure as failure:
            passed, shown = False, str(failure)
        _keep_logs(Path(folder), BUILD / "clients" / name)
    _print_row(name, "pass" if passed else "FAIL", f"{time.monotonic() - start:.1f}", shown)
    return passed


def _keep_logs(source: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for log in source.glob("*.log"):
        shutil.copy(log, target)


def _print_row(client: str, result: str, seconds: str, shown: str) -> None:
    print(f"{client:<8} {result:<6} {seconds:>7}  {shown}", flush=True)
