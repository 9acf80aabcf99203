"""Where the table lies among a file's rows: its header, and its body."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise, takewhile, zip_longest
from statistics import median_low, mode

from ..errors import InputError, quoted
from . import limits
from .cells import Row, TextColumn, trim
from .numbers import is_number, triangle_rows
from .options import Reading

# ──────────────────────────────
# The header: the column names among the first rows, and the row on which the data start.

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


# ──────────────────────────────
# The body: the rows below the header as columns, without what is not data.

NO_DATA = "The table has no rows of data. Check the sheet, or export the file again."
_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average|median|sd|std\.? ?dev\.?):?")
_HEAD_ROWS, _FOOTER_ROWS, _BLOCK_CELLS = 100, 20, 10_000


def named_columns(rows: Iterator[Row], reading: Reading) -> dict[str, TextColumn]:
    rows = _filled_rows(rows, reading)
    head = _head(rows, reading)
    if triangle := triangle_rows([cells for _, cells in head]):
        width = max(len(cells) for _, cells in head[-triangle - 1 :])
        for number, cells in head[-triangle:]:
            _fit_to_width(number, cells, width)
        reading.notes.append("The rows form the lower half of a matrix. The rest is missing.")
    names, first = find_header(head, reading)
    head = [row for row in head if row[0] >= first]
    if not head:
        raise InputError(NO_DATA)
    usual = mode(len(cells) for _, cells in head)
    names = names or [""] * usual
    # R's write.table gives no name, not even an empty one, to its column of row names.
    one_short = usual == len(names) + 1 and any(trim(c[-1]) for _, c in head if len(c) == usual)
    if one_short and (reading.row_names or _are_row_names([cells[0] for _, cells in head])):
        names = ["", *names]
        reading.notes.append(
            "There is one name fewer than there are columns, as R writes tables, so the names "
            "start at the second column. If it is another name that is missing, add it to the file."
        )

    body = _without_footer(chain(head, rows), head, len(names), reading)
    columns = _columns(body, names, reading)
    kept = [(n, c) for n, c in zip(names, columns, strict=True) if trim(n) or not c.is_empty()]
    if len(kept) < len(columns):
        reading.notes.append(f"Empty columns left out: {len(columns) - len(kept):,}.")
    row_names = reading.row_names
    if row_names is None:
        unnamed = len(kept) > 1 and not trim(kept[0][0]) and any(trim(name) for name in names)
        row_names = unnamed and _are_row_names(list(kept[0][1]))
    reading.detected["row_names"] = row_names
    if row_names and kept:
        (_, labels), *kept = kept
        first_labels = [trim(label) for label in islice(labels, len(kept) + 1)]
        reading.is_matrix = first_labels == [trim(name) for name, _ in kept]
        fate = "made the index" if reading.is_matrix else "left out"
        reading.notes.append(
            f"The first column was taken for row names and {fate}. Keep it with row_names=False."
        )
    names = unique_names([name for name, _ in kept], reading)
    return dict(zip(names, (column for _, column in kept), strict=True))


def _filled_rows(rows: Iterator[Row], reading: Reading) -> Iterator[Row]:
    if last := reading.last_row:
        rows = takewhile(lambda row: row[0] <= last, rows)
    return (row for row in rows if any(map(str.strip, row[1])))


def _head(rows: Iterator[Row], reading: Reading) -> list[Row]:
    """Enough rows to find the header and see what the data look like."""
    given = max(*reading.header_rows, reading.first_row or 0)
    head: list[Row] = []
    count = cell_count = 0
    for number, cells in rows:
        limits.check_shape(len(head), len(cells))
        head.append((number, cells))
        if number >= given:
            count, cell_count = count + 1, cell_count + len(cells)
        if count >= _HEAD_ROWS or (count >= 20 and cell_count > 100_000):
            break
    if not head:
        raise InputError(NO_DATA)
    return head


def _are_row_names(cells: list[str]) -> bool:
    """Row names are all different, and are whole numbers or words but not measurements."""
    names = {trim(cell) for cell in cells} - {""}
    return len(names) == len(cells) and all(n.isdigit() or not is_number(n) for n in names)


def _without_footer(
    rows: Iterator[Row], head: list[Row], width: int, reading: Reading
) -> Iterator[Row]:
    """Leave out remarks and totals below the data."""
    tail: list[Row] = []
    while block := list(islice(rows, _FOOTER_ROWS)):
        yield from tail[:-_FOOTER_ROWS]
        tail = tail[-_FOOTER_ROWS:] + block
    footer: list[Row] = []
    while reading.last_row is None and len(tail) > 1:
        number, cells = tail[-1]
        filled = [text for text in map(trim, cells) if text] or [""]
        set_apart = number > tail[-2][0] + 1 or len(cells) < width
        remark = len(filled) == 1 and not is_number(filled[0]) and width > (1 if set_apart else 2)
        summary = _SUMMARY.fullmatch(filled[0]) and not any(
            filled[0] in map(trim, other) for n, other in head + tail if n != number
        )
        if not (summary or (remark and filled[0] not in reading.absent)):
            break
        footer.insert(0, (tail.pop()[0], filled))
    if footer:
        reading.notes.append(
            f"Skipped row {quoted(n for n, _ in footer)} below the data, starting "
            f"{footer[0][1][0][:40]!r}, as remarks or totals. Change this with last_row=."
        )
    reading.detected["last_row"] = reading.last_row or (tail[-1][0] if footer else None)
    yield from tail


def _columns(rows: Iterator[Row], names: list[str], reading: Reading) -> list[TextColumn]:
    width = len(names)
    named = max((i for i, name in enumerate(names, start=1) if trim(name)), default=width)
    columns = [TextColumn() for _ in names]
    short: list[int] = []
    count = number = 0
    while block := list(islice(rows, max(100, _BLOCK_CELLS // width))):
        count += len(block)
        limits.check_shape(count, width)
        for number, cells in block:
            if len(cells) < named:
                short.append(number)
            if len(cells) != width:
                _fit_to_width(number, cells, width)
        for column, cells_of_column in zip(
            columns, zip(*(cells for _, cells in block), strict=True), strict=True
        ):
            column.extend(cells_of_column)

    if short == [number]:
        raise InputError(
            f"The last row, {number}, has fewer values than the others, so the file may be cut "
            f"off. Export it again, or read the rows before it with last_row={number - 1}."
        )
    if short and reading.detected.get("delimiter") == " ":
        raise InputError(
            f"Row {quoted(short)} has too few values, and with spaces between them it is not "
            "clear which are missing. Write NA for a missing value, or save the file as CSV."
        )
    if short:
        reading.notes.append(
            f"Row {quoted(short)} has fewer values than there are columns. The last columns were "
            "taken to be missing there: check that no value has slipped into the wrong column."
        )
    spanning = [name for name, column in zip(names, columns, strict=True) if column.holds("\n")]
    if spanning and "delimiter" in reading.detected:
        reading.notes.append(
            f"Column {quoted(spanning)} has quoted values that run over several lines. If rows "
            'seem to be lost, look there for a stray quotation mark (").'
        )
    return columns


def _fit_to_width(number: int, cells: list[str], width: int) -> None:
    """Pad a short row, or cut the empty cells off a long one."""
    if any(map(str.strip, cells[width:])):
        raise InputError(
            f"Row {number} has {len(cells):,} values, but the table has {width:,} columns. Put "
            "quotation marks around a value that holds the separator (a decimal comma, say), "
            "or give the right delimiter= or header_row=."
        )
    cells[:] = cells[:width] + [""] * (width - len(cells))
