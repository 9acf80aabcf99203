"""The linear analysis from a covariance or correlation matrix."""

from __future__ import annotations  # so that the help shows short types

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..checks import few_rows
from ..checks.doubts import Doubt
from ..errors import InputError, check_count, check_level, quoted
from ..inference.methods import resolve_threshold
from ..inference.normal import Array
from ..pipeline.estimates import Coefficients, decompose
from ..pipeline.maximum_likelihood import check_rank
from ..pipeline.options import Roles, as_tuple, check_switch
from ..pipeline.rows import as_table
from ..results.result import Result

MATRIX_ADVICE = (
    "This table looks like a covariance or correlation matrix, not like rows of data. "
    "Analyse it with from_covariance(table, n, exposure, mediators, outcome)."
)
STANDARDISED = (
    "The matrix holds correlations, so the paths and effects are standardised: in SDs per SD. "
    "The p-values are those of the raw data; the intervals treat the SDs as known."
)
SYMMETRIC_WITHIN = 1e-6  # two correlations this close differ only as computed numbers do
ZERO_EIGENVALUE = 1e-8  # nearer to 0 than this, the matrix is singular and not impossible
LOWEST_RELIABILITY = 0.5  # a scale with less is seldom published
NEARLY_ONE = 0.98  # above this, a variance is that of a standardised column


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
    """Test mediation from a covariance or correlation matrix, without its rows.

    The models are linear, and the numbers are those that `mediate` would give on the rows.

    Parameters
    ----------
    cov : DataFrame
        The matrix, with the variables' names as its columns; one triangle is enough. Its rows
        are named by the index or a first column, or else follow the columns' order.
        Correlations give standardised paths, and the same p-values.
    n : int
        The number of rows behind the matrix.
    exposure : str
        The name of X.
    mediators : str or list of str
        The name of M, or several.
    outcome : str
        The name of Y.
    covariates : str or list of str, optional
        Variables that every model holds fixed.
    use_t : bool, default False
        Refer both paths to Student's t, on each model's residual degrees of freedom.
    sig_level : float, default 0.05
        The significance level. Intervals have confidence 1 − `sig_level`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    Result
        Its ``table`` has a row for each mediator, and ``effects`` the direct, indirect and
        total effects. Without rows it has no bootstrap, no fitted models and no checks on
        residuals.

    Notes
    -----
    The diagonal is always taken as variances. If an article prints reliabilities or SDs
    there, put 1 in their place: reliabilities draw a caution, but SDs are not detected.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> cov = am.datasets.grenada_covariance()
    >>> result = am.from_covariance(cov, 646, exposure="female", mediators="sports", outcome="bmi")
    >>> result.table[["alpha", "beta", "p_js"]].round(3)
              alpha   beta   p_js
    mediator
    sports    -0.11 -0.956  0.004
    """
    cov, use_t = _with_row_names(as_table(cov, "cov")), check_switch("use_t", use_t, False)
    roles = Roles(exposure, as_tuple(mediators), outcome, as_tuple(covariates))
    names = list(roles.assign(cov.columns))  # covariates, exposure, mediators, outcome
    correlation, sd = _correlation(cov, names)
    x, y = names.index(exposure), names.index(outcome)
    m, x_and_m = slice(x + 1, y), slice(x, y)
    n = check_count("n", n, len(names) + 2)  # leaves the outcome model two residual df

    first = _regress(correlation, n, responses=m)
    second = _regress(correlation, n, responses=slice(y, None))
    alpha_units, outcome_units = sd[m] / sd[x], sd[y] / sd[x_and_m]
    outcome_cov = second.inverse[x_and_m, x_and_m] * second.error_cov
    coefficients = Coefficients(
        alpha=first.coef[x] * alpha_units,
        alpha_cov=first.inverse[x, x] * first.error_cov * np.outer(alpha_units, alpha_units),
        outcome=second.coef[x_and_m, 0] * outcome_units,
        outcome_cov=outcome_cov * np.outer(outcome_units, outcome_units),
    )
    paths, effects = decompose(coefficients, second.residual_df)
    doubts = []
    if _has_reliabilities(cov, names):
        doubts.append(Doubt("reliabilities", {"diagonal": quoted(sd**2)}))
    if not use_t:
        doubts += few_rows(second.residual_df)
    return Result(
        roles=roles,
        paths=paths,
        n=n,
        model="linear",
        sig_level=check_level(sig_level),
        threshold=resolve_threshold(n, threshold),
        source="covariances",
        decomposition=effects,
        coefficients=coefficients,
        residual_df=second.residual_df,
        df=(first.residual_df, second.residual_df) if use_t else None,
        doubts=tuple(doubts),
        data_notes=(STANDARDISED,) if np.allclose(sd, 1) else (),
    ).warn()


