"""Read SPSS, Stata and SAS files, whose missing-value codes become missing."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, quoted
from . import limits, worker
from .declared import dates, durations
from .isolated import isolated
from .options import Reading
from .source import FORMATS, library_errors, load

_ADVICE = "Save it again or, if it is an old file, name its encoding, such as encoding='cp1252'."
_CUT_OFF = "This SAS transport file is cut off. Save or copy it again."
# Each program's display formats for time: the seconds in one unit, and those from the origin to
# 1970, or None for a duration. pyreadstat's own conversion wraps durations at 24 hours, and gives
# up on the whole file at one impossible date.
_FROM_1582, _FROM_1960 = 12_219_379_200, 315_619_200
_CLOCKS: dict[str, list[tuple[str, float, int | None]]] = {
    "SPSS": [
        ("[DM]?TIME", 1, None),
        ("[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR", 1, _FROM_1582),
    ],
    "Stata": [
        ("%-?t[cC][HhMmSs:.]+", 0.001, None),
        ("%-?t[cC].*", 0.001, _FROM_1960),
        ("%-?t?d.*", 86_400, _FROM_1960),
    ],
    "SAS": [
        ("TIME(AMPM)?|TOD|HHMM|MMSS|HOUR|(E|B|IS)8601TM", 1, None),
        ("DATETIME|(DATE|MDY)AMPM|DTDATE|NLDATM|(E|B|IS)8601D[TNZ]", 1, _FROM_1960),
        ("(NL)?DATE|(DDMMYY|MMDDYY|YYMMDD|YYMM|MMYY)[BCDNPS]?|(E|B|IS)8601DA", 86_400, _FROM_1960),
        ("(WEEK|WORD)DAT[EX]|MONYY|YYMON|MONNAME|YYQ|JULIAN", 86_400, _FROM_1960),
    ],
}


def labelled_columns(
    data: bytes, kind: str, reading: Reading, path: Path | None = None
) -> list[tuple[str, pd.Series]]:
    if kind == "SAS transport":
        members = transport_members(data)
        data = members[reading.choose_sheet(list(members), next(iter(members)), "data set")]
    ending = FORMATS[kind][0]
    options = {}
    if kind != "SPSS portable":  # which carries its own table of characters
        options["encoding"] = reading.detected["encoding"] = reading.encoding
    with library_errors(kind, _ADVICE):
        found, about = isolated(worker.columns, data, ending, limits.MAX_CELLS, **options)
    rows = about["number_rows"] or max(map(len, found.values()), default=0)
    limits.check_shape(rows, len(about["column_names"]))
    if kind == "SAS transport":  # it has no end mark, but a cut leaves part of a row
        start = data.find(b"HEADER RECORD*******OBS") + 80
        if data[start + rows * sum(about["variable_storage_width"].values()) :].strip(b" \0"):
            raise InputError(_CUT_OFF)
    if about["missing_ranges"]:
        reading.notes.append(
            f"The missing-value codes declared for {quoted(about['missing_ranges'])} are missing."
        )
    program, labels = kind.split()[0], about["variable_value_labels"]
    formats = {name: form or "" for name, form in about["original_variable_types"].items()}
    if program == "SAS" and path:
        labels = _catalogue_labels(path, formats, reading)
    columns = []
    for position, (name, array) in enumerate(found.items()):
        values = pd.Series(array)
        if values.dtype == float:
            values = _timed(values, name, program, formats[name], reading)
        reading.value_labels[position] = labels.get(name, {})
        columns.append((name or "", values))
    return columns


def _timed(values: pd.Series, name: str, program: str, form: str, reading: Reading) -> pd.Series:
    for pattern, unit, origin in _CLOCKS[program]:
        if re.fullmatch(rf"(?:{pattern})[\d.]*", form, re.IGNORECASE if program == "SAS" else 0):
            if origin is None:
                return durations(values / (1 / unit), name, reading)
            return dates(values * unit - origin, name, reading)
    return values


def transport_members(data: bytes) -> dict[str, bytes]:
    """Each data set of a SAS transport file as a file of its own, since ReadStat reads just one."""
    header, *members = re.split(rb"(?=HEADER RECORD\*{7}MEMB)", data)
    if len(data) % 80 or not members:
        raise InputError(_CUT_OFF)
    end = 200 if b"LIBV8" in header else 176
    return {m[168:end].decode("latin-1").strip(): header + m for m in members}


def _catalogue_labels(path: Path, formats: dict[str, str], reading: Reading) -> dict[str, Any]:
    """SAS keeps value labels in a file apart: one of the same name, or else formats.sas7bcat."""
    beside = [path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat")]
    catalogue = next(filter(Path.is_file, beside), None)
    if catalogue is None:
        return {}
    try:
        with library_errors("SAS catalogue"):
            sets = isolated(worker.catalogue, load(catalogue, None)[0])
    except InputError:
        reading.notes.append(f"The value labels in {catalogue.name!r} cannot be read.")
        return {}
    reading.notes.append(f"Looked up value labels in {catalogue.name!r}.")
    sets = {_format_name(form): labels for form, labels in sets.items()}
    return {name: sets.get(_format_name(form), {}) for name, form in formats.items()}


def _format_name(form: str) -> str:
    return form.upper().rstrip("0123456789.")
