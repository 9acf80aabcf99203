"""Rows and columns of cells that are still text."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

Row = tuple[int, list[str]]  # the row's number as a person counts, and its cells

# The decimal mark of a number that a spreadsheet stored as a number. Unlike "." and "," in text,
# it can never be taken for a thousands separator.
TRUE_POINT = "\N{DECIMAL SEPARATOR KEY SYMBOL}"

_INVISIBLE = re.compile("[\0-\b\x0e-\x1b\u200b\u200e\u200f\ufeff]")


def trim(cell: str) -> str:
    """The cell as a person sees it: no spare spaces or invisible marks, and accents joined."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).replace(TRUE_POINT, ".")
    return " ".join(cell.split())


class TextColumn:
    """A column's cells. Each block is kept as one string, which takes a tenth of the memory."""

    def __init__(self) -> None:
        self._packed: list[str] = []

    def extend(self, cells: Sequence[str]) -> None:
        self._packed.append("\0".join(cells))

    def blocks(self) -> Iterator[list[str]]:
        return (text.split("\0") for text in self._packed)

    def __iter__(self) -> Iterator[str]:
        for block in self.blocks():
            yield from block

    def holds(self, character: str) -> bool:
        return any(character in text for text in self._packed)

    def is_empty(self) -> bool:
        return not any(text.replace("\0", "").strip() for text in self._packed)
