"""Signs that a statsmodels fit cannot be trusted."""

from typing import Any

import numpy as np
from scipy.special import chdtrc

from ...inference.normal import Array

CERTAIN_LOG_ODDS = 15  # a fitted probability within 3e-7 of 0 or 1
ABSURD_SE = 1000  # in log odds, across a column's whole range
NOTABLE_DISPERSION = 1.25  # the standard errors should then be 12% larger
DISPERSION_LEVEL = 0.001  # strict, as Pearson's statistic is only roughly χ² for small counts


def reports_convergence(fit: Any) -> bool:
    fit = getattr(fit, "results_constrained", fit)  # the fit that a constrained one came from
    optimiser = getattr(fit, "mle_retvals", None) or {}
    return bool(np.all(getattr(fit, "converged", optimiser.get("converged", True))))


def is_penalised(fit: Any, name: str) -> bool:
    """True of a lasso, also when the terms that it chose were fitted again without the penalty."""
    model = fit.model
    if name == "MixedLM":  # its lasso leaves no mark, but lacks what an ordinary fit records
        return not hasattr(fit, "reml") or model.fe_pen is not None
    if name != "GLMGam" and hasattr(model, "penal"):  # a GAM penalises only its smooth terms
        return bool(np.any(model.pen_weight))
    if hasattr(fit, "penalization_factor"):  # Theil's ridge regression
        return bool(fit.penalization_factor)
    return hasattr(fit, "nnz_params") or getattr(fit, "regularized", False)


def is_separated(fit: Any, cov: Array) -> bool:
    """Whether some rows are predicted with certainty, and the standard errors have exploded."""
    design = fit.model.exog
    if not np.abs(design @ np.asarray(fit.params)).max() > CERTAIN_LOG_ODDS:
        return False
    se_across_range = np.sqrt(np.abs(cov.diagonal())) * np.ptp(design, axis=0)
    return not se_across_range.max() < ABSURD_SE


def overdispersion(fit: Any) -> float | None:
    """Pearson's χ² over its df, where that is too large for a Poisson fit's classical errors."""
    if getattr(fit, "cov_type", "nonrobust") != "nonrobust" or getattr(fit, "scale", 1) != 1:
        return None
    if hasattr(fit, "pearson_chi2"):  # a GLM's allows for its weights
        pearson, df = fit.pearson_chi2, fit.df_resid
    else:
        counts, mean = np.asarray(fit.model.endog), np.asarray(fit.predict())
        pearson, df = ((counts - mean) ** 2 / mean).sum(), len(counts) - len(fit.params)
    if pearson > NOTABLE_DISPERSION * df and chdtrc(df, pearson) < DISPERSION_LEVEL:
        return pearson / df
    return None
