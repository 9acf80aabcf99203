"""The fits that `from_models` takes. Each is tested against its library's own summary.

A fit's coefficients do not say what they act on, so one that is not listed here is refused.
"""

from typing import Any, NamedTuple

from ...errors import InputError


class Kind(NamedTuple):
    """`scale` is what a slope moves: "identity" is the response itself, and "log" its mean's
    logarithm. It is None where the fit has a link of the user's choice.
    """

    name: str  # what the notes call it
    scale: str | None
    has_baseline: bool = False  # something else does the job of an intercept
    block: str | None = None  # of lifelines' parameters, those that are the slopes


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
    "CRCSplineFitter": Kind("spline AFT", "log time", block="beta_"),
}
WAY_OUT = "Give the coefficient that you want, with its standard error, to from_estimates."


def library_class(instance: Any, library: str) -> str | None:
    """The name of the library's own class: that of a user's subclass is its parent's."""
    for ancestor in type(instance).__mro__:
        if ancestor.__module__.partition(".")[0] == library:
            return ancestor.__name__
    return None


def look_up(name: str, kinds: dict[str, Kind], role: str) -> Kind:
    if name not in kinds:
        raise InputError(
            f"The {role} fit is a {name}, which from_models does not support, so it cannot tell "
            f"which coefficient is the path. {WAY_OUT}"
        )
    return kinds[name]
