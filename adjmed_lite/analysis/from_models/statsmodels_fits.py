"""Read a statsmodels fit, and any signs that it cannot be trusted."""

from os.path import commonprefix
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ...errors import InputError
from ...inference.normal import Array
from . import statsmodels_groups as groups
from .library_fit import LibraryFit
from .supported import STATSMODELS, Kind, lineage, look_up

OWN_MODELS = {"identity": "linear", "log hazard": "cox"}
OWN_BINARY_MODELS = {"logit": "logistic", "probit": "probit"}
OWN_BINARY_CLASSES = ("Logit", "Probit")
ANY_MEAN = 0.5  # one that every family allows. A link runs the same way throughout
ERRORS = {
    "nonrobust": "model-based",
    "naive": "model-based",
    "cluster": "cluster-robust",
    "cluster-crv3": "cluster-jackknife",
    "cluster-jk": "cluster-jackknife",
    "hac-panel": "panel Newey–West",
    "hac-groupsum": "Driscoll–Kraay",
}
# How statsmodels marks the coefficients of a model's second equation.
OTHER_PARTS = {"inflate_": "excess of zeros", "zm_": "chance of a zero", "precision-": "precision"}


def describe(fit: Any, role: str) -> LibraryFit:
    model, coef = fit.model, np.asarray(fit.params, float)
    name, kind = look_up(model, "statsmodels", STATSMODELS)
    has_several = not kind.is_tested and np.squeeze(model.endog).ndim > 1
    if coef.ndim > 1 or has_several or "NominalGEE" in lineage(model, "statsmodels"):
        raise InputError(
            f"The {role} fit has several equations, and so no one path. Fit the categories that "
            "you want to compare as a binary model, or give one coefficient to from_estimates."
        )
    if model.endog is None:
        raise InputError(f"The {role} fit has had its data removed. Fit it again, and keep them.")
    if name == "OrdinalGEE":
        return _ordinal_gee(fit, kind, role)

    link = _link(model, kind)
    scale = kind.scale or type(link).__name__.lower()
    is_binary = name in OWN_BINARY_CLASSES or _family(model) == "Binomial"
    own_model = OWN_MODELS.get(scale) or (OWN_BINARY_MODELS.get(scale) if is_binary else None)
    response, categories, failures = _response(model, kind)
    names, cov = _names(fit), _covariance(fit)
    row_labels = getattr(model.data, "row_labels", None)
    terms = _terms(model)
    grouping = groups.read(fit, name)
    working_model = groups.working_model(fit, name, terms, grouping)
    separated = own_model in OWN_BINARY_MODELS.values() and _is_separated(fit, cov)
    return LibraryFit(
        role=role,
        kind=f"{_family(model)} {name}" if kind.name in ("GLM", "GEE") else kind.name,
        is_tested=kind.is_tested,
        model=own_model,
        scale=scale,
        is_reversed=link is not None and bool(link.deriv(np.array([ANY_MEAN]))[0] < 0),
        response=response,
        categories=categories,
        failures=failures,
        names=names,
        is_named=row_labels is not None,
        coef=coef,
        cov=cov,
        cr2_df=_cr2_df(fit),
        errors=_errors(fit, name, grouping),
        other_parts=_other_parts(names),
        random_slopes=_random_slopes(model, terms) if name == "MixedLM" else frozenset(),
        n=len(model.endog),
        row_labels=None if row_labels is None else pd.Index(row_labels),
        groups=groups.count(fit, grouping),
        group_of_row=None if kind.has_baseline else grouping,
        has_unused_groups=name != "PHReg" and groups.are_unused(fit, grouping),
        panel=groups.panel(fit),
        has_plain_sandwich=working_model is not None or groups.is_clustered(fit),
        working_model=working_model,
        is_weighted=bool(np.ptp(groups.prior_weights(model, name))),
        events=_count_events(model, own_model),
        design=model.exog,
        columns=terms | {response: np.ravel(model.endog)},
        converged=_reports_convergence(fit) and not separated,
        penalised=_is_penalised(fit, name),
        has_intercept=kind.has_baseline or _has_constant(model, names),
        overdispersion=_overdispersion(fit) if "Poisson" in (name, _family(model)) else None,
    )


def _ordinal_gee(fit: Any, kind: Kind, role: str) -> LibraryFit:
    """Such a model repeats each row for every threshold, so its arrays are not the user's."""
    original, grouping = fit.model.endog_orig, groups.read(fit, "OrdinalGEE")
    working_model = groups.working_model(fit, "OrdinalGEE", _terms(fit.model), grouping)
    is_table = isinstance(original, pd.DataFrame)
    return LibraryFit(
        role=role,
        kind=kind.name,
        model=None,
        scale="ordinal",
        response=str(original.columns[0] if is_table else fit.model.endog_names),
        names=_names(fit),
        is_named=False,
        coef=np.asarray(fit.params, float),
        cov=_covariance(fit),
        errors=fit.cov_type,
        n=len(original),
        groups=groups.count(fit, grouping),
        has_plain_sandwich=working_model is not None,
        working_model=working_model,
    )


def _family(model: Any) -> str | None:
    return type(model.family).__name__ if hasattr(model, "family") else None


def _link(model: Any, kind: Kind) -> Any:
    """The link that the user chose, if this kind of model offers a choice."""
    if kind.scale is not None:
        return None
    return model.family.link if hasattr(model, "family") else model.link


