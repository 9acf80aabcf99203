"""Were the incomplete rows lost in a way that depends on the outcome, or on a mediator?

Losses that depend only on the exposure and the covariates do no harm to a regression on them.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..fitting.regression import least_squares
from ..inference.normal import Array
from ..pipeline.fit import Fitted
from .added_terms import LEVEL, Extension
from .column_values import censored_without_time
from .doubts import Doubt

HARMLESS_SHARE = 0.02  # of the rows
FEWEST_LOST = 5  # with a known value, to compare with the rest
MANY_OUTCOMES = 0.25  # a share of missing outcomes that draws a question, though no test can tell


def check_lost_rows(fit: Fitted) -> Iterator[Doubt]:
    if not fit.rows.missing or _lacks_follow_up(fit):
        return
    roles, before = fit.roles, fit.rows.before
    lost = np.any([pd.isna(values.array) for values in before.values()], axis=0)
    if lost.mean() < HARMLESS_SHARE:
        return
    facts = {"lost": int(lost.sum()), "n": len(lost)}
    names = [name for name in (roles.outcome, roles.event, *roles.mediators) if name is not None]
    x = _standard(before[roles.exposure])
    given: list[Array] = [np.ones(len(lost))]
    for name in (*roles.covariates, roles.exposure):
        column = fit.rows.columns[name]
        if column.is_text:
            given += [(before[name] == level).to_numpy(float) for level in column.levels[1:]]
        else:
            given.append(_standard(before[name]))
    p_values = {}
    for name in names:
        known = before[name].notna().to_numpy()
        if (lost & known).sum() >= FEWEST_LOST:
            values, columns = _standard(before[name])[known], np.array(given)[:, known]
            p_values[name] = _p_value(lost[known], values, x[known], columns)
    if p_values and min(p_values.values()) < LEVEL / len(p_values):
        yield Doubt("lost_rows", facts | {"name": min(p_values, key=p_values.__getitem__)})
    elif (missing := fit.rows.missing.get(roles.outcome, 0)) > MANY_OUTCOMES * len(lost):
        yield Doubt("lost_outcomes", facts | {"name": roles.outcome, "lost": missing})


def _lacks_follow_up(fit: Fitted) -> bool:
    """Then the times were never recorded, and imputing them is no remedy."""
    return fit.roles.outcome not in fit.options.confirmed and censored_without_time(fit) > 0


def _standard(values: pd.Series) -> Array:
    """Standardised, with categories numbered and the mean in place of a missing value."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = values.cat.codes.where(values.notna())
    values = values / values.abs().max()
    return ((values - values.mean()) / values.std()).fillna(0).to_numpy(float)


def _p_value(lost: np.ndarray, values: Array, x: Array, given: Array) -> float:
    """Whether being lost goes with the values, their extremes, or their product with X."""
    model = Extension(least_squares(given, lost[None].astype(float), np.ones(len(lost))))
    terms = values, values**2, values * x
    return len(terms) * min(model.p_values(model.add(term), None).item() for term in terms)