class _Regression(NamedTuple):
    """Least squares on standardised columns that have been scaled to length 1."""

    coef: Array  # a row for each predictor, and a column for each response
    inverse: Array  # of X′X
    error_cov: Array  # the residuals' sums of squares and products, over their df
    residual_df: int


def _regress(correlation: Array, n: int, responses: slice) -> _Regression:
    """Regress the `responses` on every variable that comes before them."""
    predictors = slice(responses.start)
    inverse = np.linalg.inv(correlation[predictors, predictors])
    coef = inverse @ correlation[predictors, responses]
    unexplained = correlation[responses, responses] - correlation[responses, predictors] @ coef
    residual_df = n - 1 - len(coef)
    return _Regression(coef, inverse, unexplained / residual_df, residual_df)


def _with_row_names(cov: pd.DataFrame) -> pd.DataFrame:
    """Take the rows' names from a first column that holds them, or else from the columns."""
    if len(cov.columns) and cov.iloc[:, 0].isin(cov.columns[1:]).sum() > 1:
        return cov.set_index(cov.columns[0])
    is_numbered = cov.index.dtype.kind == "i" and not cov.index.isin(cov.columns).any()
    if is_numbered and len(cov) == len(cov.columns):
        return cov.set_axis(cov.columns)
    return cov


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


def _has_reliabilities(cov: pd.DataFrame, names: list[Any]) -> bool:
    """Whether the diagonal looks like reliabilities, of which those of `names` are not all 1.

    Each is then printed to at most three places, and lies between 0.5 and 1. The variables that
    are not analysed count too: one large variance among them settles the matter.
    """
    variables = cov.columns[~cov.columns.duplicated(keep=False)].intersection(cov.index)
    cells = pd.Series([cov.at[name, name] for name in variables], variables)
    diagonal = pd.to_numeric(cells, errors="coerce").dropna().astype(float)
    is_printed = np.allclose(diagonal, diagonal.round(3), rtol=0, atol=1e-7)
    matters = (diagonal[diagonal.index.isin(names)] < NEARLY_ONE).any()
    return bool(is_printed and matters and diagonal.between(LOWEST_RELIABILITY, 1).all())


def _correlation(cov: pd.DataFrame, names: list[Any]) -> tuple[Array, Array]:
    """The correlations and SDs of the named variables, once sure that data could have them."""
    if not cov.index.is_unique or not set(names) <= set(cov.index):
        raise InputError("`cov` must name each variable once in its rows, as in its columns.")
    block = cov.loc[names, names]
    matrix = _completed(
        block.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
    )
    if not np.isfinite(matrix).all():
        i, j = np.argwhere(~np.isfinite(matrix))[0]
        raise InputError(
            f"`cov` has no finite number for {names[i]!r} with {names[j]!r}. Fill in that cell, "
            "without stars or other marks."
        )
    for name, variance in zip(names, matrix.diagonal(), strict=True):
        if variance <= 0:
            raise InputError(f"{name!r} has no positive variance, so it is constant. Remove it.")
    sd = np.sqrt(matrix.diagonal())
    correlation = matrix / np.outer(sd, sd)
    asymmetric = np.abs(correlation - correlation.T) > SYMMETRIC_WITHIN
    if asymmetric.any():
        i, j = np.argwhere(asymmetric)[0]
        raise InputError(
            f"`cov` gives two different covariances for {names[i]!r} and {names[j]!r}. Correct one."
        )
    if np.linalg.eigvalsh(correlation).min() < -ZERO_EIGENVALUE:
        advice = "Look for a typing error, or for entries computed from different rows."
        if _has_reliabilities(cov, names):
            advice = f"If the diagonal holds reliabilities, put 1 in their place. {advice}"
        raise InputError(
            f"No data can have these covariances: the matrix is not positive definite. {advice}"
        )
    check_rank(correlation, names, has_outcome=True)
    return correlation, sd
