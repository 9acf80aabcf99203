"""Read the data frames in R's .rds and .rda files.

Only the chosen data frame is converted, column by column, so that fitted models in a saved
workspace do no harm and columns that share a name all survive.
"""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..errors import InputError
from . import limits
from .declared import dates, durations
from .options import Reading
from .source import library_errors

if TYPE_CHECKING:
    from .r_objects import RValue

_ADVICE = "In R, save the data frame alone with saveRDS() or write.csv()."
_UNITS = {"secs": "seconds", "mins": "minutes"}


def r_frames(data: bytes, encoding: str | None = None) -> dict[str, "RValue"]:
    """The file's data frames by name, still as R objects."""
    from .r_objects import parse

    with library_errors("R", _ADVICE):
        top = parse(data, encoding)
        if top.kind == "LIST":  # an .rda file
            objects = top.pairs(top.node)
        elif top.kind == "VEC" and not _is_frame(top):
            objects = dict(zip(_names(top), top.values, strict=True))
        else:
            objects = {"data": top}
        return {name: item for name, item in objects.items() if _is_frame(item)}


def r_columns(data: bytes, reading: Reading) -> list[tuple[str, pd.Series]]:
    frames = r_frames(data, reading.encoding)
    if not frames:
        raise InputError(f"This R file holds no data frame. {_ADVICE}")
    frame = frames[reading.choose_sheet(list(frames), next(iter(frames)), "data frame")]
    reading.detected["encoding"] = reading.encoding
    columns: list[tuple[str, pd.Series]] = []
    with library_errors("R", _ADVICE):
        for name, vector in zip(_names(frame), frame.values, strict=True):
            # A Period of lubridate keeps its hours and minutes apart from its values.
            plain = isinstance(vector.values, np.ndarray) and "Period" not in _classes(vector)
            if not plain or np.prod(vector.attribute("dim")[1:]) != 1:
                reading.notes.append(f"Left out {name!r}, which is not a plain column of values.")
                continue
            limits.check_shape(len(vector.values), len(frame.values))
            for key in {"labels", "value.labels"} & vector.attributes.keys():  # haven, foreign
                labels = vector.attributes[key]
                if isinstance(labels.values, np.ndarray) and "names" in labels.attributes:
                    pairs = zip(labels.values.tolist(), _names(labels), strict=True)
                    reading.value_labels[len(columns)] = dict(pairs)
            columns.append((name, _series(vector, name, reading)))
        if len({len(values) for _, values in columns}) > 1:
            raise ValueError("columns of different lengths")
    return columns


def _series(vector: "RValue", name: str, reading: Reading) -> pd.Series:
    classes, values = _classes(vector), pd.Series(vector.values)
    if "integer64" in classes:  # whole numbers stored in the bits of doubles
        whole = vector.values.view(np.int64)
        return pd.Series(pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min))
    # R's NA is a special kind of NaN. The other two are SPSS's missing-value codes, from haven.
    absent = values.isna() | values.isin(vector.attribute("na_values"))
    if "na_range" in vector.attributes:
        absent |= values.between(*vector.attribute("na_range"))
    values = values.mask(absent)
    if "factor" in classes:
        levels = [level or "" for level in vector.attribute("levels")]
        texts = values.map(dict(enumerate(levels, start=1)))
        return pd.Series(pd.Categorical(texts, list(dict.fromkeys(levels)), "ordered" in classes))
    if values.dtype == object:
        return values
    if classes & {"Date", "dates"}:
        return dates(np.floor(values) * 86_400, name, reading)
    if "POSIXct" in classes:
        return dates(values, name, reading, zone=[*vector.attribute("tzone"), ""][0] or "UTC")
    if classes & {"difftime", "ITime", "Duration", "Interval", "times"}:
        unit = [*vector.attribute("units"), "days" if "times" in classes else "secs"][0]
        return durations(values, name, reading, _UNITS.get(unit, unit))
    return values


def _names(vector: "RValue") -> list[str]:
    if "names" not in vector.attributes:
        return [f"item_{position + 1}" for position in range(len(vector.values))]
    return [name or "" for name in vector.attribute("names")]


def _classes(vector: "RValue") -> set[str]:
    return {*vector.attribute("class"), *vector.attribute(".S3Class")}


def _is_frame(item: "RValue") -> bool:
    return "data.frame" in _classes(item)
