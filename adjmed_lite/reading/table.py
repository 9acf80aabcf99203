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
    r"""Read a text, spreadsheet, SPSS, Stata, SAS or R file into a table.

    Usually the path is enough. The content decides the format, and every option left at None
    is detected. SPSS, Stata, SAS and R files declare their columns, so nothing in them is
    guessed. Rows count from 1, empty ones included, as a spreadsheet shows them.

    Parameters
    ----------
    source : str, Path, bytes or binary file
        The file's path, or its content.
    name : str, optional
        The file's name, if `source` is its content.
    sheet : str or int, optional
        The sheet, R data frame or SAS transport data set, by name or by position from 1. By
        default the first visible one that holds a table.
    encoding : str, optional
        Such as "cp1250". By default UTF-8, -16 or -32, or else a legacy code page,
        Windows-1252 first.
    delimiter : str, optional
        Such as ";" or "tab". By default that of Excel's ``sep=`` line, or else tab,
        semicolon, bar, comma or space. With no numbers, spaces count only between quoted
        words, or if every line has the same three or more.
    decimal : str, optional
        "." or ",". By default one mark for the file, from values such as 0,5 that allow only
        one.
    thousands : str, optional
        Such as ".", or "" for none. By default the other mark, a space or an apostrophe,
        between groups of three digits.
    header_row : int or pair of int, optional
        The row of the column names: 3, or (1, 2) if they take two, or 0 for none, which gives
        column_1, …. By default titles and export details are skipped, and a heading that
        spans the items below it is joined to each: "Agree? - I sleep well".
    first_row : int, optional
        The first row of data. By default up to two rows under the names are skipped if they
        hold units, question texts or a survey tool's headings (SurveyMonkey's "Response",
        Qualtrics' ImportId).
    last_row : int, optional
        The last row of data. By default remarks below the data are skipped, as are rows
        labelled "Total", "Mean" and the like.
    row_names : bool, optional
        Whether the first column holds row names, which are left out. By default it does if it
        is unnamed and holds distinct whole numbers or words. If it repeats the column names,
        it becomes the index.
    missing : str, number or list, optional
        What means missing, such as ``["?", -99]``. It replaces the usual list: NA, n/a, a
        full stop, NaN, NULL, #N/A, other Excel errors and close spellings, and a star among
        numbers. An empty cell is always missing. By default "None" stays a category, and an
        undeclared code such as -99 stays a number.
    merge_spellings : bool, optional
        Whether texts that differ in letter case or a final full stop are one category. By
        default, in text files and spreadsheets, they take the commonest spelling if each of
        the others occurs at most twice, or at most 1% as often. Otherwise they stay apart,
        with a note.

    Returns
    -------
    DataFrame
        The table. ``attrs["notes"]`` says what was detected and done, and
        ``attrs["detected"]`` holds the options that repeat the read.
        ``attrs["value_labels"]`` is ``{column: {code: label}}`` for the labelled codes that
        occur.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the cause and the way out.

    Notes
    -----
    In text files and spreadsheets, spare spaces, empty rows and unnamed empty columns are
    dropped. A repeated name gets a number (age, age_2). Dates and TRUE/FALSE are text, and a
    spreadsheet's times are seconds. The lower half of a correlation or covariance matrix
    reads as a square table with the upper half missing, whether or not its rows are padded.

    In SPSS, Stata, SAS and R files:

    - Text and factor levels stay as they are: "AA" and "Aa" differ, "NA" is a value and "007"
      is text. Blank text is missing. `missing` and `merge_spellings` apply only if given.
    - Declared missing-value codes are missing, as are those that R's haven package keeps.
    - Labelled values keep their codes, and R's integer64 keeps every digit.
    - Dates are text, such as 2024-01-03. An impossible one is missing, with a note. R's
      date-times are in their own time zone, or else UTC.
    - Times of day and durations are numbers, with the unit in a note: seconds, or the unit of
      R's difftime.

    Examples
    --------
    A file on disk is ``am.read_table("study.xlsx")``. Here the content is given instead:

    >>> import adjmed_lite as am
    >>> table = am.read_table(b"dose;group\n1,5;Yes\nNA;yes\n")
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
    r"""List the sheets of a workbook, or the tables in an R or SAS transport file.

    Parameters
    ----------
    source : str, Path, bytes or binary file
        The file's path, or its content.
    name : str, optional
        The file's name, if `source` is its content.

    Returns
    -------
    list of str
        The names that `read_table` takes as ``sheet``. Other formats have none.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.reading.sheet_names(b"x,y\n1,2\n", name="plain.csv")
    []
    """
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
