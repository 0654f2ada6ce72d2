"""Where one client runs: a folder, an environment, and the display servers that it asks for."""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = ROOT / "build"
PATIENCE_SECONDS = 120

Word = str | Path


class Failure(Exception):
    """Its text says what a client did not show."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)


class Testbed(ExitStack):
    """Leaving it ends every process that it started."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        # The user's own displays, bus and choice of driver stay out.
        foreign = ("DISPLAY", "WAYLAND_", "DBUS_", "VK_", "XDG_")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        self.environment |= {"XDG_RUNTIME_DIR": str(folder), "XDG_CACHE_HOME": str(folder),
                             "XDG_CONFIG_HOME": str(folder)}
        self.use_driver(BUILD / "tuff_icd.json")

    def use_driver(self, manifest: Path) -> None:
        self.environment |= {"VK_DRIVER_FILES": str(manifest), "VK_ICD_FILENAMES": str(manifest)}

    def log(self, program: str) -> str:
        """All that the program has printed."""
        return (self.folder / f"{program}.log").read_text(errors="replace")

    @contextmanager
    def running(self, program: str, *arguments: Word) -> Iterator["subprocess.Popen[bytes]"]:
        with open(self.folder / f"{program}.log", "wb") as log:
            try:
                process = subprocess.Popen([program, *arguments], cwd=self.folder, env=self.environment, stdout=log,
                                           stderr=log, stdin=subprocess.DEVNULL, start_new_session=True)
            except OSError as error:
                raise Failure(f"cannot run {program}: {error.strerror}") from error
        try:
            yield process
        finally:
            _end(process)

    def run(self, program: str, *arguments: Word) -> str:
        """Waits for a program that must succeed, and gives what it printed."""
        with self.running(program, *arguments) as process:
            try:
                status = process.wait(PATIENCE_SECONDS)
            except subprocess.TimeoutExpired as error:
                raise Failure(f"{program} did not end in {PATIENCE_SECONDS} seconds") from error
        require(status == 0, f"{program} ended with status {status}: {self._last_words(program)}")
        return self.log(program)

    @contextmanager
    def running_until(self, done: Callable[[], bool], what: str, program: str, *arguments: Word) -> Iterator[None]:
        """Starts a program, waits until it has done `what`, and leaves it running."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        with self.running(program, *arguments) as process:
            while not done():
                require(process.poll() is None, f"{program} ended and did not {what}: {self._last_words(program)}")
                require(time.monotonic() < deadline, f"{program} did not {what} in {PATIENCE_SECONDS} seconds")
                time.sleep(0.1)
            yield

    def _last_words(self, program: str) -> str:
        return " ".join(self.log(program).splitlines()[-2:])


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Ends its whole group, and gives a server the time to remove its sockets."""
    for how in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, how)
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
