"""Newton's method for a batch of likelihoods, and the three matrix products behind every such fit.

A simulation has one design per fit; a bootstrap has one design for all fits and a row of weights
for each. `Stacked` and `Shared` hide the difference from the models.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..inference.normal import Array, Mask

# Takes coefficients and which fits they belong to; gives the score and the information.
Derivatives = Callable[[Array, np.ndarray | slice], tuple[Array, Array]]

MAX_STEPS = 40
LONGEST_STEP = 4.0


class Stacked:
    """A design for each fit: (fits, variables, n)."""

    def __init__(self, columns: Array) -> None:
        self.columns = columns

    def take(self, fits: np.ndarray | slice) -> "Stacked":
        return Stacked(self.columns[fits])

    def predict(self, coef: Array) -> Array:
        """Xb."""
        return (coef[:, None, :] @ self.columns)[:, 0]

    def score(self, residual: Array) -> Array:
        """X′r."""
        return (self.columns @ residual[..., None])[..., 0]

    def gram(self, weights: Array | None = None) -> Array:
        """X′WX."""
        x = self.columns
        fits, p, _ = x.shape
        if p >= 8:
            return (x if weights is None else x * weights[:, None, :]) @ x.mT
        # For a narrow design, the dot products of one triangle beat a matrix product.
        gram = np.empty((fits, p, p))
        for j in range(p):
            weighted = x[:, j] if weights is None else x[:, j] * weights
            gram[:, j, j:] = gram[:, j:, j] = np.vecdot(weighted[:, None], x[:, j:])
        return gram


class Shared:
    """One design for all fits: (variables, n)."""

    def __init__(self, columns: Array) -> None:
        self.columns = columns
        i, j = np.triu_indices(len(columns))
        self.pair_of = np.zeros((len(columns), len(columns)), int)
        self.pair_of[i, j] = self.pair_of[j, i] = np.arange(len(i))
        small = columns.size * len(columns) < 2e7
        # With every product of two columns at hand, all the X′WX are one matrix product.
        self.pairs = columns[i] * columns[j] if small else None

    def take(self, fits: np.ndarray | slice) -> "Shared":
        return self

    def predict(self, coef: Array) -> Array:
        return coef @ self.columns

    def score(self, residual: Array) -> Array:
        return residual @ self.columns.T

    def gram(self, weights: Array) -> Array:
        if self.pairs is not None:
            return (self.pairs @ weights.T)[self.pair_of].transpose(2, 0, 1)
        p, n = self.columns.shape
        gram = np.zeros((len(weights), p, p))
        for start in range(0, n, 2048):  # in blocks that stay in the processor's cache
            rows = slice(start, start + 2048)
            gram += (self.columns[:, rows] * weights[:, None, rows]) @ self.columns[:, rows].T
        return gram


class Fit(NamedTuple):
    """Coefficients and standard errors, (fits, variables), and the last step of each."""

    coef: Array
    se: Array
    converged: Mask
    step: Array


@np.errstate(all="ignore")
def newton(
    derivatives: Derivatives, start: Array, n: int, watch: int, tolerance: float, bold: bool = False
) -> Fit:
    """Iterate until the last `watch` coefficients move by less than `tolerance`.

    Under separation a coefficient keeps moving while the likelihood stands still, so
    convergence is judged on the step. Coefficients that are not watched may drift, as that
    of a rare category does in a resample; the watched ones still reach their limit.
    A `bold` search takes more and longer steps, to reach a maximum that is very far away.
    """
    coef, se = start.copy(), np.full(start.shape, np.nan)
    moved = np.zeros_like(start)
    ridge = 1e-13 * n * np.eye(start.shape[1])  # keeps a singular fit from stopping the batch
    active = np.arange(len(start))
    for _ in range(MAX_STEPS * (3 if bold else 1)):
        fits = active if len(active) < len(start) else slice(None)  # a slice copies nothing
        score, information = derivatives(coef[fits], fits)
        information += ridge
        step = _solve(information, score)
        length = np.abs(step).max(axis=1, keepdims=True)
        reach = np.abs(coef[fits]).max(axis=1, keepdims=True) if bold else 0
        step *= np.minimum(1, (LONGEST_STEP + reach) / length)
        # Cut short a step that goes back on the last one: the mark of overshooting.
        last = moved[fits]
        overshot = (step * last).sum(axis=1) < -0.5 * (last * last).sum(axis=1)
        step[overshot] *= 0.5
        usable = np.isfinite(step).all(axis=1)
        done = usable & (np.abs(step[:, -watch:]).max(axis=1) < tolerance)
        coef[active[usable]] += step[usable]
        moved[active[usable]] = step[usable]
        se[active[done]] = np.sqrt(np.linalg.inv(information[done]).diagonal(axis1=1, axis2=2))
        active = active[usable & ~done]
        if not len(active):
            break
    identified = (se[:, -watch:] ** 2 * n < 1e11).all(axis=1)  # by the data, not by the ridge
    return Fit(coef, se, identified, moved)


def _solve(information: Array, score: Array) -> Array:
    try:
        return np.linalg.solve(information, score[..., None])[..., 0]
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(information).sign == 0
        information[singular] = np.nan
        return np.linalg.solve(information, score[..., None])[..., 0]
