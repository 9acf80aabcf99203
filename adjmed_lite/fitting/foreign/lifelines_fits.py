"""Read a lifelines fit."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, quoted
from .description import Foreign
from .supported import LIFELINES, WAY_OUT, Kind, look_up


def describe(fit: Any, name: str, role: str) -> Foreign:
    kind = look_up(name, LIFELINES, role)
    has_spells = name == "CoxTimeVaryingFitter"  # several rows for each subject
    if not has_spells and getattr(fit, "durations", None) is None:
        raise InputError(
            f"The {role} fit, a {kind.name} model, does not have one time for each subject. "
            + WAY_OUT
        )
    slopes, other_parts = _slopes(fit, kind)
    if other_parts and name == "GeneralizedGammaRegressionFitter":
        raise InputError(
            f"In the {role} fit, {quoted(other_parts)} act on the shape of the generalised gamma "
            f"as well as on mu_, so no one coefficient is the path. {WAY_OUT} Or give sigma_ and "
            'lambda_ the formula "1", and fit again.'
        )
    _check_order(fit, kind, role)
    cov = np.asarray(fit.variance_matrix_)[np.ix_(slopes, slopes)]
    se = np.asarray(fit.standard_errors_)[slopes]
    is_sandwich = not np.allclose(se**2, cov.diagonal(), rtol=1e-6, atol=0, equal_nan=True)
    groups = _count_clusters(fit, role)
    errors = "robust" if fit.robust else "model-based"
    is_cox = kind.scale == "log hazard"
    had_event = _event_of_each_subject(fit) if has_spells else fit.event_observed
    return Foreign(
        role=role,
        kind=kind.name,
        model="cox" if is_cox else None,
        scale=str(kind.scale),
        response=str(fit.stop_col if has_spells else fit.duration_col),
        names=[str(term) for term in fit.params_.index.get_level_values(-1)[slopes]],
        coef=fit.params_.to_numpy()[slopes],
        cov=cov,
        robust_se=se if is_sandwich else None,
        errors="cluster-robust" if groups else errors,
        other_parts=other_parts,
        n=len(had_event),
        row_labels=None if has_spells else _row_labels(fit),
        groups=groups,
        has_plain_sandwich=bool(getattr(fit, "cluster_col", None)),
        events=int(np.sum(had_event)) if is_cox else None,
        penalised=bool(np.any(fit.penalizer)),
    )


def _slopes(fit: Any, kind: Kind) -> tuple[np.ndarray, dict[str, str]]:
    """Which parameters are the regression's slopes, and which of its terms also act on a shape."""
    index = fit.params_.index
    if not isinstance(index, pd.MultiIndex):
        return np.ones(len(index), bool), {}
    slopes = index.get_level_values(0) == kind.block
    terms = set(index[slopes].get_level_values(1)) - {"Intercept"}
    return slopes, {
        str(term): f"shape parameter {block}" for block, term in index[~slopes] if term in terms
    }


def _check_order(fit: Any, kind: Kind, role: str) -> None:
    """lifelines lists the estimates in the user's order, but their variances in the alphabet's."""
    if not isinstance(fit.params_.index, pd.MultiIndex):
        return
    blocks = list(fit.params_.index.get_level_values(0))
    if blocks.index(kind.block) != sorted(blocks).index(kind.block):
        raise InputError(
            f"In the {role} fit, lifelines may have given {kind.block} the standard errors of "
            f"other parameters. List `regressors` in the order {quoted(sorted(set(blocks)))}, and "
            "fit again."
        )


def _event_of_each_subject(fit: Any) -> pd.Series:
    """A time-varying fit indexes its spells by its strata and its `id_col`, if it has them."""
    events = fit.event_observed
    if fit.id_col is not None:
        return events.groupby(level=fit.id_col, observed=True).any()
    if fit.strata is not None:  # nothing tells whose spell is whose
        return events
    return events.groupby(events.index.to_flat_index(), observed=True).any()


def _row_labels(fit: Any) -> pd.Index | None:
    """The table's index, unless lifelines has put the strata in its place."""
    index, strata = getattr(fit.durations, "index", None), getattr(fit, "strata", None)
    if index is not None and strata is not None and np.isin(index.names, strata).any():
        return None
    return index


def _count_clusters(fit: Any, role: str) -> int | None:
    if not getattr(fit, "cluster_col", None):
        return getattr(fit, "n_groups", None)  # `mediate` leaves this on its own fits
    # lifelines has no public name for the clusters. Their number sets the df and the threshold,
    # so if this name moves the fit is refused, and never taken as one of independent rows.
    clusters = getattr(fit, "_clusters", None)
    if clusters is None or np.shape(clusters) != np.shape(fit.durations):
        raise InputError(
            f"The {role} fit is clustered by {fit.cluster_col!r}, but this version of lifelines "
            f"does not tell how many clusters there are. {WAY_OUT} Set its n to the number of "
            "clusters, and its df to one less."
        )
    return len(pd.unique(clusters))
