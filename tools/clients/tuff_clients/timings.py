"""Times glmark2 and a WebGL scene on Tuff and on its peers."""

import re
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from .checks import LAVAPIPE, ZINK, open_page
from .screens import start_xvfb
from .testbed import BUILD, Testbed, require

# Each driver's manifest, by the name that its renderer has.
_DRIVERS = {
    "Tuff": BUILD / "tuff_icd.json",
    "llvmpipe": LAVAPIPE,
    "SwiftShader": Path("/usr/lib/chromium/vk_swiftshader_icd.json"),
}

# Gives the renderer's name, and the milliseconds of a frame by scene.
Timer = Callable[[Testbed], tuple[str, dict[str, float]]]


def _glmark2(testbed: Testbed) -> tuple[str, dict[str, float]]:
    start_xvfb(testbed)
    testbed.environment |= ZINK
    output = testbed.run("glmark2", "--off-screen", "--benchmark", ":duration=0.5")
    scenes = re.findall(r"^(\[.*): FPS: \d+ FrameTime: ([\d.]+) ms", output, re.MULTILINE)
    return "".join(re.findall(r"GL_RENDERER: *(zink.*)", output)), {name: float(time) for name, time in scenes}


def _webgl(testbed: Testbed) -> tuple[str, dict[str, float]]:
    result = open_page(testbed, "scene.html")
    return result["renderer"], {"scene": result["milliseconds"]}


def _time(timer: Timer, driver: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory(prefix="tuff-client-", ignore_cleanup_errors=True) as folder:
        with Testbed(Path(folder)) as testbed:
            testbed.use_driver(_DRIVERS[driver])
            renderer, scenes = timer(testbed)
    require(driver in renderer, f"it did not run on {driver}")
    return scenes


def print_timings() -> None:
    """A time is the geometric mean over the scenes that every driver ran."""
    print(f"{'ms a frame':<12}", *(f"{driver:>12}" for driver in _DRIVERS), f"{'Ratio':>8}")
    for name, timer in (("glmark2", _glmark2), ("WebGL scene", _webgl)):
        runs = [_time(timer, driver) for driver in _DRIVERS]
        shared = set(runs[0]).intersection(*runs)
        require(shared, f"{name} timed no scene")
        times = [statistics.geometric_mean(run[scene] for scene in shared) for run in runs]
        print(f"{name:<12}", *(f"{time:12.2f}" for time in times), f"{min(times[1:]) / times[0]:7.2f}×", flush=True)
