"""Writing results without harming what is already there."""

import csv
from os import PathLike
from pathlib import Path

import pandas as pd

from ..errors import InputError


def save(
    text: str, path: str | PathLike | None, overwrite: bool, encoding: str = "utf-8"
) -> str | None:
    """Write the text, or return it if there is no path."""
    if path is None:
        return text
    target, content = Path(path).expanduser(), text.encode(encoding)
    try:
        if not overwrite and target.exists() and target.read_bytes() not in (b"", content):
            raise InputError(f"{target} already exists. Choose another name, or overwrite=True.")
        target.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}. Choose another.") from None
    return None


def spreadsheet_csv(table: pd.DataFrame) -> str:
    """CSV in which a name that a spreadsheet would run as a formula has a leading quote mark."""

    def as_text(name: object) -> str:
        text = " ".join(str(name).splitlines())
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text

    # Quoting all text keeps a name with a semicolon or tab in one cell, in every locale.
    return table.rename(index=as_text).to_csv(lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
