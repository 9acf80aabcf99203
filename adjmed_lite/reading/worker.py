"""A script that calls a compiled library on a file's bytes. See `isolated`.

It imports nothing from the package, so that it starts quickly.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any


def sheets(data: bytes) -> dict[str, bool]:
    """A workbook's sheets of cells, and whether each is visible."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum, load_workbook

    return {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in load_workbook(io.BytesIO(data)).sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


def cells(data: bytes, names: list[str], most: int) -> tuple[str, list[tuple[int, list[Any]]]]:
    """The first of these sheets to hold a table, or else the first, with its filled rows."""
    from python_calamine import load_workbook

    book, first = load_workbook(io.BytesIO(data)), None
    for name in names:
        sheet = book.get_sheet_by_name(name)
        if sheet.height * sheet.width > most:
            raise MemoryError
        empty = [""] * sheet.width
        rows = [(n, row) for n, row in enumerate(sheet.iter_rows(), start=1) if row != empty]
        if sum(len(row) - row.count("") > 1 for _, row in rows) > 1:  # unlike a cover page
            return name, rows
        first = first or (name, rows)
    assert first
    return first


def columns(data: bytes, ending: str, most: int, **options: Any) -> tuple[Any, Any]:
    """The columns of an SPSS, Stata or SAS file, and what its header says about them."""
    import numpy as np
    import pyreadstat

    read = getattr(pyreadstat, "read_xport" if ending == ".xpt" else f"read_{ending[1:]}")
    options |= {"output_format": "dict", "disable_datetime_conversion": True}
    codes = {"user_missing": True} if ending == ".sav" else {}
    _, about = read(io.BytesIO(data), metadataonly=True, **options, **codes)
    rows, width = about.number_rows or 0, len(about.column_names)
    if rows * width > most:
        return {}, vars(about)
    # Not every file states its number of rows, so stop just past the limit.
    found, _ = read(io.BytesIO(data), row_limit=0 if rows else most // width + 1, **options)
    for name, kind in about.readstat_variable_types.items():
        found[name] = np.array(found[name], dtype=object if kind == "string" else float)
    return dict(found), vars(about)


def catalogue(data: bytes) -> dict[str, dict[Any, str]]:
    """The value labels in a SAS catalogue, by the name of their format."""
    import pyreadstat

    return dict(pyreadstat.read_sas7bcat(io.BytesIO(data), output_format="dict")[1].value_labels)


if __name__ == "__main__":
    job, memory, arguments, keywords = pickle.load(sys.stdin.buffer)
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    pickle.dump(globals()[job](*arguments, **keywords), sys.stdout.buffer)
