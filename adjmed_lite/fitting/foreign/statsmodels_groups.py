"""The groups of a statsmodels fit: how many there are, and what its sandwich is made of."""

from typing import Any

import numpy as np
import pandas as pd

from ...inference.normal import Array
from .clustered import WorkingModel

WITH_A_FAMILY = ("GLM", "GLMGam", "GEE", "OrdinalGEE", "QIF")


def numbered(fit: Any) -> np.ndarray | None:
    """Each row's group, from 0. Of two ways to cluster, the one with fewer groups counts."""
    labels = getattr(fit.model, "groups", None)
    if labels is None:
        labels = (getattr(fit, "cov_kwds", None) or {}).get("groups")
    if labels is None:
        return None
    ways = np.asarray(labels).reshape(len(labels), -1).T
    return min((pd.factorize(way, use_na_sentinel=False)[0] for way in ways), key=np.max)


def count(fit: Any) -> int | None:
    groups = numbered(fit)
    return getattr(fit, "n_groups", None) if groups is None else int(groups.max()) + 1


def working_model(fit: Any, name: str, terms: dict[str, Array]) -> WorkingModel | None:
    """None unless the fit's errors are cluster-robust."""
    groups, correction = numbered(fit), _correction(fit, name)
    if groups is None or correction is None or len(groups) != len(fit.model.endog):
        return None
    if name in ("PHReg", "OrderedModel"):  # their baselines do the job of an intercept
        terms = terms | {"": np.ones(len(groups))}
    residuals, information = _scores(fit, name, terms)
    return WorkingModel(
        terms=terms,
        residuals=residuals,
        information=information,
        clusters=groups,
        correction=correction,
    )


def _correction(fit: Any, name: str) -> str | None:
    """How a cluster-robust fit has enlarged its errors. None for a fit of another kind."""
    if name in ("PHReg", "QIF"):
        return "none"
    cov_type = getattr(fit, "cov_type", None)
    if cov_type == "cluster":
        return "HC1" if fit.cov_kwds.get("use_correction", True) else "none"
    return {"robust": "none", "bias_reduced": "leverage"}.get(str(cov_type))  # a GEE's


def _prior_weights(model: Any, name: str) -> Array | float:
    """The weights that the user gave the rows."""
    if name in ("GLM", "GLMGam"):
        return np.asarray(model.var_weights * model.freq_weights * model.n_trials)
    if name in ("WLS", "GEE") and model.weights is not None:
        return np.asarray(model.weights)
    return 1


def _scores(fit: Any, name: str, terms: dict[str, Array]) -> tuple[Array, Array]:
    """The rows' weighted residuals, and their information."""
    from statsmodels.genmod import families

    model = fit.model
    response = np.asarray(model.endog, float)
    weights = np.ones(len(response)) * _prior_weights(model, name)
    discrete = {
        "Logit": families.Binomial(),
        "Probit": families.Binomial(families.links.Probit()),
        "Poisson": families.Poisson(),
    }
    if name in discrete:
        family, mean = discrete[name], np.asarray(fit.predict())
    elif name in WITH_A_FAMILY:
        family, mean = model.family, np.asarray(fit.fittedvalues)
    else:
        design, root = np.column_stack(list(terms.values())), np.sqrt(weights)
        coef = np.linalg.lstsq(design * root[:, None], response * root)[0]
        return weights * (response - design @ coef), weights
    information = weights * family.weights(mean)
    return information * family.link.deriv(mean) * (response - mean), information
