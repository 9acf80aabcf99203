"""Is a covariate computed from a mediator?"""

from collections.abc import Iterator

import numpy as np

from ..inference.normal import Array, Mask
from ..pipeline.fit import Fitted
from .doubts import Doubt

MOST_COMPARED = 20  # covariates, and mediators, that are compared with each other
ROWS_FOR_A_RELATION = 200  # an exact relation shows in these as well as in all
FEWEST_FOR_A_RELATION = 30  # in fewer, one could be an accident
EXACT = 1e-3  # the share of a covariate's variance that rounding may leave
INEXACT = 0.02  # and a share that it cannot
RARE_ROWS = 8  # rows


def check_derived_covariates(fit: Fitted) -> Iterator[Doubt]:
    columns = fit.rows.columns
    names = [name for name in fit.roles.covariates if not columns[name].is_text][:MOST_COMPARED]
    if not names or fit.n < FEWEST_FOR_A_RELATION:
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
