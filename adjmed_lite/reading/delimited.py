"""Split a text file into rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ..errors import InputError
from .cells import Row
from .encoding import open_text
from .numbers import is_number, triangle_rows
from .options import DELIMITERS, Reading

_END = "\0"  # a last line of our own: it goes missing if a quotation mark is never closed


def text_rows(data: bytes, reading: Reading) -> Iterator[Row]:
    # Old programs pad text with zero bytes and end a file with Ctrl-Z.
    lines = (line.replace("\0", "").replace("\x1a", "") for line in open_text(data, reading))
    start = list(islice(lines, 200))
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', start[0], re.IGNORECASE) if start else None
    if declared:
        start[0] = "\n"
    delimiter = reading.delimiter or (declared[1] if declared else _detect_delimiter(start))
    reading.detected["delimiter"] = delimiter
    note = f"The values are separated by {DELIMITERS.get(delimiter, repr(delimiter))}."
    if not any(delimiter in line for line in start):
        note = "No separator was found. Is there more than one column? Then give delimiter=."
    reading.notes.append(note)
    return _rows(chain(start, lines), delimiter)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    number = 0
    try:
        for number, cells in enumerate(_split(chain(lines, [_END]), delimiter), start=1):
            if cells and _END in cells[-1]:
                if cells[-1].strip() == _END:
                    return
                number -= 1
                break
            yield number, cells
    except (csv.Error, ValueError):  # a cell of over 131,072 characters
        pass
    raise InputError(
        f'Row {number + 1} opens a quotation mark (") that is never closed, or holds an '
        "enormous cell. The file may be cut off. Correct that row, or export the file again."
    )


def _detect_delimiter(lines: list[str]) -> str:
    lines = [line for line in lines if line.strip()]
    lines = lines[: max(5, 200_000 // max(map(len, lines), default=1))]
    one_column = all(re.fullmatch(r"[-+]?[\d.]+(,\d+)?|[^,;|\s]*", x.strip()) for x in lines[1:])
    if lines and one_column and not re.search(r"[,;|\t]", lines[0]):
        return ";" if any("," in line for line in lines) else ","  # any commas are decimal
    scores = {delimiter: _score(lines, delimiter) for delimiter in DELIMITERS}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else ","


def _score(lines: list[str], delimiter: str) -> float:
    """The right delimiter splits every line, into as many cells each, and leaves no other."""
    try:
        rows = list(_split(lines, delimiter))
    except csv.Error:
        return 0
    split = [row for row in rows if len(row) > 1]
    if not split:
        return 0
    cells = [cell for row in split for cell in row[:50] if cell.strip()]
    words = [cell for cell in cells if not is_number(cell)]
    leftovers = sum(bool(re.search(r"[,;|\t]", word)) for word in words) / max(len(cells), 1)
    alike = max(Counter(map(len, split)).values())
    if triangle := triangle_rows(rows):
        alike = triangle
    if delimiter == " ":  # spaces also occur inside values, so they need better evidence
        quoted_words = all('" "' in line for line in lines)
        grid = alike == len(rows) and len(rows[0]) > 2 and not leftovers  # two may be one name
        if (len(words) == len(cells) and not (quoted_words or grid)) or 2 * alike < len(rows):
            return 0
    titles = min(rows.index(split[0]), len(rows) // 2)
    return 1 + (len(split) + alike) / (len(rows) - titles) + (titles == 0) / 4 - leftovers
