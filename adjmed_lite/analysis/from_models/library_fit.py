"""What CR2 would make of a fit's cluster-robust standard errors."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...fitting import sandwich
from ...fitting.regression import Regression
from ...inference.normal import Array

ZERO_SINGULAR_VALUE = 1e-10  # among columns of length 1


@dataclass(frozen=True, kw_only=True)
class WorkingModel:
    """A fit as a weighted least squares of independent rows.

    That is exact for least squares and for a GLM. For other fits it is a stand-in with the same
    columns and clusters, on which the shortfall of plain errors mostly depends.
    """

    terms: dict[str, Array]
    residuals: Array  # these two are as in `Regression`
    information: Array
    clusters: np.ndarray  # numbered from 0
    correction: str  # of the fit's own errors: "none", "HC1", "jackknife", or "leverage" like CR2's

    @property
    def is_usable(self) -> bool:
        """False if the fit has strayed to means that its family does not allow."""
        return bool(np.isfinite(self.residuals).all() and (self.information >= 0).all())


class Comparison(NamedTuple):
    """For each path: CR2's standard error over the fit's own, and CR2's degrees of freedom.

    `rests_on_one` marks a path that could not be estimated without one particular cluster.
    """

    se_ratio: Array
    df: Array
    rests_on_one: np.ndarray


class _Whitened(Regression):
    """Its columns are whitened already, so each row of `root` can be any path."""

    @cached_property
    def whitened(self) -> Array:
        return self.columns.T


def compare_with_cr2(model: WorkingModel, paths: list[dict[str, float]], se: Array) -> Comparison:
    """Each path is given as the weights of its terms. `se` are the fit's own errors of them."""
    weights = np.array([[path.get(term, 0) for term in model.terms] for path in paths])
    fit, clusters = _whiten(model, weights), model.clusters
    better = sandwich.cr2(fit, clusters, watched=len(paths))
    assert better.df is not None
    if model.correction == "leverage":
        own = better.matrices[0].diagonal()
    elif model.correction == "jackknife":  # of least squares, for which the working model is exact
        own = se**2
    elif model.correction == "HC1":
        own = sandwich.hc1(fit, clusters).matrices[0].diagonal()
    else:
        own = sandwich.plain(fit, clusters).matrices[0].diagonal()
    with np.errstate(divide="ignore", invalid="ignore"):  # where one cluster decides a path
        se_ratio = np.sqrt(better.matrices[0].diagonal() / own)
    return Comparison(se_ratio, better.df, np.isnan(better.df))


def _whiten(model: WorkingModel, weights: Array) -> Regression:
    """Change to coordinates in which the information is the identity, less any redundant ones."""
    design = np.column_stack(list(model.terms.values()))
    weighted = design * np.sqrt(model.information)[:, None]
    lengths = np.maximum(np.linalg.norm(weighted, axis=0), 1e-300)  # a column may be all zero
    triangle = np.linalg.qr(weighted / lengths, mode="r")
    _, singular_values, directions = np.linalg.svd(triangle, full_matrices=False)
    kept = singular_values > ZERO_SINGULAR_VALUE
    root = directions[kept].T / singular_values[kept] / lengths[:, None]
    return _Whitened(
        columns=(design @ root).T,
        coef=np.empty((1, 0)),  # a sandwich does not use them
        root=weights @ root,
        residuals=model.residuals[None],
        information=model.information,
    )
