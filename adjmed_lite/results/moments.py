"""From a result to the three estimates that `biases` corrects with, and their errors."""

import numpy as np

from ..fitting.regression import totals
from ..inference.normal import Array
from .result import Result
from .sensitivity import Moments

TINY = np.finfo(float).tiny  # stands in for an error of 0, whose correlations do not matter


def moments_of(result: Result, k: int) -> Moments:
    """Returns the moments of mediator `k` of a linear analysis."""
    if result.copies:
        return _pooled(result, k)
    return _from_rows(result, k) if result.basis else _from_classical_errors(result, k)


def _from_rows(result: Result, k: int) -> Moments:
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
    lengths = np.linalg.norm(summed, axis=0).clip(min=TINY)
    correlation = (summed / lengths).T @ (summed / lengths)
    np.fill_diagonal(correlation, 1)
    return Moments(
        values=np.array([result.paths.beta[k], log_ratio, log_q]),
        errors=np.array([result.paths.beta_se[k], lengths[1], lengths[2]]),
        correlation=correlation[:3, :3],
        # As in every interval here, α's estimate is taken to be independent of the outcome model.
        with_alpha=np.array([0, 0, correlation[2, 3]]),
    )


def _from_classical_errors(result: Result, k: int) -> Moments:
    """The moments where there are no rows, for normal errors. q is unknown, so r must stay 1."""
    assert result.residual_df is not None
    se, root_df = result.paths.beta_se[k], np.sqrt(result.residual_df)
    values = np.array([result.paths.beta[k], np.log(se * root_df), 0])
    return Moments(values, np.array([se, 1 / root_df, 0]), np.eye(3), np.zeros(3))


def _pooled(result: Result, k: int) -> Moments:
    """Rubin's rules: the copies' mean covariance, and (1 + 1/m) times that between them."""
    copies = [moments_of(copy, k) for copy in result.copies]
    values = np.array([copy.values for copy in copies])
    alphas, alpha_errors = np.array([copy.paths for copy in result.copies])[:, :2, k].T
    between = (1 + 1 / len(copies)) * np.cov(values.T, alphas)
    within = [copy.correlation * np.outer(copy.errors, copy.errors) for copy in copies]
    covariance = np.mean(within, axis=0) + between[:3, :3]
    errors = np.sqrt(covariance.diagonal().clip(min=TINY))
    q_with_alpha = between[2, 3] + np.mean(
        alpha_errors * [copy.with_alpha[2] * copy.errors[2] for copy in copies]
    )
    return Moments(
        values=values.mean(axis=0),
        errors=errors,
        correlation=covariance / errors / errors[:, None],
        with_alpha=np.array([0, 0, q_with_alpha / errors[2] / result.paths.alpha_se[k]]),
    )
