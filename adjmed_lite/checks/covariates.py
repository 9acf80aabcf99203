"""Is a covariate computed from a mediator or the exposure, or are the terms nearly collinear?"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..errors import quoted
from ..inference.normal import Array, Mask
from ..pipeline.fit import Fitted
from .doubts import Doubt

MOST_COMPARED = 20  # covariates, and mediators, that are compared with each other
FEWEST_FOR_A_RELATION = 30  # in fewer, one could be an accident
EXACT = 1e-3  # the share of a covariate's variance that rounding may leave


def _compared(fit: Fitted) -> list[Any]:
    """The numeric covariates in which to look for an exact relation, if the rows can show one."""
    if fit.n < FEWEST_FOR_A_RELATION:
        return []
    columns = fit.rows.columns
    return [name for name in fit.roles.covariates if not columns[name].is_text][:MOST_COMPARED]


# ──────────────────────────────
# Is a covariate computed from a mediator?

ROWS_FOR_A_RELATION = 200  # an exact relation shows in these as well as in all
INEXACT = 0.02  # a share of a covariate's variance that rounding cannot leave
RARE_ROWS = 8  # on one side of a covariate's mean


def check_derived_covariates(fit: Fitted) -> Iterator[Doubt]:
    columns = fit.rows.columns
    if not (names := _compared(fit)):
        return
    some = slice(None, None, fit.n // ROWS_FOR_A_RELATION + 1)
    covariates = np.array([columns[name].values.to_numpy()[some] for name in names])
    covariates -= covariates.mean(axis=1, keepdims=True)
    covariates = np.nan_to_num(covariates / np.abs(covariates).max(axis=1, keepdims=True))
    # A rare indicator can follow a mediator's order by chance.
    unflagged = np.minimum((covariates > 0).sum(axis=1), (covariates < 0).sum(axis=1)) >= RARE_ROWS
    partners = np.vstack([fit.observed(fit.roles.exposure)[some], covariates])
    for mediator in fit.roles.mediators[:MOST_COMPARED]:
        m = fit.observed(mediator)[some]
        derived = _product_or_square(covariates, m, partners) | _monotone(covariates, m)
        for j in np.flatnonzero(derived & unflagged):
            unflagged[j] = False
            yield Doubt("derived", {"name": names[j], "mediator": mediator}, {"without": names[j]})


def _product_or_square(covariates: Array, m: Array, partners: Array) -> Mask:
    """Which covariates follow from m, its square and its product with a partner, and need m."""
    basis = np.stack(np.broadcast_arrays(1.0, partners, m, partners * m, m * m), axis=1)
    total = (covariates**2).sum(axis=1)

    def unexplained(terms: Array) -> Array:
        gram, cross = terms @ terms.mT + 1e-9 * np.eye(terms.shape[1]), terms @ covariates.T
        return 1 - (np.linalg.solve(gram, cross) * cross).sum(axis=1) / total

    needs_m = (unexplained(basis) < EXACT) & (unexplained(basis[:, :2]) > INEXACT)
    return np.asarray(needs_m.any(axis=0))


def _monotone(covariates: Array, m: Array) -> Mask:
    """Which covariates only rise, or only fall, with m."""
    steps = np.diff(covariates[:, np.argsort(m)])
    return np.asarray((steps >= 0).all(axis=1) | (steps <= 0).all(axis=1))


# ──────────────────────────────
# Is a covariate the exposure times another column, so that α holds at only one value of that?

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
    if not (names := _compared(fit)):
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


# ──────────────────────────────
# Can a path's predictor be all but computed from the other terms?

MOST_INFLATION = 100  # of a path's variance: its standard error is then ten times as large
PARTNER = 0.1  # a term takes part if its weight is this share of the largest


def check_collinearity(fit: Fitted) -> Iterator[Doubt]:
    columns, x = fit.outcome_fit.columns, fit.scaled.exposure_column
    correlation = columns @ columns.T / fit.n
    # The inverse's diagonal holds the variance inflation factors, and its rows the relations.
    relations = np.linalg.inv(correlation)[x:]
    relations[0] = 0  # α's model has no mediators
    relations[0, : x + 1] = np.linalg.inv(correlation[: x + 1, : x + 1])[x]
    inflation = relations[:, x:].diagonal()
    if inflation.max() > MOST_INFLATION:
        weights = np.abs(relations[inflation.argmax(), 1:])
        names = [fit.scaled.names[j] for j in np.flatnonzero(weights > PARTNER * weights.max())]
        yield Doubt("collinear", {"names": quoted(names, 12), "factor": np.sqrt(inflation.max())})
