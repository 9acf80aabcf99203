"""Read a data file into a DataFrame."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, quoted
from .categories import tidy_text
from .cells import Row
from .declared import declared_columns
from .delimited import text_rows
from .excel import excel_rows, excel_sheets
from .layout import NO_DATA, named_columns
from .numbers import NumberParser, choose_decimal, find_stars, finish_numbers
from .options import Reading
from .r_data import r_columns, r_frames
from .source import FORMATS, SUFFIXES, WORKBOOKS, Source, load, recognise
from .spss_stata import labelled_columns, transport_members


def read_table(
    source: Source,
    *,
    name: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    header_row: int | Sequence[int] | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    row_names: bool | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    merge_spellings: bool | None = None,
) -> pd.DataFrame:
    r"""Read a text, spreadsheet, SPSS, Stata, SAS or R file. Options left at None are detected.

    Parameters
    ----------
    source, name
        A path, or the file's bytes or a binary file object together with its name.
    sheet
        The sheet, R data frame or SAS transport data set, by name or by position from 1.
    encoding, delimiter, decimal, thousands
        How text and numbers are written, such as "cp1252", ";", "," and ".".
    header_row, first_row, last_row
        The rows of the column names (0 for none) and of the first and last data, counted from 1.
        Names that take two rows are given as a pair, such as (1, 2).
    row_names
        Whether the first column holds row names, which are left out.
    missing
        The texts that mean missing, in place of the usual ones. An empty cell always does.
    merge_spellings
        Whether "Yes", "yes" and "YES" are one category. Left at None, only rare slips in text
        files and spreadsheets are merged.

    Returns
    -------
    The table. `attrs["notes"]` says what was detected and done, `attrs["detected"]` holds the
    options that repeat the read, and `attrs["value_labels"]` any labels of numeric codes.

    Examples
    --------
    >>> table = read_table(b"dose;group\n1,5;Yes\nNA;yes\n")
    >>> table
       dose group
    0   1.5   Yes
    1   NaN   Yes
    >>> table.attrs["detected"]["decimal"]
    ','
    """
    given: dict[str, Any] = {
        "sheet": sheet,
        "encoding": encoding,
        "delimiter": delimiter,
        "decimal": decimal,
        "thousands": thousands,
        "header_row": header_row,
        "first_row": first_row,
        "last_row": last_row,
        "row_names": row_names,
    }
    reading = Reading(**given, missing=missing, merge_spellings=merge_spellings)
    data, name = load(source, name)
    kind = recognise(data)
    suffix = Path(name).suffix.lower()
    if suffix in SUFFIXES and suffix not in FORMATS[kind]:
        reading.notes.append(f"The file's name ends in {suffix}, but its format is {kind}.")

    if kind == "text" or kind in WORKBOOKS:
        rows = (text_rows if kind == "text" else excel_rows)(data, reading)
        del data  # so that the bytes are freed after the last row
        columns = _from_rows(rows, reading)
    elif kind == "R":
        columns = declared_columns(r_columns(data, reading), reading)
    else:
        path = Path(source).expanduser() if isinstance(source, str | os.PathLike) else None
        columns = declared_columns(labelled_columns(data, kind, reading, path), reading)
    table = pd.DataFrame(columns, copy=False)
    if table.empty:
        raise InputError(NO_DATA)
    if reading.is_matrix:
        table.index = list(table.columns)

    unused = [k for k, value in given.items() if value is not None and k not in reading.detected]
    if unused:
        reading.notes.append(f"Ignored {quoted(unused)}, which {kind} files have no use for.")
    _describe(table, kind, reading)
    return table


def sheet_names(source: Source, *, name: str | None = None) -> list[str]:
    """The sheets of a workbook, or the tables in an R or SAS transport file. Others have none."""
    data, _ = load(source, name)
    kind = recognise(data)
    if kind in WORKBOOKS:
        return list(excel_sheets(data))
    if kind == "SAS transport":
        return list(transport_members(data))
    return list(r_frames(data)) if kind == "R" else []


def _from_rows(rows: Iterator[Row], reading: Reading) -> dict[str, pd.Series]:
    """Columns from cells of text: numbers if every cell is one, and otherwise categories."""
    cells = named_columns(rows, reading)
    find_stars(cells, reading)
    parser = NumberParser(choose_decimal(cells, reading), reading)
    columns = {}
    for name in list(cells):
        column = cells.pop(name)  # free the text as we go
        numbers = parser.column(name, column)
        if numbers is None:
            parser.note_stray_text(name, column)
            texts = pd.Series(list(map(sys.intern, column)), dtype=object)  # one copy of each
            columns[name] = tidy_text(texts, name, reading)
        else:
            columns[name] = pd.Series(finish_numbers(numbers, name, reading))
    parser.report()
    return columns


def _describe(table: pd.DataFrame, kind: str, reading: Reading) -> None:
    notes = reading.notes
    notes.insert(0, f"Read {len(table):,} rows and {table.shape[1]:,} columns in {kind} format.")
    if found := reading.missing_found:
        where = [name for name in table if any(name in names for names in found.values())]
        notes.append(
            f"Read {quoted(sorted(found))} as missing in {quoted(where)}. "
            "Change this with missing=."
        )
    if empty := [name for name, values in table.items() if values.isna().all()]:
        notes.append(f"There are no values in {quoted(empty)}.")
    labels = {}
    for position, pairs in reading.value_labels.items():
        present = set(table.iloc[:, position].dropna().unique()) if pairs else set()
        if pairs := {code: label for code, label in pairs.items() if code in present}:
            labels[table.columns[position]] = pairs
    if labels:
        notes.append(
            f"The values of {quoted(labels)} have labels, but are kept as their codes. "
            "Numeric codes for unordered groups should be analysed as categories."
        )
    table.attrs.update(notes=notes, detected=reading.detected, value_labels=labels)
