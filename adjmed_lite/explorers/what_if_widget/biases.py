"""What a linear model's β becomes under a hidden confounder, or a mediator measured with error.

Take out of the mediator and the outcome all that the model's other terms explain. Let b be the
fitted slope, R the ratio of the outcome's residual SD to that of the mediator, and q the ratio of
the mediator's whole variance to its residual variance.

Error. The reliability r is the share of the *whole* variance that is real. The noise, 1 − r of
it, all stays in the residual, of which only λ = 1 − (1 − r)q is real. Without it the slope would
be b/λ, and the ratio R* = √((R² − b²(1 − λ)/λ) / λ).

Confounding. If the two errors have correlation ρ, then β = b/λ − R*·ρ/√(1 − ρ²). With λ = 1 this
is the sensitivity analysis of Imai, Keele and Yamamoto (2010).

Neither changes α. R and q are estimates too, so the standard errors are by the delta method.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...analysis.result import Result
from ...fitting.regression import totals
from ...inference.normal import Array

# The correction divides by λ. The delta method serves only while λ lies this many of its standard
# errors above the least that the data allow.
MARGIN = 4


@dataclass(frozen=True)
class Moments:
    """`values` holds b, ln R and ln q, with these `errors` and this `correlation` matrix.

    `with_alpha` is the correlation of each with the estimate of α. Every method broadcasts over
    `rho` and `reliability`.
    """

    values: Array
    errors: Array
    correlation: Array
    with_alpha: Array

    def beta(self, rho: float, reliability: float) -> tuple[float, float, float]:
        """Returns the corrected β, its standard error, and its correlation with α's estimate."""

        def corrected(b: Any, log_ratio: Any, log_q: Any) -> Any:
            real = _real_share(reliability, log_q)
            ratio = np.sqrt((np.exp(2 * log_ratio) - b * b * (1 - real) / real) / real)
            return b / real - ratio * rho / np.sqrt(1 - rho**2)

        beta, se, gradient = self._delta(corrected)
        return float(beta), float(se), float(gradient @ self.with_alpha / se)

    def t_beta(self, rho: Any, reliability: Any) -> Array:
        """The statistic that tests whether the corrected β is 0.

        That holds just when the *recorded* mediator's error has correlation ρ√λ with the
        outcome's. Testing this needs no division by λ, and with ρ = 0 it is the usual test:
        noise flattens a slope, but cannot make one.
        """

        def excess(b: Any, log_ratio: Any, log_q: Any) -> Any:
            recorded = rho * np.sqrt(_real_share(reliability, log_q))
            return b - np.exp(log_ratio) * recorded / np.sqrt(1 - recorded**2)

        value, se, _ = self._delta(excess)
        return value / se

    @property
    def partial_correlation(self) -> float:
        """That of the recorded mediator and the outcome, given the other terms."""
        b, log_ratio, _ = self.values
        return float(b / np.hypot(b, np.exp(log_ratio)))

    def erasing_correlation(self, reliability: float) -> float:
        """The ρ at which the corrected β is 0."""
        return float(self.partial_correlation / np.sqrt(_real_share(reliability, self.values[2])))

    @property
    def lowest_reliability(self) -> float:
        """The share of the mediator that the other columns explain, which noise could not be."""
        return float(1 - (1 - self.partial_correlation**2) / np.exp(self.values[2]))

    @property
    def lowest_usable(self) -> float:
        """The reliability at which λ is `MARGIN` standard errors above its least."""
        return 1 - (1 - self.lowest_reliability) / (1 + MARGIN * float(self.errors[2]))

    def _delta(self, function: Callable[..., Any]) -> tuple[Array, Array, Array]:
        """A function's value, its standard error, and its gradient in standard errors.

        A tiny imaginary step gives each derivative to full precision: f′(x) = Im f(x + ih) / h.
        """
        tiny = 2.0**-40
        stepped = self.values + 1j * tiny * np.diag(self.errors)
        gradient = np.stack([function(*values).imag / tiny for values in stepped], axis=-1)
        variance = np.sum(gradient @ self.correlation * gradient, axis=-1)
        return function(*self.values), np.sqrt(variance), gradient


def _real_share(reliability: Any, log_q: Any) -> Any:
    """λ: the share of the mediator's residual variance that is not noise."""
    return 1 - (1 - reliability) * np.exp(log_q)


def from_rows(result: Result, k: int) -> Moments:
    """The moments of mediator `k`, with errors from each row's or cluster's influence on them.

    Those hold for skewed data, unequal variances, weights and clusters. b keeps the result's own.
    """
    assert result.basis is not None and result.residual_df is not None
    scaled = result.basis.scaled
    columns = scaled.sample.columns  # standardised: intercept, covariates, exposure, mediators
    weights = np.ones(result.n) if scaled.weights is None else scaled.weights
    terms, d = np.arange(len(columns)), len(result.roles.mediators)
    exposure, mediator = terms[-d - 1], terms[k - d]
    products = columns * weights @ columns.T

    def residuals(values: Array, on: np.ndarray) -> Array:
        slopes = np.zeros(len(columns))
        slopes[on] = np.linalg.solve(products[np.ix_(on, on)], (columns @ (weights * values))[on])
        return values - slopes @ columns

    def squares(values: Array) -> tuple[float, Array]:
        """The log of the sum of squares, and each row's share of it."""
        each = weights * values**2
        return np.log(each.sum()), each / each.sum()

    y_errors = residuals(scaled.sample.outcome, terms)
    m_errors = residuals(columns[mediator], terms[terms != mediator])
    (log_y, share_y), (log_m, share_m) = squares(y_errors), squares(m_errors)
    log_whole, share_whole = squares(residuals(columns[mediator], terms[:1]))
    mediator_sds, outcome_sd = scaled.sd[-d - 1 : -1], scaled.sd[-1]
    log_ratio = (log_y - log_m) / 2 + np.log(outcome_sd / mediator_sds[k])
    log_q = log_whole - log_m + np.log((result.residual_df + 1) / (result.n - 1))

    # Each row's influence on b, ln R, ln q and α. For b and α, its scale does not matter.
    partialled = residuals(columns[exposure], terms[:exposure])
    influence = [
        weights * m_errors * y_errors,
        (share_y - share_m) / 2,
        share_whole - share_m,
        weights * partialled * residuals(columns[mediator], terms[:-d]),
    ]
    summed = totals(np.column_stack(influence), np.ones(result.n), result.basis.clusters)
    lengths = np.linalg.norm(summed, axis=0).clip(min=np.finfo(float).tiny)
    correlation = (summed / lengths).T @ (summed / lengths)
    np.fill_diagonal(correlation, 1)
    return Moments(
        values=np.array([result.paths.beta[k], log_ratio, log_q]),
        errors=np.array([result.paths.beta_se[k], lengths[1], lengths[2]]),
        correlation=correlation[:3, :3],
        # As in every interval here, α's estimate is taken to be independent of the outcome model.
        with_alpha=np.array([0, 0, correlation[2, 3]]),
    )


def from_classical_errors(result: Result, k: int) -> Moments:
    """The moments where there are no rows, for normal errors. q is unknown, so r must stay 1."""
    assert result.residual_df is not None
    se, root_df = result.paths.beta_se[k], np.sqrt(result.residual_df)
    values = np.array([result.paths.beta[k], np.log(se * root_df), 0])
    return Moments(values, np.array([se, 1 / root_df, 0]), np.eye(3), np.zeros(3))
