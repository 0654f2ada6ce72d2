"""Draws overheads as an SVG: a panel for each mode, and in it a dot and its interval for each workload."""

import math
from html import escape

from .overhead import CONFIDENCE, Overhead

_LABELS = 230
_PANEL = 170
_GAP = 34
_TOP = 96
_ROW = 19
_INK, _FAINT, _NOISE, _SLOWER, _FASTER = "#1f2933", "#dfe3e8", "#8a94a0", "#c2410c", "#1d6fb8"

# By workload and then by mode. A mode that was not measured is left out.
Overheads = dict[str, dict[str, Overhead]]


def draw(title: str, modes: list[str], overheads: Overheads) -> str:
    width = max(_LABELS + len(modes) * (_PANEL + _GAP), 920)
    bottom = _TOP + len(overheads) * _ROW
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {bottom + 34}" width="{width}" '
             f'font-family="sans-serif" font-size="12" fill="{_INK}">',
             '<rect width="100%" height="100%" fill="white"/>',
             _text(16, 28, title, 'font-size="17" font-weight="bold"'),
             _text(16, 48, f"Time over the time with robustness disabled, with {CONFIDENCE:.0%} intervals (cut at "
                           "the edges). Orange is slower, blue is faster, and grey is within the noise.")]
    for index, workload in enumerate(overheads):
        if index % 2 == 0:
            parts.append(f'<rect x="8" y="{_TOP + index * _ROW}" width="{width - 16}" height="{_ROW}" fill="#f5f7fa"/>')
        parts.append(_text(16, _TOP + index * _ROW + 14, workload if len(workload) < 34 else workload[:32] + "…"))
    ticks = _ticks([each.ratio for row in overheads.values() for each in row.values()])
    for index, mode in enumerate(modes):
        parts += _panel(_LABELS + index * (_PANEL + _GAP), mode, [row.get(mode) for row in overheads.values()], ticks)
    return "\n".join(parts) + "\n</svg>\n"


def _ticks(ratios: list[float]) -> list[float]:
    """Round values that include 1 and span every ratio."""
    low, high = min([0.99, *ratios]), max([1.03, *ratios])
    step = next(digit * 10.0 ** power for power in range(-2, 12) for digit in (1, 2, 5)
                if (high - low) / (digit * 10.0 ** power) <= 3)
    return [1 + k * step for k in range(math.floor((low - 1) / step), math.ceil((high - 1) / step) + 1)]


def _panel(left: float, mode: str, overheads: list[Overhead | None], ticks: list[float]) -> list[str]:
    def place(ratio: float) -> float:
        return left + _PANEL * min(max((ratio - ticks[0]) / (ticks[-1] - ticks[0]), 0), 1)

    bottom = _TOP + len(overheads) * _ROW
    parts = [_text(left + _PANEL / 2, _TOP - 12, mode, 'text-anchor="middle" font-weight="bold"')]
    for tick in ticks:
        parts.append(_line(place(tick), _TOP, place(tick), bottom, _INK if tick == 1 else _FAINT, 1))
        parts.append(_text(place(tick), bottom + 16, f"{tick:.3g}×", 'text-anchor="middle" font-size="10"'))
    for index, overhead in enumerate(overheads):
        if overhead:
            y = _TOP + (index + 0.5) * _ROW
            color = _NOISE if not overhead.is_significant else _SLOWER if overhead.ratio > 1 else _FASTER
            parts.append(_line(place(overhead.low), y, place(overhead.high), y, color, 2))
            parts.append(f'<circle cx="{place(overhead.ratio):.1f}" cy="{y}" r="3.5" fill="{color}"/>')
    return parts


def _line(x1: float, y1: float, x2: float, y2: float, color: str, width: int) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1}" x2="{x2:.1f}" y2="{y2}" stroke="{color}" stroke-width="{width}"/>'


def _text(x: float, y: float, words: str, attributes: str = "") -> str:
    # XML cannot hold a control character, even escaped.
    printable = "".join(letter if letter.isprintable() else " " for letter in words)
    return f'<text x="{x:.1f}" y="{y}" {attributes}>{escape(printable)}</text>'
