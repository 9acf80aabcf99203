"""One data set, fitted by statsmodels and lifelines, so that users get their models."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import MediationWarning
from ..inference.normal import Array, critical_value

WEIGHT = "__weight"


class NotConverged(Exception):
    """The library gave up, or its answer is not a maximum."""


def _linear_object(y: pd.Series, design: pd.DataFrame, weights: Array | None = None) -> Any:
    from statsmodels.regression.linear_model import OLS, WLS

    if weights is not None:
        return WLS(y, design, weights, hasconst=True).fit()
    return OLS(y, design, hasconst=True).fit()


def _binary_object(
    model: str,
    y: pd.Series,
    design: pd.DataFrame,
    start: Array,
    weights: Array | None = None,
    offset: float = 0,
) -> Any:
    """A GLM by IRLS. For probit that gives R's standard errors, which `Probit` does not."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    link = families.links.Logit() if model == "logistic" else families.links.Probit()
    offsets = np.full(len(y), offset) if offset else None
    glm = GLM(
        y, design, families.Binomial(link), offset=offsets, var_weights=weights, hasconst=True
    )
    fit = glm.fit(start_params=start)
    if not fit.converged:
        raise NotConverged
    return fit


def _cox_object(
    time: pd.Series,
    event: pd.Series,
    design: pd.DataFrame,
    start: Array,
    weights: Array | None = None,
) -> Any:
    from lifelines import CoxPHFitter
    from lifelines.exceptions import ConvergenceError, ConvergenceWarning, StatisticalWarning

    table = pd.concat([design, time, event], axis=1)
    weight = None if weights is None else WEIGHT
    if weights is not None:
        table[WEIGHT] = weights
    with warnings.catch_warnings():
        # Its warnings are guesses at separation, which has been ruled out by now.
        warnings.simplefilter("ignore", ConvergenceWarning)
        # It asks for robust errors with weights. They follow, in `replace_covariance`.
        warnings.simplefilter("ignore", StatisticalWarning)
        try:
            standardised = start * design.std().to_numpy()
            return CoxPHFitter().fit(
                table, time.name, event.name, weights_col=weight, initial_point=standardised
            )
        except (ConvergenceError, np.linalg.LinAlgError) as error:
            raise NotConverged from error


def replace_covariance(
    fit: Any, cov: Array, name: str, groups: int | None, df: ArrayLike | None = None
) -> None:
    """Make a fit's own summary show these errors, or warn that it does not.

    The libraries' versions do not serve: they have no CR2, lifelines' ignores Efron's ties, and
    statsmodels' uses the observed information for probit. Both hand the user a wrapper, whose
    methods are bound to the object that holds the numbers.

    Any `df` are those of the last terms, which are the paths, and are kept for `from_models`. A
    statsmodels fit refers every term to Student's t on the least; lifelines knows only the normal.
    """
    errors = np.sqrt(cov.diagonal())
    if hasattr(fit, "params_"):
        inner, names = fit.predict_log_partial_hazard.__self__, fit.params_.index
        inner.variance_matrix_ = pd.DataFrame(cov, names, names)
        inner.standard_errors_ = pd.Series(errors, names, name="se")
        reach = np.outer(errors, [-1, 1]) * critical_value(fit.alpha)
        inner.confidence_intervals_.iloc[:] = fit.params_.to_numpy()[:, None] + reach
        inner.robust, inner.n_groups = True, groups
        shown = fit.summary["se(coef)"]
    else:
        inner, names = fit.initialize.__self__, fit.params.index
        inner.cov_params_default, inner.cov_type, inner.n_groups = cov, name, groups
        inner.cov_kwds = {"description": f"Standard errors are robust ({name})."}
        if df is not None:
            inner.use_t, inner.df_resid_inference = True, float(np.min(df))
        shown = fit.bse
    if df is not None:
        inner.path_df = dict(zip(names[-np.size(df) :], np.ravel(df).tolist(), strict=True))
    if not np.allclose(shown, errors, rtol=1e-9, atol=0, equal_nan=True):
        warnings.warn(
            "With this version of the library, the model object shows classical standard errors. "
            "The robust ones are in the result's table.",
            MediationWarning,
            stacklevel=2,
        )
