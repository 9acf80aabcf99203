"""Does a column hold a code for "no answer", such as 99, that is being used as a number?"""

from collections.abc import Iterator

import numpy as np

from ..pipeline import words
from ..pipeline.columns import Column, with_labels
from ..pipeline.fit import Fitted
from .doubts import Doubt

_POSITIVE = np.array([77.0, 88, 97, 98, 99, 777, 888, 998, 999, 9998, 9999, 99999, 999999])
USUAL_CODES = np.r_[-_POSITIVE, -9, -8, -7, _POSITIVE]
DIGITS = [6, 7, 8, 9]  # codes too, but only if they have a label and follow a gap


def check_missing_codes(fit: Fitted) -> Iterator[Doubt]:
    for name, column in fit.rows.columns.items():
        if column.is_text or (column.role == "exposure" and fit.design.contrast):
            continue
        codes = codes_for_missing(column)
        if codes and len(others := np.setdiff1d(column.levels, codes)):
            facts = {
                "name": name,
                "codes": with_labels(codes, column.labels),
                "rows": int(column.values.isin(codes).sum()),
                "low": others[0],
                "high": others[-1],
            }
            yield Doubt("missing_code", facts, {"blank": {name: codes}})


def codes_for_missing(column: Column) -> list[float]:
    """The values of a numeric column that may stand for a missing answer, in order."""
    return sorted({*_labelled(column), *_beside_a_scale(column), *_far_from_the_rest(column)})


def _labelled(column: Column) -> list[float]:
    """Values whose label says "no answer", unless they are a midpoint, as "Not sure" can be."""
    codes = [
        code
        for code, label in column.labels.items()
        if code in column.levels and words.mentions(words.NO_ANSWER, label)
    ]
    if not codes:
        return []
    answers = np.setdiff1d(column.levels, codes)
    return [code for code in codes if not (code - 1 in answers and code + 1 in answers)]


def _beside_a_scale(column: Column) -> list[float]:
    """A −1 or a 9 in several rows, set apart by a gap from a short scale such as 1 to 5."""
    if column.variety > 9 or not (column.levels[0] == -1 or column.levels[-1] == 9):
        return []
    scale = np.setdiff1d(column.levels, [-1, 9])
    if not 2 <= len(scale) <= 7 or scale[0] not in (0, 1) or (np.diff(scale) != 1).any():
        return []
    candidates = [9.0] if scale[0] == 0 else [9.0, -1.0]  # −1 would continue a scale from 0
    return [code for code in candidates if (column.numbers == code).sum() >= 3]


def _far_from_the_rest(column: Column) -> list[float]:
    """The usual codes, where they lie half a range beyond the other values, or alone below 0."""
    usual = np.union1d(USUAL_CODES, DIGITS) if column.labels else USUAL_CODES
    if column.numbers.min() not in usual and column.numbers.max() not in usual:
        return []
    levels = column.levels
    found = usual[levels.take(levels.searchsorted(usual), mode="clip") == usual]
    fewest_others = 2 if column.labels else 1
    if not len(found) or len(levels) - len(found) < fewest_others:
        return []
    low, high = np.setdiff1d(levels, found)[[0, -1]]
    far = np.maximum(low - found, found - high) > (high - low) / 2
    before_gap = levels[np.flatnonzero(np.diff(levels, append=np.inf) > 1)[0]]
    labelled_digit = np.isin(found, list(column.labels)) & (found > before_gap)
    far &= np.isin(found, USUAL_CODES) | labelled_digit
    return found[far | ((found < 0) & (low >= 0))].tolist()
