"""The groups of a statsmodels fit: how many there are, and what its sandwich is made of."""

from typing import Any

import numpy as np
import pandas as pd

from ...inference.normal import Array
from .library_fit import PanelErrors, WorkingModel

WITH_A_FAMILY = ("GLM", "GLMGam", "GEE", "OrdinalGEE", "QIF")
# Models whose groups are part of the model. Any other keeps a `groups=` that it is given, unused.
# "" is one that is not listed, which is trusted to use them.
GROUPED = ("MixedLM", "GEE", "OrdinalGEE", "QIF", "ConditionalLogit", "ConditionalPoisson", "")
JACKKNIVES = ("cluster-crv3", "cluster-jk")


def _cov_type(fit: Any) -> str:
    """statsmodels takes it in any case, and keeps it as it was typed."""
    return str(getattr(fit, "cov_type", None)).lower()


def read(fit: Any, name: str) -> np.ndarray | None:
    """Each row's group, from 0, as the standard errors took them.

    Of two ways to cluster, the one with fewer groups counts. Driscoll and Kraay's errors add up
    all the rows of one time, so their groups are the times.
    """
    given = getattr(fit, "cov_kwds", None) or {}
    if _cov_type(fit) == "hac-panel":
        return _panels(given)
    labels = given.get("time" if _cov_type(fit) == "hac-groupsum" else "groups")
    if labels is None and name == "PHReg":  # its model has the groups of the latest fit
        labels = getattr(fit, "groups", fit.model.groups)
    elif labels is None and name in GROUPED:
        labels = getattr(fit.model, "groups", None)
    if labels is None:
        return None
    ways = np.asarray(labels).reshape(len(labels), -1).T
    return min((pd.factorize(way, use_na_sentinel=False)[0] for way in ways), key=np.max)


def _panels(given: dict[str, Any]) -> np.ndarray:
    """A new unit starts where the label changes or, without labels, where the time steps back."""
    if given["groups"] is not None:
        labels = np.asarray(given["groups"])
        starts = labels[1:] != labels[:-1]
    else:
        time = np.asarray(given["time"])
        starts = time[1:] < time[:-1]
    return np.r_[0, np.cumsum(starts)]


def panel(fit: Any) -> PanelErrors | None:
    if _cov_type(fit) != "hac-panel":
        return None
    labels, units = fit.cov_kwds["groups"], _panels(fit.cov_kwds)[-1] + 1
    return PanelErrors(fit.cov_kwds["maxlags"], labels is None or len(np.unique(labels)) == units)


def count(fit: Any, groups: np.ndarray | None) -> int | None:
    """`mediate` leaves only their number on its fits.

    No other `n_groups` can be trusted: statsmodels also sets it on a classical fit from which a
    clustered one has been made.
    """
    if groups is not None:
        return int(groups.max()) + 1
    return getattr(fit, "n_groups", None) if _cov_type(fit) in ("cluster", "cr2") else None


def is_clustered(fit: Any) -> bool:
    """Whether its `cov_type` is one that needs many groups."""
    return _cov_type(fit) in ("cluster", *JACKKNIVES, "hac-panel", "hac-groupsum")


def are_unused(fit: Any, groups: np.ndarray | None) -> bool:
    return groups is None and getattr(fit.model, "groups", None) is not None


def working_model(
    fit: Any, name: str, terms: dict[str, Array], groups: np.ndarray | None
) -> WorkingModel | None:
    """None unless the fit's errors are cluster-robust, and it is of a kind that we know."""
    correction = _correction(fit, name)
    if groups is None or correction is None or not name or len(groups) != len(fit.model.endog):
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
    cov_type = _cov_type(fit)
    if cov_type == "cluster":
        return "HC1" if fit.cov_kwds.get("use_correction", True) else "none"
    if cov_type in JACKKNIVES and name in ("OLS", "WLS"):
        return "jackknife"
    return {"robust": "none", "bias_reduced": "leverage"}.get(cov_type)  # a GEE's


def prior_weights(model: Any, name: str) -> Array | float:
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
    weights = np.ones(len(response)) * prior_weights(model, name)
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
