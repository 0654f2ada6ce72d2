"""Display servers of a testbed's own. Each function starts one, and gives the function that takes its screenshot."""

import re
import subprocess
from collections.abc import Callable
from pathlib import Path

from .testbed import Failure, Testbed

Color = tuple[int, int, int]
Camera = Callable[[], list[Color]]


def start_xvfb(testbed: Testbed) -> Camera:
    def display() -> str:
        return "".join(re.findall(r"^(\d+)\n", testbed.log("Xvfb"), re.MULTILINE))

    testbed.enter_context(testbed.running_until(
        lambda: bool(display()), "start", "Xvfb", "-displayfd", "1", "-noreset",
        "-nolisten", "tcp", "-screen", "0", "800x600x24", "-fbdir", testbed.folder))
    testbed.environment["DISPLAY"] = f":{display()}"
    return lambda: _pixels("xwdtopnm", testbed.folder / "Xvfb_screen0")


def start_weston(testbed: Testbed) -> Camera:
    def screenshot() -> list[Color]:
        testbed.run("weston-screenshooter")
        newest = next(testbed.folder.glob("wayland-screenshot*.png"))
        return _pixels("pngtopnm", newest.replace(testbed.folder / "weston.png"))

    # Only with --debug may a client take a screenshot.
    testbed.enter_context(testbed.running_until(
        (testbed.folder / "socket").exists, "start", "weston", "--no-config", "--debug",
        "--backend=headless-backend.so", "--use-pixman", "--socket=socket"))
    testbed.environment["WAYLAND_DISPLAY"] = "socket"
    return screenshot


def _pixels(converter: str, picture: Path) -> list[Color]:
    try:
        text = subprocess.run([converter, picture], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise Failure(f"cannot read the screenshot: {error}") from error
    _, _, largest, samples = text.split(b"\n", 3)
    if int(largest) > 255:
        samples = samples[::2]
    return list(zip(samples[0::3], samples[1::3], samples[2::3]))
