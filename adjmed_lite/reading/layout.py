"""Find the column names among the first rows, and the row on which the data start."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from statistics import median_low

from ..errors import InputError, quoted
from .cells import Row, trim
from .numbers import is_number
from .options import Reading

_YEAR = re.compile(r"(19|20)\d\d")
_NO_NAME = re.compile(r"[-*?]+|[<>].*")  # what stands in for a number
_NO_ITEM = ("Response", "Open-Ended Response")  # SurveyMonkey's, under a question of one part
_IMPORT_ID = re.compile(r"\{\W*ImportId")  # Qualtrics', under the names and the questions
_CATEGORIES = 10  # in a column with more texts than this, a new one is no surprise
_ONE_RESPONSE = (False, True)  # the lower half of a tiny table: a heading, and then one number


@dataclass(frozen=True)
class _Profile:
    """What kinds of cell a row holds."""

    number: int
    filled: int
    words: int  # distinct cells that are not numbers
    fitting: int  # numbers in columns of numbers
    misfits: int  # words in columns of numbers, or strangers to a column's few categories
    import_ids: bool

    @property
    def is_data(self) -> bool:
        return self.fitting > 0 and self.misfits == 0


def find_header(head: list[Row], reading: Reading) -> tuple[list[str] | None, int]:
    """The header's cells, or None if there is no header, and the first row of data."""
    rows = dict(head)
    profiles = _profiles(head, reading)
    usual = median_low(profile.filled for profile in profiles[len(profiles) // 2 :])
    headers = reading.header_rows
    if reading.header_row is None:
        guess = _guess_header(profiles, rows, usual, reading.first_row)
        headers = _two_rows(profiles, rows, guess, reading.first_row) or [guess]
    top, header = headers[0], headers[-1]
    if header and not rows.keys() >= {top, header}:
        raise InputError(
            f"header_row={reading.header_row} is empty or past the end of the table. Count rows "
            "from 1, empty ones included, or give header_row=0 if the columns have no names."
        )
    below = [profile for profile in profiles if profile.number > header]
    first = reading.first_row or _guess_first_row(below, header, usual)
    if first <= header:
        raise InputError(f"first_row={first} must come after the column names, on row {header}.")
    reading.detected.update(header_row=header if top == header else headers, first_row=first)

    names = rows.get(header)
    if top != header:
        names = _joined(rows[top], rows[header])
        reading.notes.append(
            f"The column names are made from rows {top} and {header}. To use one of them alone, "
            "give its number as header_row=."
        )
    elif names:
        reading.notes.append(f"The column names are on row {header}.")
        if reading.header_row is None and any(map(is_number, names)):
            reading.notes[-1] += " Some are numbers: if that row is data, give header_row=0."
    else:
        reading.notes.append(
            "No row of column names was found, so the columns are called column_1, column_2 and "
            "so on. If a row does hold the names, give its number as header_row=."
        )
    for skipped, option in (
        ([n for n in rows if n < header and n != top], "header_row"),
        ([n for n in rows if header < n < first], "first_row"),
    ):
        if skipped:
            text = quoted((trim(cell)[:40] for cell in rows[skipped[0]] if trim(cell)), most=3)
            reading.notes.append(
                f"Skipped row {quoted(skipped)} above the data, starting {text}. "
                f"Change this with {option}=."
            )
    return names, first


def _profiles(head: list[Row], reading: Reading) -> list[_Profile]:
    table = [[trim(cell) for cell in cells] for _, cells in head]
    kinds = [[None if c in reading.absent else is_number(c) for c in cells] for cells in table]
    lower_half = enumerate(zip_longest(*kinds[len(kinds) // 2 :]))
    numeric = {i for i, c in lower_half if c.count(True) > c.count(False) or c == _ONE_RESPONSE}
    counts = [Counter(column) for column in zip_longest(*table)]
    categorical = {i for i, c in enumerate(counts) if len(c) <= min(_CATEGORIES, len(table) / 2)}
    profiles = []
    for (number, _), cells, kind in zip(head, table, kinds, strict=True):
        words = {i: cell for i, cell in enumerate(cells) if kind[i] is False}
        once = {i for i, word in words.items() if counts[i][word] == 1}
        filled, misfits = sum(map(bool, cells)), numeric & words.keys()
        fitting = sum(k is True for i, k in enumerate(kind) if i in numeric)
        if fitting or filled == 1:  # a word that recurs in its column is a value, not a name
            misfits = {i for i in misfits & once if not _NO_NAME.fullmatch(words[i])}
        if not fitting:
            strangers = once & categorical if len(once) == filled else set()
            misfits |= strangers | {i for i in once if words[i] in _NO_ITEM}
        distinct, ids = len(set(words.values())), any(map(_IMPORT_ID.match, cells))
        profiles.append(_Profile(number, filled, distinct, fitting, len(misfits), ids))
    return profiles


def _guess_header(
    profiles: list[_Profile], rows: dict[int, list[str]], usual: int, first_row: int | None
) -> int:
    """The wordiest of the wide rows above the first full row of data, or 0 if there is none."""
    start = first_row or next((p.number for p in profiles if p.is_data and p.filled >= usual), 0)
    wide = [
        p
        for p in profiles
        if 2 * p.filled > usual or (p.filled == usual - 1 and not trim(rows[p.number][0]))
    ]
    if ids := next((k for k, p in enumerate(wide) if p.import_ids), 0):
        return wide[max(ids - 2, 0)].number
    if _names_years(rows, wide[:2]):
        return wide[0].number
    if not start:  # no numbers to go by
        return (wide or profiles)[0].number
    # Of equally wordy rows take the first, unless an empty row parts it from the next.
    empty_above = {p.number: p.number - position for position, p in enumerate(profiles)}
    candidates = [p for p in wide if p.number < start and p.words and not p.is_data]
    best = max(
        candidates, key=lambda p: (p.misfits > 0, p.words, empty_above[p.number]), default=None
    )
    if best is None:  # perhaps a header with many names left blank
        return next((p.number for p in profiles if p.number == start - 1 and p.misfits > 1), 0)
    # A name that repeats can leave the names less wordy than the question texts under them.
    for above in (p for p in candidates if p.number == best.number - 1):
        spaces = [sum(trim(cell).count(" ") for cell in rows[p.number]) for p in (above, best)]
        if (
            above.filled >= best.filled
            and 3 * above.words > 2 * above.filled
            and spaces[0] < spaces[1]
        ):
            return above.number
    return best.number


def _two_rows(
    profiles: list[_Profile], rows: dict[int, list[str]], guess: int, first_row: int | None
) -> list[int]:
    """Two rows that name the columns only together: a heading spans the items under it."""
    start = next((p.number for p in profiles if p.fitting), guess + 2)
    for upper, lower in pairwise(p for p in profiles if p.number < (first_row or start)):
        pair = [upper.number, lower.number]
        if pair[1] != pair[0] + 1 or upper.filled < 2 or guess not in (0, *pair):
            continue
        cells = zip_longest(*(map(trim, rows[number]) for number in pair), fillvalue="")
        shape = "".join(" uLb"[bool(u) + 2 * bool(v)] for u, v in cells)  # upper, Lower or both
        if guess == upper.number:
            needed = lower.misfits > 0 or shape[0] == "u"  # or else the lower row may be data
        else:
            aligned = len(rows[pair[0]]) == len(rows[pair[1]]) and "uL" not in shape  # no title
            needed = lower.words < lower.filled or ("u" in shape and aligned)
        if needed and "bL" in shape:
            return pair
    return []


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    names, heading = [], ""
    for above, below in zip_longest(map(trim, upper), map(trim, lower), fillvalue=""):
        heading = above or (heading if below else "")
        names.append(" - ".join(filter(None, [heading, "" if below in _NO_ITEM else below])))
    return names


def _names_years(rows: dict[int, list[str]], pair: list[_Profile]) -> bool:
    """Whether the first of two rows has only years for numbers, and the second has none."""
    years = [sum(bool(_YEAR.fullmatch(trim(cell))) for cell in rows[p.number]) for p in pair]
    return len(pair) == 2 and years[0] >= max(2, pair[0].fitting) and years[1] == 0


def _guess_first_row(below: list[_Profile], header: int, usual: int) -> int:
    """Pass over up to two rows of units or question texts, or over a title without a header."""
    if not header:
        return next((p.number for p in below if p.fitting or 2 * p.filled > usual), 1)
    if ids := [p.number for p in below[:3] if p.import_ids]:
        return ids[0] + 1
    for position, profile in enumerate(below[:3]):
        is_heading = profile.misfits >= 2 or profile.misfits == profile.filled < below[-1].filled
        if profile.fitting or not is_heading:
            return profile.number if position else header + 1
    return header + 1


def unique_names(cells: list[str], reading: Reading) -> list[str]:
    """Trim the names, invent those that are blank and number those that repeat."""
    given = [trim(cell) for cell in cells]
    reserved = set(given)
    names: dict[str, str] = {}
    copies: dict[str, int] = {}
    for position, cell in enumerate(given, start=1):
        name = stem = cell or f"column_{position}"
        while name in names or (name != cell and name in reserved):
            copies[stem] = copies.get(stem, 1) + 1
            name = f"{stem}_{copies[stem]}"
        names[name] = cell
    changed = [name for name, cell in names.items() if name != cell]
    if changed and any(given):
        reading.notes.append(f"Columns with a blank or repeated name are called {quoted(changed)}.")
    return list(names)
