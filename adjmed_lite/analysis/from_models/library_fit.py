"""One description of a fit, whichever library made it, and what CR2 would make of its errors."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...fitting import sandwich
from ...fitting.regression import Regression
from ...inference.normal import Array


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


class PanelErrors(NamedTuple):
    """Newey–West errors for a panel. They allow for rows that are at most `lags` apart."""

    lags: int
    is_sorted: bool  # statsmodels takes each run of one label for a unit of its own


@dataclass(frozen=True, kw_only=True)
class LibraryFit:
    """A user's fit. What its library does not keep is None, or empty."""

    role: str  # "mediator" or "outcome"
    kind: str  # what the notes call it
    is_tested: bool = True  # it is of a kind that `supported` lists
    model: str | None  # the package's own name for such a model, if it has one
    scale: str  # what a slope moves: "identity", "log", "log time", a link's name, or "unknown"
    is_reversed: bool = False  # the link falls as the mean rises

    response: str
    categories: tuple[str, ...] = ()  # in order; of a binomial fit, the first is modelled
    failures: str | None = None  # the second column of a binomial fit to counts of successes

    names: list[str]  # of the coefficients
    is_named: bool = True  # False for a fit to bare arrays, whose names statsmodels makes up
    coef: Array
    cov: Array
    lone_se: Array | None = None  # set where the fit has errors, but not the `cov` behind them
    cr2_df: dict[str, float] = field(default_factory=dict)  # by term, of a fit that `mediate` made
    errors: str = "model-based"
    other_parts: dict[str, str] = field(default_factory=dict)  # term → what else it acts on
    has_split_terms: bool = False  # no one coefficient is the effect of a term in `other_parts`
    random_slopes: frozenset[str] = frozenset()

    n: int
    row_labels: pd.Index | None = None
    groups: int | None
    group_of_row: np.ndarray | None = None  # numbered from 0, where least squares can stand in
    has_unused_groups: bool = False  # its model was given groups, which its errors ignore
    panel: PanelErrors | None = None
    has_plain_sandwich: bool = False  # its errors are cluster-robust, as its library makes them
    working_model: WorkingModel | None = None  # of that sandwich, if the fit keeps its rows
    is_weighted: bool = False
    events: int | None = None  # only where it matters to αβ whether the outcome is rare
    design: Array | None = None
    columns: dict[str, Array] = field(default_factory=dict)  # the response and terms, by name

    converged: bool = True
    penalised: bool = False
    has_intercept: bool = True  # or needs none
    overdispersion: float | None = None  # set if counts vary more than the errors assume

    @property
    def is_curved(self) -> bool:
        return self.scale not in ("identity", "unknown")

    @property
    def models_first_category(self) -> bool:
        return bool(self.categories) and self.scale != "ordinal"

    @property
    def residual_df(self) -> int:
        return self.n - len(self.names)


# ──────────────────────────────
# What CR2 would make of a fit's cluster-robust standard errors.

ZERO_SINGULAR_VALUE = 1e-10  # among columns of length 1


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
