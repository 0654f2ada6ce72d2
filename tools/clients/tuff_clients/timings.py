"""Times glmark2, a WebGL scene and llama.cpp, on Tuff and on what people use in its place."""

import re
import statistics
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .checks import LAVAPIPE, ZINK, open_page, run_llama
from .language_model import WEIGHTS, Shape, write_model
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
    output = testbed.run("glmark2", "--off-screen", "--benchmark", ":duration=0.5")
    scenes = re.findall(r"^(\[.*): FPS: \d+ FrameTime: ([\d.]+) ms", output, re.MULTILINE)
    return "".join(re.findall(r"GL_RENDERER: *(.*)", output)), {name: float(time) for name, time in scenes}


def _webgl(testbed: Testbed) -> tuple[str, dict[str, float]]:
    result = open_page(testbed, "scene.html")
    return result["renderer"], {"scene": result["milliseconds"]}


@contextmanager
def _testbed_for(driver: str, variables: dict[str, str]) -> Iterator[Testbed]:
    with tempfile.TemporaryDirectory(prefix="tuff-client-", ignore_cleanup_errors=True) as folder:
        with Testbed(Path(folder)) as testbed:
            testbed.use_driver(_DRIVERS[driver])
            testbed.environment |= variables
            yield testbed


def _time(timer: Timer, driver: str, variables: dict[str, str]) -> dict[str, float]:
    with _testbed_for(driver, variables) as testbed:
        renderer, scenes = timer(testbed)
    require(driver in renderer, f"it did not run on {driver}")
    return scenes


def _print_row(name: str, times: dict[str, float], remark: str) -> None:
    print(f"{name:<22}", ", ".join(f"{driver} {time:.2f} ms" for driver, time in times.items()), remark, flush=True)


def _print_scenes(name: str, runs: dict[str, dict[str, float]]) -> None:
    """A time is the geometric mean over the scenes that all ran, and a ratio the fastest other time over Tuff's."""
    ours, *others = runs.values()
    shared = set(ours).intersection(*others)
    require(shared, f"{name} timed no scene")
    ratios = {scene: min(run[scene] for run in others) / ours[scene] for scene in shared}
    worst = min(ratios, key=ratios.__getitem__)
    times = {driver: statistics.geometric_mean(run[scene] for scene in shared) for driver, run in runs.items()}
    _print_row(name, times,
               f"- {statistics.geometric_mean(ratios.values()):.2f}×, and {ratios[worst]:.2f}× at worst: {worst}")


def _print_llama(weights: str) -> None:
    """A time is the median of the rounds after the first two, in which the shaders are compiled."""
    with _testbed_for("Tuff", {}) as testbed:
        model = testbed.folder / "model.gguf"
        write_model(model, Shape(width=768, hidden=2048, layers=7, tokens=2000), WEIGHTS[weights])
        runs = {name: run_llama(testbed, model, back_end, 11)
                for name, back_end in (("Tuff", "vulkan"), ("its CPU back end", "cpu"))}
    require("Tuff" in " ".join(runs["Tuff"]["devices"]), "it did not run on Tuff")
    for part in ("prompt", "token"):
        times = {name: statistics.median(each[part] for each in run["results"][2:]) for name, run in runs.items()}
        ours, theirs = times.values()
        _print_row(f"llama.cpp {weights} {part}", times, f"- Tuff takes {ours / theirs:.2f}× as long")


def print_timings() -> None:
    _print_scenes("glmark2", {"Tuff": _time(_glmark2, "Tuff", ZINK),
                              "llvmpipe's OpenGL": _time(_glmark2, "llvmpipe", {"LIBGL_ALWAYS_SOFTWARE": "1"})})
    _print_scenes("WebGL", {driver: _time(_webgl, driver, {}) for driver in _DRIVERS})
    for weights in ("q4_0", "q4_k", "q8_0", "f16"):
        _print_llama(weights)
