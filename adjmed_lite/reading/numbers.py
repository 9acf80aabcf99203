"""Read numbers as different countries write them: 1,234.5 or 1.234,5 or 1 234,5."""

import re
import unicodedata
from collections import Counter
from functools import cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from .cells import TRUE_POINT, TextColumn, trim
from .options import Reading

_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_LOOKALIKES = str.maketrans("−–’", "--'")
_FULL_WIDTH = re.compile("[\uff01-\uff5e]")
_SAMPLE = 1000


@cache
def _pattern(decimal: str, thousands: str | None = None) -> re.Pattern[str]:
    """One way to write numbers. With thousands=None, any usual separator will do."""
    whole = r"\d+"
    if separators := (_OTHER[decimal] + " '" if thousands is None else thousands):
        groups = r"\d{3}(?:\1\d{3})*|(?<=,)(?:\d\d,)+\d{3}"  # 1,234,567 or the Indian 12,34,567
        whole += rf"|[1-9]\d{{0,2}}([{separators}])(?:{groups})"
    fraction = r"\.\d*" if decimal == "." else r",\d+"
    digits = rf"(?:{whole})(?:{fraction})?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:(?:{digits})(?:e[-+]?\d+)?|inf|infinity)", re.I | re.ASCII)


def _plain(cell: str) -> str:
    """The cell with typographic minus signs and full-width digits made ordinary."""
    text = trim(cell)
    if text.isascii():
        return text
    return _FULL_WIDTH.sub(lambda m: unicodedata.normalize("NFKC", m[0]), text).translate(
        _LOOKALIKES
    )


def _possible_marks(cell: str) -> str:
    """The decimal marks with which the cell is a number: "", ".", "," or ".,"."""
    text = _plain(cell)
    return "".join(mark for mark in ".," if _pattern(mark).fullmatch(text))


def is_number(cell: str) -> bool:
    return bool(_possible_marks(cell))


def triangle_rows(rows: list[list[str]]) -> int:
    """How many of the last rows are the lower half of a matrix, each a number longer."""
    count = 0
    for cells in reversed(rows):
        if len(cells) != len(rows[-1]) - count or not all(map(is_number, cells[1:])):
            break
        count += 1
    return count if count >= max(3, len(rows[-1]) - 1) else 0


def find_stars(columns: dict[str, TextColumn], reading: Reading) -> None:
    """Among numbers, * means missing, as Mplus and Minitab write it."""
    if reading.missing_given:
        return
    for column in (column for column in columns.values() if column.holds("*")):
        texts = set(map(trim, set(column))) - reading.absent
        if "*" in texts and len(texts) > 1 and all(map(is_number, texts - {"*"})):
            reading.set_missing([*reading.missing, "*"])
            return


def choose_decimal(columns: dict[str, TextColumn], reading: Reading) -> str:
    """The file's decimal mark. A value such as 0,5 proves it, while 1,234 fits either."""
    if given := reading.decimal or _OTHER.get(reading.thousands or ""):
        return given
    proven: Counter[str] = Counter()
    unclear: dict[str, str] = {}  # column: an example
    for name, column in columns.items():
        if not (column.holds(".") or column.holds(",")):
            continue
        present = list(islice((c for c in column if c.strip() not in reading.absent), 20))
        if 2 * sum(map(is_number, present)) < len(present):
            continue
        marked = islice((c for c in column if ("." in c or "," in c) and len(c) > 1), _SAMPLE)
        cells = list(marked)
        votes = Counter(islice((m for m in map(_possible_marks, cells) if m in _OTHER), 9))
        if votes:
            proven[votes.most_common(1)[0][0]] += 1
            continue
        example = next((trim(cell) for cell in cells if is_number(cell)), "")
        if "." in example and column.holds(TRUE_POINT):
            proven["."] += 1  # typed among the fractions of a spreadsheet
        elif example:
            unclear[name] = example

    if reading.detected.get("delimiter") in (",", " "):  # here, a point is the ordinary thing
        points = any("." in example for example in unclear.values())
        if proven["."] >= max(proven[","], 1) or (points and not proven):
            return "."
        if points:
            proven["."] += 1
    if unclear and len(proven) != 1:
        name, example = next(iter(unclear.items()))
        mark = "." if "." in example else ","
        raise InputError(
            f"Column {name!r} holds {example!r}, in which the {_MARK_NAMES[mark]} may be a decimal "
            f"mark or a thousands separator, and the file does not settle which. Give "
            f"decimal={mark!r} to read a fraction, or thousands={mark!r} to read "
            f"{example.replace(mark, '')}."
        )
    return max(".,", key=proven.__getitem__)


