"""The uncertainty of natural effects, as random draws of the direct and the indirect one."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import chdtri

from ..inference.normal import Array
from .compared_exposures import Change
from .counterfactuals import LINKS, Counterfactuals, Effects

if TYPE_CHECKING:
    from .result import Result

MOST_ROWS = 500  # over which each draw is averaged; more are merged into this many
BATCH = 250  # draws at a time


def of_effects(
    result: "Result", effects: Effects, cov: Array, count: int, rng: np.random.Generator
) -> Array:
    """Draws around the regression method's estimates, from their large-sample distribution."""
    df = None
    if result.df:
        indirect_df = min(np.min(result.df[0]), np.min(result.df[1]))
        df = np.array([result.effect_df.get("direct", indirect_df), indirect_df])
    return _draw(effects.estimate, cov, df, count, rng)


def of_coefficients(
    result: "Result",
    change: Change,
    count: int,
    rng: np.random.Generator,
    rows: Counterfactuals | None = None,
) -> tuple[Array, Array]:
    """The shift method's effects at the estimates, and at draws of the coefficients.

    Each row keeps its covariates and its mediators' residuals, so with linear predictor η,
    direct path γ and inverse link h, μ(a, b) is the mean of h(η + γ(a − X) + Σαβ·(b − X)).
    """
    assert result.coefficients is not None
    if result.robust:
        rows = rows or Counterfactuals(result, change)
        alphas, coefs, averaging = _together(rows, count, rng)
    else:  # given the exposure and the mediators, the outcome's errors are independent of α's
        alpha, alpha_cov, outcome, outcome_cov = result.coefficients
        alpha_df, beta_df = _path_df(result)
        alphas = _draw(alpha, alpha_cov, alpha_df, count, rng)
        coefs, averaging = _draw(outcome, outcome_cov, beta_df, count, rng), np.zeros(2)
    alphas = np.vstack([result.coefficients.alpha, alphas])
    coefs = np.vstack([result.coefficients.outcome, coefs])
    x = coefs.shape[1] - alphas.shape[1] - 1  # the exposure's place; the mediators follow it
    direct, through = coefs[:, x], np.vecdot(alphas, coefs[:, x + 1 :])  # γ and Σαβ
    if result.model == "linear":
        effects = np.column_stack([direct, through]) * (change.high - change.low)
        return effects[0], effects[1:]

    assert rows is not None
    link, mean = LINKS[rows.model][0], rows.basis.exposure_mean
    columns = rows.shifted(mean, mean) * rows.sd[:, None]  # centred, in the data's units
    # The mediators were moved there by the estimated α, and a draw moves them by its own.
    columns[x] = rows.columns[x] * rows.sd[x]
    redrawn = np.vecdot(alphas[0] - alphas, coefs[:, x + 1 :])
    slopes = np.column_stack([coefs[:, :x], redrawn, coefs[:, x + 1 :]])

    def risks(some: slice, columns: Array, shares: Array) -> Array:
        eta, means = slopes[some] @ columns, []
        for a, b in np.array(rows.settings) - mean:
            means.append(link(eta + (direct[some] * a + through[some] * b)[:, None]) @ shares)
        return np.diff(means, axis=0).T

    merged = _merged(columns, rows.shares, slopes[0] @ columns)
    drawn = [risks(slice(start, start + BATCH), *merged) for start in range(1, count + 1, BATCH)]
    return risks(slice(1), columns, rows.shares)[0], np.vstack(drawn) + averaging


def _path_df(result: "Result") -> tuple[Any, Any]:
    """The degrees of freedom of the α's and of the outcome's coefficients; None for the normal."""
    if not result.df:
        return None, None
    return np.min(result.df[0]), min(np.min(result.df[1]), result.effect_df.get("direct", np.inf))


def _together(rows: Counterfactuals, count: int, rng: np.random.Generator) -> list[Array]:
    """Draws of the α's, of the outcome's coefficients, and of the error in averaging over rows.

    With clusters, weights or unequal variances, the same rows pull on all three.
    """
    assert rows.result.coefficients is not None
    alpha, _, outcome, _ = rows.result.coefficients
    cov = rows.covariance(np.hstack([rows.on_coefficients(), rows.by_shift().averaging]))
    df = None
    if rows.result.df:
        df = np.repeat(_path_df(rows.result), [len(alpha), len(outcome) + 2])
    drawn = _draw(np.r_[alpha, outcome, 0, 0], cov, df, count, rng)
    return np.hsplit(drawn, [len(alpha), len(alpha) + len(outcome)])


def _draw(mean: Array, cov: Array, df: Any, count: int, rng: np.random.Generator) -> Array:
    """Normal draws, or Student's. Through the correlations, since the units may differ wildly.

    Given a `df` for each, a draw takes the same quantile of every variance's distribution.
    """
    sd = np.sqrt(cov.diagonal().clip(1e-300))
    values, vectors = np.linalg.eigh(cov / sd / sd[:, None])
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    errors = rng.standard_normal((count, len(mean))) @ root * sd
    if np.ndim(df):
        distinct, which = np.unique(df, return_inverse=True)
        errors *= np.sqrt(distinct / chdtri(distinct, rng.random((count, 1))))[:, which]
    elif df is not None:
        errors *= np.sqrt(df / rng.chisquare(df, (count, 1)))
    return mean + errors


def _merged(rows: Array, weights: Array, risk: Array) -> tuple[Array, Array]:
    """At most `MOST_ROWS` rows, each the weighted mean of rows that have nearly the same risk."""
    if len(weights) <= MOST_ROWS:
        return rows, weights
    group = np.argsort(np.argsort(risk)) * MOST_ROWS // len(weights)
    totals = np.bincount(group, weights).astype(float)
    return np.array([np.bincount(group, row * weights) / totals for row in rows]), totals
