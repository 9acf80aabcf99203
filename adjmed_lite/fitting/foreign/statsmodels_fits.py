"""Read a statsmodels fit."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ...errors import InputError
from ...inference.normal import Array
from .description import Foreign

LINEAR = ("OLS", "WLS", "GLS", "GLSAR", "RLM", "MixedLM", "QuantReg")
BINARY = {"Logit": "logistic", "Probit": "probit"}
KINDS = {"MixedLM": "linear mixed", "OrderedModel": "ordinal", "PHReg": "Cox"}
ERRORS = {"nonrobust": "model-based", "naive": "model-based", "cluster": "cluster-robust"}
WITHOUT_INTERCEPT = ("Ordered", "PHReg", "Conditional")

CERTAIN_LOG_ODDS = 15  # a fitted probability within 3e-7 of 0 or 1
ABSURD_SE = 1000  # in log odds, across a column's whole range
NOTABLE_DISPERSION = 1.25  # the standard errors should then be 12% larger
DISPERSION_LEVEL = 0.001  # strict, as Pearson's statistic is only roughly χ² for small counts


def describe(fit: Any, role: str) -> Foreign:
    model, coef = fit.model, np.asarray(fit.params, float)
    if coef.ndim > 1:
        raise InputError(
            f"The {role} fit has several equations, and so no one path. Fit the categories that "
            "you want to compare as a binary model."
        )
    if model.endog is None:
        raise InputError(f"The {role} fit has had its data removed. Fit it again, and keep them.")
    if hasattr(model, "endog_orig"):
        return _ordinal_gee(fit, role)
    name, link = type(model).__name__, _link(model)
    own_model, cov = _own_model(model), _covariance(fit)
    row_labels = getattr(model.data, "row_labels", None)
    separated = own_model in BINARY.values() and _is_separated(model.exog, coef, cov)
    return Foreign(
        role=role,
        kind=f"{_family(model)} {name}" if name in ("GLM", "GEE") else KINDS.get(name, name),
        model=own_model,
        is_linear=own_model == "linear",
        is_log=link == "Log" or "Poisson" in name or "NegativeBinomial" in name,
        response=str(model.endog_names),
        names=_names(fit),
        coef=coef,
        cov=cov,
        errors=_errors(fit, own_model),
        n=len(model.endog),
        row_labels=None if row_labels is None else pd.Index(row_labels),
        groups=_count_groups(fit),
        events=_count_events(model, own_model),
        design=model.exog,
        columns={} if row_labels is None else _columns(model),
        converged=_reports_convergence(fit) and not separated,
        penalised=hasattr(fit, "nnz_params"),
        has_intercept=bool(model.k_constant) or name.startswith(WITHOUT_INTERCEPT),
        overdispersion=_overdispersion(fit),
    )


def _ordinal_gee(fit: Any, role: str) -> Foreign:
    """Such a model repeats each row for every threshold, so its arrays are not the user's."""
    return Foreign(
        role=role,
        kind="ordinal GEE",
        model=None,
        response=str(fit.model.endog_names),
        names=_names(fit),
        coef=np.asarray(fit.params, float),
        cov=_covariance(fit),
        errors=fit.cov_type,
        n=len(fit.model.endog_orig),
        row_labels=None,
        groups=len(fit.model.group_labels),
    )


def _family(model: Any) -> str | None:
    return type(model.family).__name__ if hasattr(model, "family") else None


def _link(model: Any) -> str | None:
    return type(model.family.link).__name__.capitalize() if hasattr(model, "family") else None


def _own_model(model: Any) -> str | None:
    """The package's name for this model, if `mediate` has one like it."""
    name, link = type(model).__name__, _link(model)
    if name in LINEAR or link == "Identity":
        return "linear"
    if name == "PHReg":
        return "cox"
    return BINARY.get(str(link) if _family(model) == "Binomial" else name)


def _names(fit: Any) -> list[str]:
    names = getattr(fit.params, "index", fit.model.data.param_names)
    return [str(name) for name in names]


def _covariance(fit: Any) -> Array:
    try:
        return np.asarray(fit.cov_params(), float)
    except ValueError:  # the Hessian could not be inverted
        return np.full((len(fit.params), len(fit.params)), np.nan)


def _columns(model: Any) -> dict[str, Array]:
    terms = [name for name in model.exog_names if not name.startswith("inflate_")]
    columns = dict(zip(terms, model.exog.T, strict=False))  # the names go on to shape parameters
    if model.endog.ndim == 1:
        columns[str(model.endog_names)] = model.endog
    return columns


def _group_labels(fit: Any) -> Any:
    """Each row's group: the model's own, or that of its cluster-robust covariance."""
    labels = getattr(fit.model, "groups", None)
    if labels is None:
        return (getattr(fit, "cov_kwds", None) or {}).get("groups")
    return labels


def _count_groups(fit: Any) -> int | None:
    """Of two ways to cluster, the one with fewer groups counts."""
    labels = _group_labels(fit)
    if labels is None:
        return getattr(fit, "n_groups", None)
    ways = np.asarray(labels).reshape(len(labels), -1).T
    return min(len(pd.unique(way)) for way in ways)


def _errors(fit: Any, own_model: str | None) -> str:
    if own_model == "cox" and _group_labels(fit) is not None:
        return "cluster-robust"
    cov_type = getattr(fit, "cov_type", "nonrobust")
    return ERRORS.get(cov_type, cov_type)


def _count_events(model: Any, own_model: str | None) -> int | None:
    if own_model == "cox":
        return int(np.sum(model.status))
    endog = np.asarray(model.endog)
    if own_model in BINARY.values() and endog.ndim == 1 and np.isin(endog, [0, 1]).all():
        return int(endog.sum())
    return None


def _reports_convergence(fit: Any) -> bool:
    optimiser = getattr(fit, "mle_retvals", None) or {}
    return bool(getattr(fit, "converged", optimiser.get("converged", True)))


def _is_separated(design: Array, coef: Array, cov: Array) -> bool:
    """Whether some rows are predicted with certainty, and the standard errors have exploded."""
    if not np.abs(design @ coef).max() > CERTAIN_LOG_ODDS:
        return False
    se_across_range = np.sqrt(np.abs(cov.diagonal())) * np.ptp(design, axis=0)
    return not se_across_range.max() < ABSURD_SE


def _overdispersion(fit: Any) -> float | None:
    """Pearson's χ² over its df, where that is too large for a Poisson fit's classical errors."""
    is_poisson = "Poisson" in (type(fit.model).__name__, _family(fit.model))
    is_classical = getattr(fit, "cov_type", "nonrobust") == "nonrobust"
    if not (is_poisson and is_classical and getattr(fit, "scale", 1) == 1):
        return None
    counts, mean = np.asarray(fit.model.endog), np.asarray(fit.predict())
    pearson, df = ((counts - mean) ** 2 / mean).sum(), len(counts) - len(fit.params)
    if pearson > NOTABLE_DISPERSION * df and chdtrc(df, pearson) < DISPERSION_LEVEL:
        return pearson / df
    return None
