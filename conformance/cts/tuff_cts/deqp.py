"""How to start deqp-vk on a driver."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

# Statuses come from standard output, so nothing reads the log unless the user asks for it.
_NO_LOG = (
    f"--deqp-log-filename={os.devnull}",
    "--deqp-log-images=disable",
    "--deqp-log-shader-sources=disable",
    "--deqp-log-decompiled-spirv=disable",
    "--deqp-log-flush=disable",
)


@dataclass(frozen=True)
class Deqp:
    """All paths are absolute, because deqp-vk runs in its own folder, where its data is."""

    program: Path
    driver: Path | None = None
    loader: Path | None = None
    extra_arguments: tuple[str, ...] = ()

    def identity(self) -> str:
        """Changes when the program is rebuilt. Hashing its contents would take seconds."""
        status = self.program.stat()
        facts = (str(self.program), status.st_size, status.st_mtime_ns)
        return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]

    def environment(self) -> dict[str, str]:
        # An implicit layer would be tested along with the driver, and a run's shaders would push all others
        # out of the user's disk cache.
        environment = {"VK_LOADER_LAYERS_DISABLE": "~implicit~", "TUFF_CACHE": "off", **os.environ}
        if self.driver:
            environment["VK_DRIVER_FILES"] = environment["VK_ICD_FILENAMES"] = str(self.driver)
        return environment

    def list_command(self, pattern: str) -> list[str]:
        return [str(self.program), "--deqp-runmode=stdout-caselist", f"--deqp-case={pattern}", *_NO_LOG]

    def run_command(self, case_list: Path, log: Path | None) -> list[str]:
        # The shader cache is one file, which parallel processes would corrupt.
        command = [str(self.program), f"--deqp-caselist-file={case_list}", "--deqp-shadercache=disable"]
        command += [f"--deqp-log-filename={log}"] if log else _NO_LOG
        if self.loader:
            command.append(f"--deqp-vk-library-path={self.loader}")
        return [*command, *self.extra_arguments]
