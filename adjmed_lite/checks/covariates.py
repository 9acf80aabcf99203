"""Is a covariate the exposure times another column, so that α holds at only one value of that?"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..inference.normal import Array
from ..pipeline.fit import Fitted
from .derived_covariates import EXACT, FEWEST_FOR_A_RELATION, MOST_COMPARED
from .doubts import Doubt

ROWS_FOR_A_PRODUCT = 1000  # an exact relation shows in these as well as in all
NEAR_MEAN = 0.25  # standard deviations, within which the effect is as good as the average one
NO_PRODUCT = 1e-3  # a standardised coefficient below this is rounding


class Product(NamedTuple):
    """The covariate `name` is the exposure times `moderator`, whose `values` these are.

    It drops out of α where the moderator is `at` standard deviations from its mean.
    """

    name: Any
    moderator: Any
    values: Array
    at: float


def check_product_covariates(fit: Fitted) -> Iterator[Doubt]:
    for name, moderator, values, at in products(fit):
        if abs(at) > NEAR_MEAN:
            # To a hundredth of its spread, so that a rounded product still shows its 0.
            digits = 2 - int(np.ceil(np.log10(values.std())))
            value = round(values.mean() + at * values.std(), digits) + 0.0
            inside = values.min() <= value <= values.max()
            facts = {"name": name, "x": fit.roles.exposure, "moderator": moderator, "at": value}
            facts["where"] = "far from its mean" if inside else "outside the data"
            facts["mean"] = values.mean()
            remedy = {"centre": (name, moderator)} if moderator in fit.data else {}
            yield Doubt("product", facts, remedy)
            return


def products(fit: Fitted) -> Iterator[Product]:
    """The covariates that are the exposure times some column, or its square."""
    columns = fit.rows.columns
    names = [n for n in fit.roles.covariates if not columns[n].is_text][:MOST_COMPARED]
    if not names or fit.n < FEWEST_FOR_A_RELATION:
        return
    some = slice(None, None, fit.n // ROWS_FOR_A_PRODUCT + 1)
    x = fit.observed(fit.roles.exposure)[some]
    covariates = np.array([fit.observed(name)[some] for name in names])
    spread = np.where(np.ptp(covariates, axis=1) > 0, covariates.var(axis=1), np.nan)
    for moderator, values in _moderators(fit):
        w = (values[some] - values.mean()) / values.std()
        if not np.isfinite(w).all():
            continue
        basis = np.column_stack([np.ones(len(x)), x, w, x * w])
        coef, _, rank, _ = np.linalg.lstsq(basis, covariates.T)
        # For a square, x and w are one column, and lstsq shares their slope equally.
        if rank < (3 if moderator == fit.roles.exposure else 4):
            continue
        _, of_x, _, of_product = coef
        unexplained = (covariates - (basis @ coef).T).var(axis=1) / spread
        for j in np.flatnonzero((unexplained < EXACT) & (np.abs(of_product) > NO_PRODUCT)):
            if names[j] != moderator:
                yield Product(names[j], moderator, values, -of_x[j] / of_product[j])


def _moderators(fit: Fitted) -> Iterator[tuple[Any, Array]]:
    """The covariates, each category of a factor, the exposure, and the unused numeric columns."""
    for name in fit.roles.covariates[:MOST_COMPARED]:
        column = fit.rows.columns[name]
        if not column.is_text or column.variety == 2:
            yield name, column.numbers
            continue
        for level in column.levels[:MOST_COMPARED]:
            yield f"{name}[{column.called(level)}]", (column.values == level).to_numpy(float)
    if not fit.design.arms:
        yield fit.roles.exposure, fit.exposure.numbers
    kinds = fit.data.dtypes[~fit.data.columns.duplicated(keep=False)]
    unused = [n for n, kind in kinds.items() if kind.kind in "fiu" and n not in fit.rows.before]
    for name in unused[:MOST_COMPARED]:
        values = fit.data[name].to_numpy(float, na_value=np.nan)[fit.rows.kept]
        if np.isfinite(values).all() and np.ptp(values) > 0:
            yield name, values
