"""Are a column's numbers amounts, or codes for "missing", categories, counts or dates?"""

from collections.abc import Iterator

import numpy as np

from ..inference.normal import Array
from ..pipeline import labels
from ..pipeline.columns import Column, as_typed, with_labels
from ..pipeline.fit import Fitted
from .doubts import Doubt

# ──────────────────────────────
# Does a column hold a code for "no answer", such as 99, that is being used as a number?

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
        if code in column.levels and labels.mentions(labels.NO_ANSWER, label)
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


# ──────────────────────────────
# Is a column that is fitted as a measurement really categories, a count, or yes and no?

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
    return not labels.is_scale([column.labels[level] for level in levels])


def _counts(column: Column, levels: Array) -> bool:
    """A count starts at 0, is often 0, is skewed, and thins out where a rating has a top."""
    if levels[0] != 0 or any(code in levels for code in column.labels):
        return False
    y = column.values.to_numpy()
    skewness = ((y - y.mean()) ** 3).mean() / y.std() ** 3
    has_top = (y == levels[-1]).sum() >= max(5, 0.03 * len(y))
    return bool((y == 0).mean() > 0.1 and skewness > 0.5 and not has_top)


# ──────────────────────────────
# Is a Cox model's time really each row's length of follow-up?

YEARS = 1900, 2100
EARLIEST_DAY = 7000  # software counts days from 1900, 1960 or 1970, so dates since 1990 are more
FEWEST_CENSORED = 5


def check_survival_times(fit: Fitted) -> Iterator[Doubt]:
    if fit.design.model != "cox":
        return
    name, times = fit.roles.outcome, fit.design.outcome.to_numpy()
    if _look_like_dates(times):
        yield Doubt("dates_as_time", {"name": name, "low": times.min(), "high": times.max()})
    if count := censored_without_time(fit):
        yield Doubt("censored_without_time", {"name": name, "lost": count})


def _look_like_dates(times: Array) -> bool:
    """Years; large numbers that never come near 0, as follow-up would; or digits like 31122019."""
    low, high = times.min(), times.max()
    if YEARS[0] <= low and high <= YEARS[1]:
        return True
    if low > max(EARLIEST_DAY, high / 3):
        return True
    return bool(low > 1e4 and YEARS[0] <= (times % 1e4).min() and (times % 1e4).max() <= YEARS[1])


def censored_without_time(fit: Fitted) -> int:
    """How many censored rows have a blank or 0 for their time, if that is the rule for them."""
    roles, before = fit.roles, fit.rows.before
    if fit.design.model != "cox":
        return 0
    blank = ~(before[roles.outcome] > 0).to_numpy()
    happened = (before[roles.event] == fit.design.positive[roles.event]).to_numpy()
    censored = ~happened & before[roles.event].notna().to_numpy()
    if not censored.any():  # the event may be left blank as well
        censored = ~happened
    if (count := int(np.sum(blank & censored))) < FEWEST_CENSORED:
        return 0
    return count if blank[censored].mean() > 0.5 + blank[happened].mean() else 0
