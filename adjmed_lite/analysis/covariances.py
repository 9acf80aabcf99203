"""The linear analysis from a covariance or correlation matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, check_count, check_level
from ..inference.methods import resolve_threshold
from ..inference.normal import Array
from .checks import few_rows
from .effects import decompose
from .options import check_switch
from .result import Result
from .roles import Roles, as_tuple
from .unfittable import check_rank

MATRIX_ADVICE = (
    "This table looks like a covariance or correlation matrix, not like rows of data. "
    "Analyse it with from_covariance(table, n, exposure, mediators, outcome)."
)
STANDARDISED = (
    "The matrix holds correlations, so the paths and effects are standardised: in SDs per SD. "
    "The p-values are those of the raw data; the intervals treat the SDs as known."
)


def from_covariance(
    cov: pd.DataFrame,
    n: int,
    exposure: Any,
    mediators: Sequence[Any] | str,
    outcome: Any,
    covariates: Sequence[Any] | str | None = None,
    *,
    use_t: bool = False,
    sig_level: float = 0.05,
    threshold: float | None = None,
) -> Result:
    """The linear analysis from a covariance matrix, exactly as `mediate` would give it.

    `cov` has the variables' names as its columns; one triangle is enough. Its rows are named
    by the index or a first column, or else follow the columns' order. A correlation matrix
    gives standardised paths and the same p-values.
    """
    if not isinstance(cov, pd.DataFrame):
        raise InputError("`cov` must be a DataFrame with the variables' names on both axes.")
    cov, use_t = _with_row_names(cov), check_switch("use_t", use_t, False)
    roles = Roles(exposure, as_tuple(mediators), outcome, as_tuple(covariates))
    names = list(roles.assign(cov.columns))
    correlation, sd = _correlation(cov, names)
    p, d = len(names) - 1, len(roles.mediators)
    n = check_count("n", n, p + 3)

    def regress(predictors: int, targets: slice) -> tuple[Array, Array, Array]:
        """Coefficients, the inverse of X′X, and the residual covariance over its df."""
        inverse = np.linalg.inv(correlation[:predictors, :predictors])
        coef = inverse @ correlation[:predictors, targets]
        residual = correlation[targets, targets] - correlation[targets, :predictors] @ coef
        return coef, inverse, residual / (n - 1 - predictors)

    x = p - d - 1
    alpha, alpha_inverse, alpha_residual = regress(x + 1, slice(x + 1, p))
    coef, inverse, residual = regress(p, slice(p, None))
    to_alpha, to_coef = sd[x + 1 : p] / sd[x], sd[p] / sd[x:p]
    paths, effects = decompose(
        alpha[x] * to_alpha,
        alpha_inverse[x, x] * alpha_residual * np.outer(to_alpha, to_alpha),
        coef[x:, 0] * to_coef,
        inverse[x:, x:] * residual * np.outer(to_coef, to_coef),
        n - 1 - p,
    )
    return Result(
        roles=roles,
        paths=paths,
        n=n,
        model="linear",
        sig_level=check_level(sig_level),
        threshold=resolve_threshold(n, threshold),
        source="covariances",
        decomposition=effects,
        residual_df=n - 1 - p,
        df=(n - 1 - p + d, n - 1 - p) if use_t else None,
        doubts=() if use_t else tuple(few_rows(n - 1 - p)),
        data_notes=(STANDARDISED,) * bool(np.allclose(sd, 1)),
    ).warn()


def _with_row_names(cov: pd.DataFrame) -> pd.DataFrame:
    if len(cov.columns) and cov.iloc[:, 0].isin(cov.columns[1:]).sum() > 1:
        return cov.set_index(cov.columns[0])
    unnamed = cov.index.dtype.kind == "i" and not cov.index.isin(cov.columns).any()
    return cov.set_axis(cov.columns) if unnamed and len(cov) == cov.shape[1] else cov


def looks_like_a_matrix(data: pd.DataFrame) -> bool:
    """Whether a table's numbers form a symmetric matrix, or one triangle of one."""
    if not 3 <= len(data) <= data.shape[1] <= len(data) + 1:
        return False
    values = data.select_dtypes("number").to_numpy(float, na_value=np.nan)
    if values.shape != (len(data), len(data)):
        return False
    values = _completed(values)
    return bool((values.diagonal() > 0).all() and np.allclose(values, values.T))


def _completed(values: Array) -> Array:
    """A full matrix from one triangle, as printed: correlations often lack their diagonal."""
    values = np.where(np.isnan(values), values.T, values)
    if np.isnan(values.diagonal()).all() and not (np.abs(values) > 1).any():
        np.fill_diagonal(values, 1)
    return values


def _correlation(cov: pd.DataFrame, names: list[Any]) -> tuple[Array, Array]:
    if not cov.index.is_unique or not set(names) <= set(cov.index):
        raise InputError("`cov` must name each variable once in its rows, as in its columns.")
    block = cov.loc[names, names]
    matrix = _completed(
        block.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
    )
    for i, j in np.argwhere(~np.isfinite(matrix)):
        raise InputError(
            f"`cov` has no finite number for {names[i]!r} with {names[j]!r}. Fill in that cell, "
            "without stars or other marks."
        )
    for j in np.flatnonzero(matrix.diagonal() <= 0):
        raise InputError(f"{names[j]!r} has no positive variance, so it is constant. Remove it.")
    sd = np.sqrt(matrix.diagonal())
    correlation = matrix / np.outer(sd, sd)
    for i, j in np.argwhere(np.abs(correlation - correlation.T) > 1e-6):
        raise InputError(
            f"`cov` gives two different covariances for {names[i]!r} and {names[j]!r}. Correct one."
        )
    if np.linalg.eigvalsh(correlation)[0] < -1e-8:
        raise InputError(
            "No data can have these covariances: the matrix is not positive definite. Look for a "
            "typing error, or for entries computed from different rows."
        )
    check_rank(correlation, names, has_outcome=True)
    return correlation, sd
