"""The cases that a deqp-vk has. Listing its millions takes minutes, so each top-level group's list is cached."""

import gzip
import math
import os
import sys
import threading
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .deqp import Deqp
from .errors import RunnerError
from .names import PACKAGE, by_top_group
from .process import Process, describe_exit
from .text_files import write_whole

LEFT_OUT = "graphicsfuzz"

_CASE_PREFIX = "TEST: "
_INDEX = "all-groups"  # No group has a hyphen in its name.


def cache_folder(deqp: Deqp) -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(home) / "tuff-cts" / deqp.identity()


class Catalog:
    def __init__(self, deqp: Deqp) -> None:
        self._deqp = deqp
        self._folder = cache_folder(deqp)
        self._unsaved: dict[str, list[str]] = {}

    def groups(self) -> list[str]:
        """The top-level groups. deqp-vk cannot name them without listing their cases too."""
        groups = self._load(_INDEX)
        if groups is None:
            lists = by_top_group(self._list(PACKAGE + "*"))
            for group, cases in lists.items():
                self._save(group, sorted(cases))
            groups = sorted(lists)
            self._save(_INDEX, groups)
        return [group for group in groups if group != LEFT_OUT]

    def cases(self, group: str) -> list[str]:
        """The cases of a top-level group, sorted. There are none if there is no such group."""
        known_groups = self._load(_INDEX)
        if group == LEFT_OUT or not group.isidentifier() or (known_groups and group not in known_groups):
            return []
        cases = self._load(group)
        if cases is None:
            cases = sorted(self._list(f"{PACKAGE}{group}.*"))
            self._save(group, cases)
        return cases

    def _list(self, pattern: str) -> Iterator[str]:
        print(f"Listing {pattern}, once for this deqp-vk.", file=sys.stderr)
        other_lines: deque[str] = deque(maxlen=5)
        with Process(self._deqp, self._deqp.list_command(pattern), threading.Event()) as process:
            while (line := process.read_line(math.inf)) is not None:
                if line.startswith(_CASE_PREFIX):
                    yield line.removeprefix(_CASE_PREFIX)
                elif not line.startswith("GROUP: "):
                    other_lines.append(line)
            if code := process.wait(math.inf):
                summary = f"{self._deqp.program} could not list {pattern}: {describe_exit(code)}"
                raise RunnerError("\n  ".join([summary, *other_lines]))

    def _load(self, name: str) -> list[str] | None:
        """A damaged file is a miss."""
        with suppress(OSError, EOFError, ValueError, zlib.error):
            return gzip.decompress((self._folder / f"{name}.gz").read_bytes()).decode().split() or None
        return self._unsaved.get(name)

    def _save(self, name: str, lines: list[str]) -> None:
        if not lines:
            return
        try:
            write_whole(self._folder / f"{name}.gz", gzip.compress("\n".join(lines).encode(), compresslevel=1))
        except OSError:
            self._unsaved[name] = lines
