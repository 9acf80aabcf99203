"""Gather the rows below the header into columns, leaving out what is not data."""

import re
from collections.abc import Iterator
from itertools import chain, islice, takewhile
from statistics import mode

from ..errors import InputError, quoted
from . import limits
from .cells import Row, TextColumn, trim
from .layout import find_header, unique_names
from .numbers import is_number, triangle_rows
from .options import Reading

NO_DATA = "The table has no rows of data. Check the sheet, or export the file again."
_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average|median|sd|std\.? ?dev\.?):?")
_HEAD_ROWS, _FOOTER_ROWS, _BLOCK_CELLS = 100, 20, 10_000


def named_columns(rows: Iterator[Row], reading: Reading) -> dict[str, TextColumn]:
    rows = _filled_rows(rows, reading)
    head = _head(rows, reading)
    if triangle := triangle_rows([cells for _, cells in head]):
        width = max(len(cells) for _, cells in head[-triangle - 1 :])
        for number, cells in head[-triangle:]:
            _fit(number, cells, width)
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
                _fit(number, cells, width)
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


def _fit(number: int, cells: list[str], width: int) -> None:
    """Pad a short row, or cut the empty cells off a long one."""
    if any(map(str.strip, cells[width:])):
        raise InputError(
            f"Row {number} has {len(cells):,} values, but the table has {width:,} columns. Put "
            "quotation marks around a value that holds the separator (a decimal comma, say), "
            "or give the right delimiter= or header_row=."
        )
    cells[:] = cells[:width] + [""] * (width - len(cells))
