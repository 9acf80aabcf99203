"""Standard errors that need neither equal variances nor, given clusters, independent rows.

Each row or cluster has a score: its pull on the likelihood. The covariance of the estimates is
the cross-product of the scores, between two inverse information matrices. A fit leans toward
its own data, so the scores come out too small, and the methods differ in how they mend that.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..inference.normal import Array
from .regression import Regression, totals

FITTED_EXACTLY = 1e-9  # a leverage this near 1 leaves no residual, and so nothing to enlarge
VISIBLE = 0.95  # the least share of a variance that must show in the residuals
BLOCK = 2_000_000  # numbers in the matrices that are decomposed at a time


class Covariance(NamedTuple):
    """`matrices` is (responses, terms, terms). `across` is that of the responses' last slopes.

    `df` holds the degrees of freedom of the last few coefficients, if they have their own.
    """

    matrices: Array
    across: Array
    df: Array | None = None


def _covariance(fit: Regression, scores: Iterable[Array], df: Array | None = None) -> Covariance:
    matrices, last = [], []
    for score in scores:
        matrices.append(fit.root @ (score.T @ score) @ fit.root.T)
        last.append(score @ fit.root[-1])
    influence = np.array(last)
    return Covariance(np.array(matrices), influence @ influence.T, df)


def plain(fit: Regression, clusters: np.ndarray | None) -> Covariance:
    """With no correction: HC0, or for a Cox model that of Lin and Wei."""
    return _covariance(fit, (fit.scores(k, clusters) for k in range(len(fit.residuals))))


def leverage(fit: Regression) -> Array:
    """The diagonal of the hat matrix."""
    return np.vecdot(fit.whitened, fit.whitened) * fit.information


def hc3(fit: Regression) -> Covariance:
    """Each row's score is divided by 1 − its leverage."""
    room = 1 - leverage(fit)
    room[room < FITTED_EXACTLY] = np.inf  # a category of one row: of no use to other terms
    scores = (fit.scores(k, None) / room[:, None] for k in range(len(fit.residuals)))
    return _covariance(fit, scores)


def hc1(fit: Regression, clusters: np.ndarray) -> Covariance:
    """With G clusters, n rows and k terms, the covariance grows by G/(G − 1) · (n − 1)/(n − k)."""
    (k, n), count = fit.columns.shape, clusters.max() + 1
    factor = count / (count - 1) * (n - 1) / (n - k)
    matrices, across, _ = plain(fit, clusters)
    return Covariance(matrices * factor, across * factor)


def cr2(fit: Regression, clusters: np.ndarray, watched: int) -> Covariance:
    """Bell and McCaffrey's (2002) errors, with Satterthwaite's degrees of freedom.

    Each cluster's score is multiplied by (I − A)^(−1/2), where A is its share of the
    information. For a coefficient's row r of the root, put b = (I − A)^(−1/2) r and w = A b.
    Its variance is then a quadratic form in the matrix B = diag(b′w) − [w_g′w_h], and has
    about (tr B)² / tr(B²) degrees of freedom. Both traces are sums over the clusters.

    Returns
    -------
    The covariances, with the degrees of freedom of the last `watched` coefficients. They are
    NaN for one that rests on a single cluster, whose residuals then hide its error.
    """
    leverages = fit.leverages(clusters)
    scores = np.stack([fit.scores(k, clusters) for k in range(len(fit.residuals))], axis=-1)
    count, p, _ = leverages.shape
    trace, trace_of_square, w_by_w = np.zeros(watched), np.zeros(watched), np.zeros((watched, p, p))
    size = max(1, BLOCK // p**2)
    for block in (slice(start, start + size) for start in range(0, count, size)):
        enlarge = _inverse_root(np.eye(p) - leverages[block])
        scores[block] = enlarge @ scores[block]
        b = enlarge @ fit.root[-watched:].T
        w = leverages[block] @ b
        b_w, w_w = (b * w).sum(axis=1), (w * w).sum(axis=1)
        trace += (b_w - w_w).sum(axis=0)
        trace_of_square += (b_w**2 - 2 * b_w * w_w).sum(axis=0)
        w_by_w += w.T @ w.T.mT
    trace_of_square += (w_by_w**2).sum(axis=(1, 2))
    with np.errstate(divide="ignore", invalid="ignore"):  # where the variance itself is 0
        df = trace**2 / trace_of_square
    # tr B is the variance that the residuals can show, and r′r the whole of it.
    df[trace < VISIBLE * (fit.root[-watched:] ** 2).sum(axis=1)] = np.nan
    return _covariance(fit, np.moveaxis(scores, -1, 0), df)


def pulls(fit: Regression, clusters: np.ndarray | None, method: str) -> Array:
    """How far a unit of each row's residual moves each coefficient, as (rows, terms).

    The rows are enlarged as `method` does: "HC0", "HC3", or with clusters "HC1" or "CR2". Times
    the residuals and summed within clusters, their cross-product is that method's covariance.
    With two models' side by side, it is their joint covariance.
    """
    (k, n), rows = fit.columns.shape, fit.whitened
    if method == "HC3":
        room = 1 - leverage(fit)
        rows = rows / np.where(room < FITTED_EXACTLY, np.inf, room)[:, None]
    elif method == "HC1" and clusters is not None:
        count = clusters.max() + 1
        rows = rows * np.sqrt(count / (count - 1) * (n - 1) / (n - k))
    elif method == "CR2" and clusters is not None:
        shares = [totals(rows, column * fit.information, clusters) for column in rows.T]
        enlarge, rows = _inverse_root(np.eye(k) - np.stack(shares, axis=1)), rows.copy()
        size = max(1, BLOCK // k**2)
        for block in (slice(start, start + size) for start in range(0, n, size)):
            rows[block] = (rows[block, None] @ enlarge[clusters[block]])[:, 0]
    return rows @ fit.root.T


def _inverse_root(matrices: Array) -> Array:
    """Each symmetric matrix to the power −1/2, leaving out directions whose eigenvalue is 0."""
    values, vectors = np.linalg.eigh(matrices)
    values[values < FITTED_EXACTLY] = np.inf
    return (vectors / np.sqrt(values)[:, None, :]) @ vectors.mT
