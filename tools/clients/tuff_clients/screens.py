"""Display servers of a desk's own. Each function starts one, and gives the function that takes its screenshot."""

import re
import subprocess
from collections.abc import Callable
from pathlib import Path

from .desk import Desk, Failure

Color = tuple[int, int, int]
Camera = Callable[[], list[Color]]


def start_xvfb(desk: Desk) -> Camera:
    def display() -> str:
        return "".join(re.findall(r"^(\d+)\n", desk.log("Xvfb"), re.MULTILINE))

    desk.enter_context(desk.running_until(lambda: bool(display()), "start", "Xvfb", "-displayfd", "1", "-noreset",
                                          "-nolisten", "tcp", "-screen", "0", "800x600x24", "-fbdir", desk.folder))
    desk.environment["DISPLAY"] = f":{display()}"
    return lambda: _pixels("xwdtopnm", desk.folder / "Xvfb_screen0")


def start_weston(desk: Desk) -> Camera:
    def screenshot() -> list[Color]:
        desk.run("weston-screenshooter")
        newest = next(desk.folder.glob("wayland-screenshot*.png"))
        return _pixels("pngtopnm", newest.replace(desk.folder / "weston.png"))

    # Only with --debug may a client take a screenshot.
    desk.enter_context(desk.running_until((desk.folder / "socket").exists, "start", "weston", "--no-config", "--debug",
                                          "--backend=headless-backend.so", "--use-pixman", "--socket=socket"))
    desk.environment["WAYLAND_DISPLAY"] = "socket"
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