def _response(model: Any, kind: Kind) -> tuple[str, tuple[str, ...], str | None]:
    """The response's name; its categories, if it has them; and any column of failures.

    A formula turns text or true/false into columns such as y[no] and y[yes]. A binomial fit
    then takes the first for the successes, just as when it is given two columns of counts.
    """
    names = model.endog_names
    if kind.scale == "ordinal":
        return str(names), tuple(str(label) for label in model.labels), None
    if not isinstance(names, list):
        return str(names), (), None
    stem, bracket, _ = commonprefix(names).rpartition("[")
    if bracket and all(name.endswith("]") for name in names):
        return stem, tuple(name[len(stem) + 1 : -1] for name in names), None
    return str(names[0]), (), str(names[1])


def _names(fit: Any) -> list[str]:
    names = getattr(fit.params, "index", fit.model.data.param_names)
    if len(names) != len(fit.params):  # a Bayesian mixed model also has its random effects
        names = getattr(fit.cov_params(), "index", names)
    return [str(name) for name in names]


def _covariance(fit: Any) -> Array:
    try:
        cov = np.asarray(fit.cov_params(), float)
    except ValueError:  # the Hessian could not be inverted
        return np.full((len(fit.params), len(fit.params)), np.nan)
    return cov if cov.ndim == 2 else np.diag(cov)  # a variational fit has only variances


def _cr2_df(fit: Any) -> dict[str, float]:
    """What `mediate` left on its own fit. One that version 0.3.0 stored has only the least."""
    if getattr(fit, "cov_type", None) != "CR2":
        return {}
    return getattr(fit, "path_df", {"": fit.df_resid_inference})


def _terms(model: Any) -> dict[str, Array]:
    """The design's columns, by name. `exog_names` may list other parameters among them."""
    if model.exog is None:
        return {}
    names = getattr(model.data.orig_exog, "columns", None)
    if names is None:
        names = [name for name in model.exog_names if not name.startswith(tuple(OTHER_PARTS))]
    return {str(name): column for name, column in zip(names, model.exog.T, strict=False)}


def _has_constant(model: Any, names: list[str]) -> bool:
    """A time series keeps its constant apart from the design, as a trend."""
    is_time_series = type(model).__module__.startswith("statsmodels.tsa")
    return bool(model.k_constant) or (is_time_series and names[0] in ("const", "intercept"))


def _other_parts(names: list[str]) -> dict[str, str]:
    return {
        name.removeprefix(prefix): part
        for prefix, part in OTHER_PARTS.items()
        for name in names
        if name.startswith(prefix)
    }


def _random_slopes(model: Any, terms: dict[str, Array]) -> frozenset[str]:
    """The terms whose slopes vary between groups: as random effects, or variance components."""
    found = set(model.data.exog_re_names)
    for by_group in model.exog_vc.colnames:
        found.update(by_group[0])
    if model.exog_re is not None:  # bare arrays have no names to go by
        for name, column in terms.items():
            if any(np.array_equal(column, varying) for varying in model.exog_re.T):
                found.add(name)
    return frozenset(found)


def _errors(fit: Any, name: str, grouping: np.ndarray | None) -> str:
    if name == "PHReg" and grouping is not None:
        return "cluster-robust"
    cov_type = getattr(fit, "cov_type", "nonrobust")
    return ERRORS.get(cov_type.lower(), cov_type)


def _count_events(model: Any, own_model: str | None) -> int | None:
    if own_model == "cox":
        return int(np.sum(model.status))
    endog = np.asarray(model.endog)
    if own_model in OWN_BINARY_MODELS.values() and np.isin(endog, [0, 1]).all():
        return int(endog.sum())
    return None


# ──────────────────────────────
# Signs that a statsmodels fit cannot be trusted.

CERTAIN_LOG_ODDS = 15  # a fitted probability within 3e-7 of 0 or 1
ABSURD_SE = 1000  # in log odds, across a column's whole range
NOTABLE_DISPERSION = 1.25  # the standard errors should then be 12% larger
DISPERSION_LEVEL = 0.001  # strict, as Pearson's statistic is only roughly χ² for small counts


def _reports_convergence(fit: Any) -> bool:
    fit = getattr(fit, "results_constrained", fit)  # the fit that a constrained one came from
    optimiser = getattr(fit, "mle_retvals", None) or {}
    return bool(np.all(getattr(fit, "converged", optimiser.get("converged", True))))


def _is_penalised(fit: Any, name: str) -> bool:
    """True of a lasso, also when the terms that it chose were fitted again without the penalty."""
    model = fit.model
    if name == "MixedLM":  # its lasso leaves no mark, but lacks what an ordinary fit records
        return not hasattr(fit, "reml") or model.fe_pen is not None
    if name != "GLMGam" and hasattr(model, "penal"):  # a GAM penalises only its smooth terms
        return bool(np.any(model.pen_weight))
    if hasattr(fit, "penalization_factor"):  # Theil's ridge regression
        return bool(fit.penalization_factor)
    return hasattr(fit, "nnz_params") or getattr(fit, "regularized", False)


def _is_separated(fit: Any, cov: Array) -> bool:
    """Whether some rows are predicted with certainty, and the standard errors have exploded."""
    design = fit.model.exog
    if not np.abs(design @ np.asarray(fit.params)).max() > CERTAIN_LOG_ODDS:
        return False
    se_across_range = np.sqrt(np.abs(cov.diagonal())) * np.ptp(design, axis=0)
    return not se_across_range.max() < ABSURD_SE


def _overdispersion(fit: Any) -> float | None:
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
