"""Read a lifelines fit."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, quoted
from .library_fit import LibraryFit
from .supported import LIFELINES, WAY_OUT, Kind, look_up

# Where a term in two of the model's parts has no coefficient that is its effect. "" is any model
# that is not listed.
SPLIT = ("GeneralizedGammaRegressionFitter", "PiecewiseExponentialRegressionFitter", "")


def describe(fit: Any, role: str) -> LibraryFit:
    name, kind = look_up(fit, "lifelines", LIFELINES)
    has_spells = name == "CoxTimeVaryingFitter"  # several rows for each subject
    if not has_spells and getattr(fit, "durations", None) is None:
        raise InputError(
            f"The {role} fit, a {kind.name} model, does not have one time for each subject. "
            + WAY_OUT
        )
    slopes, other_parts = _slopes(fit, kind, "parameter" if name in SPLIT else "shape parameter")
    _check_order(fit, slopes, role)
    cov = np.asarray(fit.variance_matrix_)[np.ix_(slopes, slopes)]
    se = np.asarray(fit.standard_errors_)[slopes]
    is_sandwich = not np.allclose(se**2, cov.diagonal(), rtol=1e-6, atol=0, equal_nan=True)
    groups = _count_clusters(fit, role)
    errors = "robust" if fit.robust else "model-based"
    is_cox = kind.scale == "log hazard"
    had_event = _event_of_each_subject(fit) if has_spells else fit.event_observed
    return LibraryFit(
        role=role,
        kind=kind.name,
        is_tested=kind.is_tested,
        model="cox" if is_cox else None,
        scale=str(kind.scale),
        response=str(fit.stop_col if has_spells else fit.duration_col),
        names=[str(term) for term in fit.params_.index.get_level_values(-1)[slopes]],
        coef=fit.params_.to_numpy()[slopes],
        cov=cov,
        lone_se=se if is_sandwich else None,
        cr2_df=getattr(fit, "path_df", {}),
        errors="cluster-robust" if groups else errors,
        other_parts=other_parts,
        has_split_terms=name in SPLIT,
        n=len(had_event),
        row_labels=None if has_spells else _row_labels(fit),
        groups=groups,
        has_plain_sandwich=groups is not None and not hasattr(fit, "path_df"),
        events=int(np.sum(had_event)) if is_cox else None,
        penalised=bool(np.any(fit.penalizer)),
    )


def _slopes(fit: Any, kind: Kind, part: str) -> tuple[np.ndarray, dict[str, str]]:
    """Which parameters are the regression's slopes, and which of its terms also act on a `part`."""
    index = fit.params_.index
    if not isinstance(index, pd.MultiIndex):
        return np.ones(len(index), bool), {}
    blocks, terms = index.get_level_values(0), index.get_level_values(1)
    slopes = blocks == kind.block if kind.block else (terms != "Intercept") & ~terms.duplicated()
    shared = set(terms[slopes]) - {"Intercept"}
    return slopes, {
        str(term): f"{part} {block}" for block, term in index[~slopes] if term in shared
    }


def _check_order(fit: Any, slopes: np.ndarray, role: str) -> None:
    """lifelines lists the estimates in the user's order, but their variances in the alphabet's."""
    if not isinstance(fit.params_.index, pd.MultiIndex):
        return
    blocks = list(fit.params_.index.get_level_values(0))
    for block in fit.params_.index[slopes].unique(0):
        if blocks.index(block) != sorted(blocks).index(block):
            raise InputError(
                f"In the {role} fit, lifelines may have given {block} the standard errors of other "
                f"parameters. List `regressors` in the order {quoted(sorted(set(blocks)))}, and "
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