class NumberParser:
    """Reads the columns of one file, and remembers which thousands separators it met."""

    def __init__(self, decimal: str, reading: Reading) -> None:
        self.decimal, self.reading = decimal, reading
        self.pattern = _pattern(decimal, reading.thousands)
        self.as_nan = dict.fromkeys(reading.absent, "nan")
        self.grouped: dict[str, str] = {}  # column: its thousands separator

    def column(self, name: str, column: TextColumn) -> NDArray[np.float64] | None:
        """The column's numbers, or None if any cell is something else."""
        parts = []
        for cells in column.blocks():
            values = self._quick(cells)
            if values is None:
                parsed = {cell: self._cell(cell, name) for cell in set(cells)}
                if None in parsed.values():
                    self.grouped.pop(name, None)
                    return None
                values = np.array([parsed[cell] for cell in cells], dtype=float)
            gaps = {cells[i] for i in np.flatnonzero(np.isnan(values))}
            self.reading.saw_missing(map(trim, gaps), name)
            parts.append(values)
        return np.concatenate(parts)

    def _quick(self, cells: list[str]) -> NDArray[np.float64] | None:
        """Leave a block of ordinary numbers to `float`, which is many times faster."""
        text = "\0".join(cells)
        if "_" in text or _OTHER[self.decimal] in text:  # float would accept 1_2 and any point
            return None
        if self.decimal == "," or TRUE_POINT in text:
            cells = text.replace(",", ".").replace(TRUE_POINT, ".").split("\0")
        try:
            return np.fromiter(map(float, map(self.as_nan.get, cells, cells)), float, len(cells))
        except ValueError:
            return None

    def _cell(self, cell: str, name: str) -> float | None:
        if trim(cell) in self.as_nan:
            return np.nan
        text = _plain(cell.replace(TRUE_POINT, self.decimal))
        match = self.pattern.fullmatch(text)
        if match is None:
            return None
        if match.lastindex:
            self.grouped[name] = match[1]
            text = text.replace(match[1], "")
        return float(text.replace(",", "."))

    def note_stray_text(self, name: str, column: TextColumn) -> None:
        """Say why a column that is mostly numbers stays text."""
        present = (cell for cell in column if trim(cell) not in self.as_nan)
        sample = list(islice(present, _SAMPLE))
        numeric = sum(is_number(trim(cell).strip("%$€£()<>- ")) for cell in sample)
        if 2 * numeric < len(sample):
            return
        strays = [trim(c) for c in dict.fromkeys(column) if self._cell(c, name) is None]
        self.grouped.pop(name, None)
        way_out = "Correct the file, or add the value to missing= if it means missing."
        if is_number(strays[0]):
            way_out = f"Numbers were read with decimal={self.decimal!r}. Use one style throughout."
        self.reading.notes.append(
            f"Column {name!r} looks numeric but stays text, because it holds "
            f"{quoted((text[:40] for text in strays), most=3)}. {way_out}"
        )

    def report(self) -> None:
        reading, separators = self.reading, sorted(set(self.grouped.values()))
        reading.notes.append(f"The decimal mark is a {_MARK_NAMES[self.decimal]}.")
        if separators:
            reading.notes.append(
                f"Read {quoted(separators)} as a thousands separator in {quoted(self.grouped)}. "
                "Change this with decimal= or thousands=."
            )
        thousands = separators[0] if len(separators) == 1 else reading.thousands
        reading.detected.update(decimal=self.decimal, thousands=thousands)


def finish_numbers(values: NDArray[np.float64], name: str, reading: Reading) -> NDArray[np.number]:
    """Apply the caller's numeric missing codes, and give whole numbers an integer type."""
    for code in reading.missing:
        if any(map(str.isdigit, code)) and "." in _possible_marks(code) and "," not in code:
            found = values == float(re.sub("[ ']", "", _plain(code)))
            if found.any():
                values = np.where(found, np.nan, values)
                reading.saw_missing([code], name)
    if (np.abs(values) <= 2**53).all() and (values == np.round(values)).all():
        return values.astype(np.int64)
    return values
