"""Finish the columns of a format that declares their types. Nothing in them is guessed."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ..errors import quoted
from .categories import merge_spellings
from .layout import unique_names
from .numbers import finish_numbers
from .options import MISSING, Reading

_YEAR_1, _YEAR_10000 = -62_135_596_800, 253_402_300_800  # in seconds from 1970


def declared_columns(typed: list[tuple[str, pd.Series]], reading: Reading) -> dict[str, pd.Series]:
    if not reading.missing_given:
        reading.set_missing([])
    names = unique_names([name for name, _ in typed], reading)
    columns = {}
    for name, (_, values) in zip(names, typed, strict=True):
        if not pd.api.types.is_numeric_dtype(values):
            values = _texts(values, name, reading)
        else:
            numbers = finish_numbers(values.astype(float).to_numpy(), name, reading)
            if values.dtype != "Int64" or not (np.abs(numbers) >= 2**53).any():
                values = pd.Series(numbers)
            else:  # too long for a float to hold every digit
                values = values.mask(pd.isna(numbers))
        columns[name] = values if values.notna().any() else pd.Series(None, values.index, float)
    return columns


def _texts(values: pd.Series, name: str, reading: Reading) -> pd.Series:
    distinct = list(values.dropna().unique())
    absent = [text for text in distinct if text.strip() in reading.absent]
    reading.saw_missing(map(str.strip, absent), name)
    if not reading.missing_given and (kept := sorted(set(distinct).intersection(MISSING))):
        reading.notes.append(
            f"In {name!r}, the file declares {quoted(kept)} to be a value. If it means missing, "
            "say so with missing=."
        )
    values = values.mask(values.isin(absent) | values.isna())
    if isinstance(values.dtype, pd.CategoricalDtype):
        if not all(map(str.strip, absent)):
            reading.notes.append(f"The factor {name!r} has a blank level, which is missing.")
        values = values.cat.remove_unused_categories()
    return merge_spellings(values, name, reading) if reading.merge_spellings else values


def dates(seconds: pd.Series, name: str, reading: Reading, zone: str | None = None) -> pd.Series:
    """Seconds from 1970 as text, by the clocks of `zone` if they are counted in UTC."""
    valid = seconds.between(_YEAR_1, _YEAR_10000 - 1)
    if lost := (seconds.notna() & ~valid).sum():
        reading.notes.append(f"Impossible dates in {name!r}, read as missing: {lost:,}.")
    moments = (seconds[valid] * 1000).round().astype("int64").astype("datetime64[ms]")
    if zone is not None:
        shown = "UTC"
        with suppress(KeyError, ValueError, IndexError, OverflowError):  # none, or an unknown one
            moments = moments.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)
            shown = zone
        reading.notes.append(f"The times in {name!r} are in the time zone {shown}.")
    return moments.astype(str).reindex(seconds.index)


def durations(values: pd.Series, name: str, reading: Reading, unit: str = "seconds") -> pd.Series:
    reading.notes.append(f"Column {name!r} is a time or duration, read as a number of {unit}.")
    return values
