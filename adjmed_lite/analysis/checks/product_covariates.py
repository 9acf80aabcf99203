"""Is a covariate the exposure times another column, so that α holds at only one value of that?"""

from collections.abc import Iterator

import numpy as np

from ..doubts import Doubt
from ..fitted import Fitted
from .derived_covariates import ENOUGH_ROWS, EXACT, FEWEST_ROWS, MOST_COLUMNS

NEAR_MEAN = 0.25  # standard deviations, within which the effect is as good as the average one


def check(fit: Fitted) -> Iterator[Doubt]:
    columns, roles = fit.rows.columns, fit.roles
    names = [n for n in roles.covariates if not columns[n].is_text or len(columns[n].levels) == 2]
    if not names or fit.n < FEWEST_ROWS:
        return
    some = slice(None, None, fit.n // (5 * ENOUGH_ROWS) + 1)
    names, x = names[:MOST_COLUMNS], fit.observed(roles.exposure)[some]
    covariates = np.array([fit.observed(name)[some] for name in names])
    for moderator, w in zip([*names, roles.exposure], [*covariates, x], strict=True):
        basis = np.column_stack([np.ones(len(x)), x, w, x * w])
        coef = np.linalg.lstsq(basis, covariates.T)[0]
        unexplained = (covariates - (basis @ coef).T).var(axis=1) / covariates.var(axis=1)
        # The product drops out of α where its slope in x is 0. For a square, lstsq shares
        # the slope equally between x and w, and so this holds too.
        at = -coef[1] / coef[3]
        for j in np.flatnonzero((unexplained < EXACT) & (np.abs(coef[3]) > 1e-3)):
            if names[j] != moderator and abs(at[j]) > NEAR_MEAN:
                yield _doubt(fit, names[j], moderator, at[j])
                return


def _doubt(fit: Fitted, name: object, moderator: object, standard_value: float) -> Doubt:
    values = fit.rows.columns[moderator].numbers
    # To a hundredth of its spread, so that a rounded product still shows its 0.
    digits = 2 - int(np.ceil(np.log10(values.std())))
    at = round(values.mean() + standard_value * values.std(), digits) + 0.0
    where = "outside the data" if not values.min() <= at <= values.max() else "far from its mean"
    facts = {"name": name, "x": fit.roles.exposure, "moderator": moderator}
    facts |= {"at": at, "where": where, "mean": values.mean()}
    return Doubt("product", facts, {"centre": (name, moderator)})
