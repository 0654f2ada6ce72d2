"""One function for each client. It says what the client showed, or raises a Failure.

Several clients fall back to another renderer without a word, so each looks for Tuff's name where there is one.
"""

import html
import json
import os
import platform
import re
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .language_model import WEIGHTS, Shape, write_model
from .screens import Camera, Color, start_weston, start_xvfb
from .testbed import BUILD, ROOT, Testbed, require

_PROGRAMS = ROOT / "tools/clients/programs"
LAVAPIPE = Path(f"/usr/share/vulkan/icd.d/lvp_icd.{platform.machine()}.json")
ZINK = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}

# The texture of two by two that both programs draw.
_QUARTERS = [0xff0000ff, 0xff00ff00, 0xffff0000, 0xff402010]

# The blur by averages races on shared memory when a picture has several planes.
_FILTERS = [("rgba", "avgblur_vulkan"), ("rgba", "chromaber_vulkan=dist_x=5:dist_y=5"), ("rgba", "transpose_vulkan"),
            ("yuv420p", "gblur_vulkan"), ("yuv420p", "scale_vulkan=w=200:h=150"),
            ("yuv420p", "libplacebo=w=480:h=360:dithering=none")]


def _require_tuff(text: str, label: str) -> None:
    require(re.search(f"{label}.*Tuff", text), "it did not run on Tuff")


def _watch(testbed: Testbed, camera: Camera, program: str, *hues: Callable[[Color], bool]) -> None:
    """Runs a program until the screen has a patch of each hue."""
    def is_drawn() -> bool:
        pixels = camera()
        return all(sum(map(hue, pixels)) > 500 for hue in hues)

    with testbed.running_until(is_drawn, "draw its picture", program):
        pass


def _cube(testbed: Testbed, camera: Camera, program: str, surface: str) -> str:
    surfaces = testbed.run("vulkaninfo").partition("Presentable Surfaces")[2].partition("Device Groups")[0]
    _require_tuff(surfaces, "GPU id")
    require(surface in surfaces, f"vulkaninfo cannot present to {surface}")
    _watch(testbed, camera, program, lambda color: min(color[1:]) > color[0] + 40)
    _require_tuff(testbed.log(program), "Selected GPU")
    return f"vulkaninfo lists {surface}; the cube is on the screen"


def x11(testbed: Testbed) -> str:
    return _cube(testbed, start_xvfb(testbed), "vkcube", "VK_KHR_xcb_surface")


def wayland(testbed: Testbed) -> str:
    return _cube(testbed, start_weston(testbed), "vkcube-wayland", "VK_KHR_wayland_surface")


def zink(testbed: Testbed) -> str:
    start_xvfb(testbed)
    testbed.environment |= ZINK
    information = testbed.run("glxinfo", "-B")
    _require_tuff(information, "renderer string: zink")
    require("4.6 (Core Profile)" in information, "glxinfo does not say 4.6 core")
    results = testbed.run("glmark2", "--validate")
    _require_tuff(results, "GL_RENDERER")
    successes, failures = (results.count(f"Validation: {word}") for word in ("Success", "Failure"))
    require(successes >= 27 and not failures, f"glmark2 has {successes} successes and {failures} failures")
    return f"OpenGL 4.6 core; glmark2 validates {successes} scenes"


def vkd3d(testbed: Testbed) -> str:
    def primary(index: int) -> Callable[[Color], bool]:
        return lambda color: color[index] > 100 and 4 * color[index] > 2 * sum(color) + 100

    for demo in ("vkd3d-triangle", "vkd3d-gears"):
        with Testbed(testbed.folder) as fresh:
            _watch(fresh, start_xvfb(fresh), demo, primary(0), primary(1), primary(2))
    return "the triangle and the gears are on the screen"


def _chromium_flags(testbed: Testbed) -> list[str]:
    offline = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
               "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    return ["--ignore-gpu-blocklist", f"--user-data-dir={testbed.folder}", *offline, *as_root]


def open_page(testbed: Testbed, name: str) -> Any:
    """Gives the JSON that one of our pages leaves in itself."""
    page = testbed.run("chromium", "--headless", "--use-angle=vulkan", *_chromium_flags(testbed), "--dump-dom",
                       (_PROGRAMS / name).as_uri())
    found = re.findall(r'id="results">({.*})</pre>', page)
    require(found, "the page gave no results")
    return json.loads(html.unescape(found[0]))


