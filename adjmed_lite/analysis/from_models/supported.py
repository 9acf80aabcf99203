"""The kinds of fit that `from_models` knows. Each is tested against its library's own summary.

A fit's coefficients do not say what they act on, so any other is taken on trust, with a note.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .library_fit import LibraryFit


class Kind(NamedTuple):
    """`scale` is what a slope moves: "identity" is the response itself, and "log" its mean's
    logarithm. It is None where the fit has a link of the user's choice.
    """

    name: str  # what the notes call it
    scale: str | None
    has_baseline: bool = False  # something else does the job of an intercept
    block: str | None = None  # of lifelines' parameters, those that are the slopes
    is_tested: bool = True


def _called_by_class(scale: str | None, *names: str) -> dict[str, Kind]:
    return {name: Kind(name, scale) for name in names}


STATSMODELS = {
    **_called_by_class("identity", "OLS", "WLS", "GLS", "GLSAR", "RLM", "QuantReg"),
    **_called_by_class("identity", "RecursiveLS", "IV2SLS", "TLinearModel"),
    **_called_by_class("identity", "ARIMA", "SARIMAX", "AutoReg", "ARDL"),
    **_called_by_class(None, "GLM", "GEE", "GLMGam", "QIF", "BetaModel"),
    **_called_by_class("log", "Poisson", "GeneralizedPoisson", "PoissonGMLE"),
    **_called_by_class("log", "NegativeBinomial", "NegativeBinomialP"),
    **_called_by_class("log", "ZeroInflatedPoisson", "ZeroInflatedGeneralizedPoisson"),
    **_called_by_class("log", "ZeroInflatedNegativeBinomialP", "HurdleCountModel"),
    **_called_by_class("log", "TruncatedLFPoisson", "TruncatedLFNegativeBinomialP"),
    "Logit": Kind("Logit", "logit"),
    "Probit": Kind("Probit", "probit"),
    "MixedLM": Kind("linear mixed", "identity"),
    "OrderedModel": Kind("ordinal", "ordinal", has_baseline=True),
    "OrdinalGEE": Kind("ordinal GEE", "ordinal", has_baseline=True),
    "ConditionalLogit": Kind("ConditionalLogit", "logit", has_baseline=True),
    "ConditionalPoisson": Kind("ConditionalPoisson", "log", has_baseline=True),
    "PHReg": Kind("Cox", "log hazard", has_baseline=True),
}
LIFELINES = {
    "CoxPHFitter": Kind("Cox", "log hazard", block="beta_"),
    "CoxTimeVaryingFitter": Kind("CoxTimeVarying", "log hazard"),
    "WeibullAFTFitter": Kind("Weibull AFT", "log time", block="lambda_"),
    "LogNormalAFTFitter": Kind("LogNormal AFT", "log time", block="mu_"),
    "LogLogisticAFTFitter": Kind("LogLogistic AFT", "log time", block="alpha_"),
    "GeneralizedGammaRegressionFitter": Kind("generalised gamma AFT", "log time", block="mu_"),
    "PiecewiseExponentialRegressionFitter": Kind("exponential AFT", "log time", block="lambda_0_"),
    "CRCSplineFitter": Kind("spline AFT", "log time", block="beta_"),
}
WAY_OUT = "Give the coefficient that you want, with its standard error, to from_estimates."


def lineage(instance: Any, library: str) -> list[str]:
    """The names of the library's classes to which the instance belongs, the nearest first."""
    ancestors = type(instance).__mro__
    return [found.__name__ for found in ancestors if found.__module__.partition(".")[0] == library]


def look_up(instance: Any, library: str, kinds: dict[str, Kind]) -> tuple[str, Kind]:
    """The nearest class that is listed, and its kind. The name is empty if there is none.

    A user's subclass counts as its parent. One that the library itself derives, such as a
    penalised Poisson model, keeps its parent's scale but is not tested.
    """
    names, own_name = lineage(instance, library), type(instance).__name__
    name = next((name for name in names if name in kinds), "")
    if not name:
        return name, Kind(own_name, "unknown", has_baseline=True, is_tested=False)
    if name != names[0]:
        return name, kinds[name]._replace(name=own_name, is_tested=False)
    return name, kinds[name]


def describe_unlisted(fit: Any, role: str) -> LibraryFit | None:
    """Read a fit of another library, if it gives its numbers under the customary names.

    Those are `params` and `bse` (or `std_errors`), each by coefficient, and `nobs`.
    """
    coef, n = getattr(fit, "params", None), getattr(fit, "nobs", None)
    se = getattr(fit, "bse", getattr(fit, "std_errors", None))
    if not (isinstance(coef, pd.Series) and isinstance(se, pd.Series) and n is not None):
        return None
    if not (coef.index.is_unique and se.index.is_unique):
        return None
    errors = se.reindex(coef.index).to_numpy(float)
    return LibraryFit(
        role=role,
        kind=type(fit).__name__,
        is_tested=False,
        model=None,
        scale="unknown",
        response=role,
        names=[str(name) for name in coef.index],
        is_named=False,
        coef=coef.to_numpy(float),
        cov=np.diag(errors**2),
        lone_se=errors,
        errors="its own",
        n=int(n),
        groups=None,
    )
