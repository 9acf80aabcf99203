"""Read a lifelines fit."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from .description import Foreign


def describe(fit: Any, role: str) -> Foreign:
    kind = type(fit).__name__.removesuffix("Fitter")
    has_spells = kind == "CoxTimeVarying"  # several rows for each subject
    if not has_spells and getattr(fit, "durations", None) is None:
        raise InputError(
            f"The {role} fit, a {kind} model, does not have one time for each subject. Give its "
            "coefficient and standard error to from_estimates."
        )
    slopes = _is_slope(fit)
    cov, se = np.asarray(fit.variance_matrix_), np.asarray(fit.standard_errors_)
    is_sandwich = not np.allclose(se**2, cov.diagonal(), rtol=1e-6, atol=0)
    groups = _count_clusters(fit)
    if groups:
        errors = "cluster-robust"
    elif is_sandwich or getattr(fit, "robust", False):
        errors = "robust"
    else:
        errors = "model-based"
    events = getattr(fit, "event_observed", None)
    return Foreign(
        role=role,
        kind="Cox" if kind == "CoxPH" else kind.replace("AFT", " AFT"),
        model="cox" if kind.startswith("Cox") else None,
        response=str(fit.stop_col if has_spells else fit.duration_col),
        names=[str(name) for name in fit.params_.index.get_level_values(-1)[slopes]],
        coef=fit.params_.to_numpy()[slopes],
        cov=cov[np.ix_(slopes, slopes)],
        robust_se=se[slopes] if is_sandwich else None,
        errors=errors,
        n=fit._n_unique if has_spells else len(fit.durations),
        row_labels=None if has_spells else getattr(fit.durations, "index", None),
        groups=groups,
        events=None if events is None else int(np.sum(events)),
        penalised=bool(np.any(fit.penalizer)),
    )


def _is_slope(fit: Any) -> np.ndarray:
    """True for the regression's coefficients. The others describe the baseline's shape."""
    index = fit.params_.index
    if not isinstance(index, pd.MultiIndex):
        return np.ones(len(index), bool)
    blocks = index.get_level_values(0)
    primary = getattr(fit, "_primary_parameter_name", None)
    return blocks == (primary or ("beta_" if "beta_" in blocks else blocks[0]))


def _count_clusters(fit: Any) -> int | None:
    clusters = getattr(fit, "_clusters", None)
    return getattr(fit, "n_groups", None) if clusters is None else len(pd.unique(clusters))
