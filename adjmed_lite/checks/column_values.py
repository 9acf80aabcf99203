"""Is a column that is fitted as a measurement really categories, a count, or yes and no?"""

from collections.abc import Iterator

import numpy as np

from ..inference.normal import Array
from ..pipeline import words
from ..pipeline.columns import Column, as_typed, with_labels
from ..pipeline.fit import Fitted
from .doubts import Doubt
from .missing_codes import codes_for_missing

MOST_IMPUTED = 0.5  # of a column's rows


def check_kinds_of_number(fit: Fitted) -> Iterator[Doubt]:
    for name, column in fit.rows.columns.items():
        if column.role == "mediator" and column.variety == 2:
            yield Doubt("binary_mediator", {"name": name})
        elif _is_fitted_as_measured(fit, column) and (pair := _two_values_and_fractions(column)):
            rows = int((~np.isin(column.numbers, pair)).sum())
            yield Doubt("fractions", {"name": name, "low": pair[0], "high": pair[1], "rows": rows})
        if column.role == "exposure" or (levels := whole_levels(column)) is None:
            continue
        if has_category_labels(column, levels):
            facts = {"name": name, "codes": with_labels(levels, column.labels)}
            if column.role == "covariate":
                yield Doubt("nominal_covariate", facts, {"factors": [name]})
            else:
                labels = {code: column.labels[code] for code in as_typed(levels.tolist())}
                yield Doubt(f"nominal_{column.role}", facts, {"recode": labels})
        elif column.role == "outcome" and fit.design.model == "linear" and _counts(column, levels):
            yield Doubt("count", {"name": name, "zeros": (column.values == 0).mean()})


def _is_fitted_as_measured(fit: Fitted, column: Column) -> bool:
    """Whether the column's values, and not the user, decided that it is a measurement."""
    if column.role == "outcome":
        return fit.options.model == "auto" and fit.design.model == "linear"
    return column.role in ("exposure", "mediator") and not column.is_text


def _two_values_and_fractions(column: Column) -> tuple[int, int] | None:
    """The two codes of a yes/no column whose gaps a regression or a mean has filled."""
    if column.variety == np.inf:
        return None
    values = column.values.to_numpy()
    for low in (0, 1):
        at_low, at_high = values == low, values == low + 1
        rest = len(values) - at_low.sum() - at_high.sum()
        if not 0 < rest < MOST_IMPUTED * len(values):
            continue
        others = values[~(at_low | at_high)] - low
        both_occur = min(at_low.sum(), at_high.sum()) > rest / 10
        near = np.abs(others - 0.5).max() < 2.5  # a regression's draws stray beyond the two
        if both_occur and near and (others % 1).all() and (others % 0.5).any():
            return low, low + 1
    return None


def whole_levels(column: Column) -> Array | None:
    """The values, less any codes for "missing", if they are three or more whole numbers."""
    if column.is_text or not 3 <= column.variety < np.inf or column.levels[1] % 1:
        return None
    levels = column.levels
    if codes := codes_for_missing(column):
        levels = np.setdiff1d(levels, codes)
    if len(levels) < 3 or levels[0] % 1 or (levels % 1).any():
        return None
    return levels


def has_category_labels(column: Column, levels: Array) -> bool:
    """Whether every value has a label, and the labels do not read as the steps of a scale."""
    if not all(level in column.labels for level in levels):
        return False
    return not words.is_scale([column.labels[level] for level in levels])


def _counts(column: Column, levels: Array) -> bool:
    """A count starts at 0, is often 0, is skewed, and thins out where a rating has a top."""
    if levels[0] != 0 or any(code in levels for code in column.labels):
        return False
    y = column.values.to_numpy()
    skewness = ((y - y.mean()) ** 3).mean() / y.std() ** 3
    has_top = (y == levels[-1]).sum() >= max(5, 0.03 * len(y))
    return bool((y == 0).mean() > 0.1 and skewness > 0.5 and not has_top)
