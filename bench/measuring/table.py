"""Markdown tables, printed a row at a time."""

_FIRST_WIDTH = 28
_WIDTH = 15


def print_heading(first: str, titles: list[str]) -> None:
    print_row(first, titles)
    print_row("-" * _FIRST_WIDTH, ["-" * (_WIDTH - 1) + ":"] * len(titles))


def print_row(first: str, cells: list[str]) -> None:
    text = "".join(letter if letter.isprintable() else " " for letter in first).replace("|", "\\|")
    print("|", " | ".join([text.ljust(_FIRST_WIDTH)] + [cell.rjust(_WIDTH) for cell in cells]), "|", flush=True)


def print_paragraph(lines: list[str]) -> None:
    if lines:
        print("", *lines, sep="\n")


def milliseconds(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:.0f}"