def webgl(testbed: Testbed) -> str:
    for kind, result in open_page(testbed, "webgl.html").items():
        _require_tuff(result["renderer"], "ANGLE")
        require(result["quarters"] == _QUARTERS, f"{kind} drew {result['quarters']}")
    return "WebGL 1 and 2 draw the right pixels"


def _show_canvas(testbed: Testbed, *flags: str) -> str:
    """Waits until the page's canvas is on the screen, and gives the name of its WebGPU adapter."""
    camera = start_xvfb(testbed)
    orange = (255, 128, 0)

    def results() -> list[Any]:
        return [json.loads(text) for text in re.findall(r"RESULT ({.*})", testbed.log("chromium"))]

    def is_drawn() -> bool:
        require("GPU process exited unexpectedly" not in testbed.log("chromium"), "Chromium's GPU process crashed")
        for result in results():
            require(result["pixel"] == [*orange, 255], f"the canvas holds {result['pixel']}")
        return bool(results()) and camera().count(orange) > 500

    # Only the developer features name the adapter.
    webgpu_flags = ["--enable-unsafe-webgpu", "--enable-features=Vulkan", "--enable-webgpu-developer-features",
                    "--enable-logging=stderr"]
    with testbed.running_until(is_drawn, "show the canvas", "chromium", *webgpu_flags, *flags,
                               *_chromium_flags(testbed), (_PROGRAMS / "canvas.html").as_uri()):
        return str(results()[0]["adapter"])


def canvas(testbed: Testbed) -> str:
    # The page cannot name the compositor's driver, so the shaders that Tuff compiles are the proof.
    shaders = testbed.folder / "shaders"
    testbed.environment["TUFF_DUMP"] = str(shaders)
    _show_canvas(testbed, "--disable-vulkan-surface")
    require(any(shaders.glob("*.spv")), "it did not composite on Tuff")
    return "a WebGPU canvas is composited, and is on the screen"


def chromium(testbed: Testbed) -> str:
    testbed.environment["TUFF_PRETEND"] = "gpu"
    _require_tuff(_show_canvas(testbed, "--use-angle=vulkan"), "")
    return "its own WebGPU draws the canvas, which is on the screen"


def _npm_modules(testbed: Testbed, package: str, version: str) -> Path:
    """Installs a package unless it is there, and gives the folder that holds it and its dependencies."""
    modules = BUILD / "npm" / package / "node_modules"
    if not (modules / package).exists():
        testbed.run("npm", "install", "--ignore-scripts", "--prefix", modules.parent, f"{package}@{version}")
    return modules


def webgpu(testbed: Testbed) -> str:
    return _check_webgpu(testbed.run("node", _PROGRAMS / "webgpu.mjs", _npm_modules(testbed, "webgpu", "0.6.2").parent))


def deno(testbed: Testbed) -> str:
    programs = list(_npm_modules(testbed, "deno", "2.9.6").glob("@deno/*/deno"))
    require(programs, "npm has no Deno for this machine")
    testbed.environment |= {"PATH": f"{programs[0].parent}:{testbed.environment['PATH']}", "TUFF_PRETEND": "conformant",
                            "DENO_WEBGPU_BACKEND": "vulkan", "DENO_NO_UPDATE_CHECK": "1"}
    return _check_webgpu(testbed.run("deno", "run", "--unstable-webgpu", _PROGRAMS / "webgpu.mjs"))


def _check_webgpu(output: str) -> str:
    result = json.loads(output.splitlines()[-1])
    _require_tuff(result["adapter"], "")
    sums = [sum(i * i for i in range(first, first + 64)) for first in range(0, 256, 64)]
    require(result["sums"] == sums, f"the compute job gave {result['sums']}")
    require(result["quarters"] == _QUARTERS, f"the draw gave {result['quarters']}")
    return "a compute job and a draw are right"


