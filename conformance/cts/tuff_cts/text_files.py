"""Reads the lists and baselines that people save, and writes files whole or not at all."""

import codecs
import os
from collections.abc import Iterator
from pathlib import Path

from .errors import RunnerError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# A mark in mid-file comes from joining files, a zero-width space from a web page, and Ctrl-Z from DOS.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # These files start with ASCII, so a zero among the first two bytes gives away UTF-16 without a mark.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(0, 0, 2), "utf-8")


def read_lines(path: Path) -> list[str]:
    """Names are ASCII, so a byte from a legacy code page does no harm in a comment and spoils a name visibly."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RunnerError(f"cannot read {path}: {error.strerror}") from error
    return data.decode(_encoding_of(data), errors="replace").translate(_INVISIBLE).splitlines()


def fields_of(line: str) -> list[str]:
    """The fields of a line, without its comment. No name holds a separator or a quote, so none needs escaping."""
    content = line.partition("#")[0]
    for separator in ",;|\"'":
        content = content.replace(separator, " ")
    return content.split()


def read_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The number and the fields of each line that has any."""
    for number, line in enumerate(read_lines(path), start=1):
        if fields := fields_of(line):
            yield number, fields


def write_whole(path: Path, data: bytes) -> None:
    """Another process, or a run after an interruption, sees the old file or the new one."""
    if path.exists() and not path.is_file():
        path.write_bytes(data)  # A pipe or a device must not be replaced.
        return
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
