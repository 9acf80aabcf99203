"""One data set's fitted regressions, in the terms that every model shares."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csc_array

from ..inference.normal import Array
from . import binary

BLOCK = 4096  # rows that are factored at a time, which keeps them in the processor's cache


@dataclass(frozen=True)
class Regression:
    """One or more responses, fitted on the same columns.

    Attributes
    ----------
    columns : (terms, rows), with the intercept first.
    coef : (responses, terms).
    root : a square root of the inverse information, which is `root @ root.T`.
    residuals : (responses, rows). The slope of each row's log likelihood in its linear
        predictor: for least squares, the residual times the row's weight.
    information : (rows). How fast that slope falls: for least squares, the row's weight.
    """

    columns: Array
    coef: Array
    root: Array
    residuals: Array
    information: Array

    @cached_property
    def whitened(self) -> Array:
        """The rows, in coordinates in which the information is the identity matrix."""
        return self.columns.T @ self.root

    @cached_property
    def inverse_gram(self) -> Array:
        """The inverse of the columns' cross-products, weighted by each row's information."""
        return self.root @ self.root.T

    def scores(self, response: int, clusters: np.ndarray | None) -> Array:
        """Each row's, or each cluster's, whitened slope of the log likelihood."""
        return totals(self.whitened, self.residuals[response], clusters)

    def leverages(self, clusters: np.ndarray) -> Array:
        """Each cluster's share of the whitened information. They sum to the identity matrix."""
        small = clusters.astype(np.min_scalar_type(clusters.max()))  # 16 bits sort much faster
        members = np.split(np.argsort(small, kind="stable"), np.bincount(clusters).cumsum()[:-1])
        shares = np.empty((len(members), self.root.shape[1], self.root.shape[1]))
        for share, rows in zip(shares, members, strict=True):
            x = self.whitened.take(rows, axis=0)
            np.matmul(x.T * self.information[rows], x, out=share)
        return shares


def totals(rows: Array, weights: Array, clusters: np.ndarray | None) -> Array:
    """Weigh each of (rows, columns), and sum within clusters, which are numbered from 0."""
    if clusters is None:
        return rows * weights[:, None]
    membership = csc_array((weights, clusters, np.arange(len(clusters) + 1)))
    return membership @ rows


def _triangle(columns: Array, responses: Array, weights: Array) -> Array:
    """R of the QR decomposition of the weighted table. Cross-products would lose more digits."""
    width = len(columns) + len(responses)
    triangle, size = np.empty((0, width)), max(BLOCK, 4 * width)
    for start in range(0, len(weights), size):
        rows = slice(start, start + size)
        block = np.vstack([columns[:, rows], responses[:, rows]]) * np.sqrt(weights[rows])
        triangle = np.asarray(np.linalg.qr(np.hstack([triangle.T, block]).T, mode="r"))
    return triangle


def least_squares(columns: Array, responses: Array, weights: Array) -> Regression:
    """Weighted least squares of each response, (responses, rows), on the same columns."""
    p, triangle = len(columns), _triangle(columns, responses, weights)
    root = solve_triangular(triangle[:p, :p], np.eye(p))
    coef = solve_triangular(triangle[:p, :p], triangle[:p, p:]).T
    residuals = -coef @ columns
    residuals += responses
    residuals *= weights
    return Regression(columns, coef, root, residuals, weights)


def binary_at(model: str, columns: Array, y: Array, weights: Array, coef: Array) -> Regression:
    """The logistic or probit regression whose maximum is at `coef`."""
    residuals, information = binary.LINKS[model]((coef @ columns).clip(-300, 300), y)
    information = information * weights
    root = solve_triangular(_triangle(columns, columns[:0], information), np.eye(len(columns)))
    return Regression(columns, coef[None], root, (residuals * weights)[None], information)