def run_llama(testbed: Testbed, model: Path, back_end: str, rounds: int) -> Any:
    """Gives the devices' names, and each round's tokens and times."""
    folder = BUILD / "npm" / "node-llama-cpp"
    if not (folder / "node_modules" / "node-llama-cpp").exists():
        # The optional packages are the binaries for every other machine, and for CUDA.
        names = ("node-llama-cpp", "@node-llama-cpp/linux-x64", "@node-llama-cpp/linux-x64-vulkan")
        testbed.run("npm", "install", "--ignore-scripts", "--omit=optional", "--prefix", folder,
                    *(f"{name}@3.22.3" for name in names))
    testbed.environment["GGML_VK_VISIBLE_DEVICES"] = "0"  # It passes over a CPU device otherwise.
    output = testbed.run("node", _PROGRAMS / "llama.mjs", folder, model, back_end, str(rounds))
    return json.loads(output.splitlines()[-1])


def llama(testbed: Testbed) -> str:
    model = testbed.folder / "model.gguf"
    write_model(model, Shape(width=256, hidden=512, layers=2, tokens=1000), WEIGHTS["f32"])
    ours, theirs = (run_llama(testbed, model, back_end, 1) for back_end in ("vulkan", "cpu"))
    _require_tuff(" ".join(ours["devices"]), "")
    tokens, expected = (run["results"][0]["tokens"] for run in (ours, theirs))
    require(tokens == expected, f"it chose {tokens}, and its CPU back end {expected}")
    return f"{len(tokens)} greedy tokens equal those of its CPU back end"


def ffmpeg(testbed: Testbed) -> str:
    def filtered(on: Testbed, pixels: str, graph: str) -> bytes:
        on.run("ffmpeg", "-v", "verbose", "-y", "-init_hw_device", "vulkan", "-f", "lavfi", "-i", "testsrc2=320x240",
               "-frames", "2", "-vf", f"format={pixels},hwupload,{graph},hwdownload,format={pixels}",
               "-f", "rawvideo", "frames")
        return (on.folder / "frames").read_bytes()

    peer = testbed.enter_context(Testbed(testbed.folder))
    peer.use_driver(LAVAPIPE)
    worst = 0
    for pixels, graph in _FILTERS:
        ours = filtered(testbed, pixels, graph)
        _require_tuff(testbed.log("ffmpeg"), "selected:")
        theirs = filtered(peer, pixels, graph)
        require(ours and len(ours) == len(theirs), f"{graph} gave {len(ours)} bytes, and {len(theirs)} on lavapipe")
        worst = max(worst, *(abs(a - b) for a, b in zip(ours, theirs)))
        require(worst <= 3, f"{graph} is {worst} of 255 away from lavapipe")
    return f"{len(_FILTERS)} filters are within {worst} of 255 of lavapipe"


def _rows_of_bitmap(path: Path) -> list[bytes]:
    """Gives the rows of a 32-bit BMP file, from the top, in RGBA."""
    data = path.read_bytes()
    start, _, width, height = struct.unpack_from("<4i", data, 10)
    texels = bytearray(data[start:start + 4 * width * height])
    texels[0::4], texels[2::4] = texels[2::4], texels[0::4]
    return [bytes(texels[4 * width * row:4 * width * (row + 1)]) for row in reversed(range(height))]


def capture(testbed: Testbed) -> str:
    recorder = testbed.enter_context(Testbed(testbed.folder))
    recorder.environment |= {"VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
                             "GFXRECON_CAPTURE_FILE": "addresses.gfxr", "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false",
                             "PATH": f"{BUILD / 'tools'}:{testbed.environment['PATH']}"}
    _require_tuff(recorder.run("tuff_addresses", "captured.rgba"), "Rendering on")
    captured = (testbed.folder / "captured.rgba").read_bytes()
    require(len(set(struct.iter_unpack("<I", captured))) > 2, "the captured program drew nothing")

    testbed.run("gfxrecon-replay", "--wsi", "headless", "--screenshot-all", "addresses.gfxr")
    screenshot = testbed.folder / "screenshot_frame_1.bmp"
    require(screenshot.exists(), "the replay gave no screenshot")
    require(b"".join(_rows_of_bitmap(screenshot)) == captured, "the replay gave another picture")
    return "gfxreconstruct replays a list of device addresses to the same picture"
