"""Are there enough rows, events and clusters for the standard errors?"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ..errors import InputError
from ..inference.normal import Array
from ..pipeline.coding import MAX_DESIGN_CELLS
from ..pipeline.estimates import estimate
from ..pipeline.fit import Fitted
from ..pipeline.within import varies_within
from .doubts import Doubt

# ──────────────────────────────
# Rows and events, for the normal approximation.

FEW_RESIDUAL_DF = 30  # below this, a normal p-value of 0.05 is a real one of 0.06 or more
FEW_HEAVY = 20  # rows that decide a weighted standard error; with fewer, 5% is 6.5% or more
EVENTS_PER_SLOPE = 5


def check_enough_rows(fit: Fitted) -> Iterator[Doubt]:
    yield from _few_heavy_rows(fit)
    yield from _few_events(fit)
    if not fit.options.use_t:
        yield from few_rows(np.min(fit.df), fit.rows.cluster_count)


def few_rows(df: float, groups: int | None = None, kind: str = "few_rows") -> list[Doubt]:
    """The doubt about normal p-values on so few degrees of freedom, in a list; or an empty one."""
    if df >= FEW_RESIDUAL_DF:
        return []
    facts = {"df": df, "groups": groups}
    return [Doubt("normal_clusters" if groups else kind, facts, {"use_t": True})]


def _few_heavy_rows(fit: Fitted) -> Iterator[Doubt]:
    """A sandwich weighs each row by its squared weight, so a few heavy rows can decide it."""
    if (weights := fit.rows.weights) is None:
        return
    effective_n = (weights**2).sum() ** 2 / (weights**4).sum()
    if effective_n < min(FEW_HEAVY, fit.n / 3):
        yield Doubt("heavy_weights", {"effective_n": effective_n, "n": fit.n})


def _few_events(fit: Fitted) -> Iterator[Doubt]:
    if fit.events is None:
        return
    events, what, slopes = fit.events, "events", len(fit.design.terms)
    if fit.design.model != "cox":
        events, what = min(events, fit.n - events), "rows with the rarer outcome"
    if events < EVENTS_PER_SLOPE * slopes:
        yield Doubt("few_events", {"slopes": slopes, "events": events, "what": what})


# ──────────────────────────────
# Clusters: enough of them, and even enough ones, for the standard errors in use.

FEW_CLUSTERS = 10
WIDER = 1.06  # if CR2's interval is wider than this, the plain one's size can pass 6.5%
FEW_CR2_DF = 4  # below this not even CR2 is reliable (Tipton 2015)
MOST_WORK = 5e9  # clusters × terms³: beyond this, CR2 is not computed just for a comparison


def check_enough_clusters(fit: Fitted) -> Iterator[Doubt]:
    if (count := fit.rows.cluster_count) is None:
        return
    _refuse_a_lone_arm(fit)
    if fit.options.errors == "CR2":
        if (df := np.min(fit.df)) < FEW_CR2_DF:
            yield Doubt("few_df", {"groups": count, "df": df})
        return
    terms = len(fit.outcome_fit.columns)
    if count * terms**2 > MAX_DESIGN_CELLS:
        return  # too large for CR2, which is therefore no remedy
    if count * terms**3 > MOST_WORK:
        yield Doubt("unchecked_clusters", {"groups": count}, {"robust": "CR2"})
    elif (ratio := _widest(fit, count)) == np.inf:
        yield Doubt("lone_cluster")
    elif ratio > WIDER:
        yield Doubt("uneven_clusters", {"groups": count, "by": ratio - 1}, {"robust": "CR2"})


def widening(plain_se: ArrayLike, clusters: int, cr2_se: ArrayLike, cr2_df: ArrayLike) -> Array:
    """CR2's 95% interval over the plain cluster-robust one, which has G − 1 df."""
    return np.divide(cr2_se, plain_se) * stdtrit(cr2_df, 0.975) / stdtrit(clusters - 1, 0.975)


def _widest(fit: Fitted, count: int) -> float:
    fits, plain = (fit.mediator_fit, fit.outcome_fit), fit.estimates.paths
    try:
        better = estimate(fit.design.model, fit.scaled, fits, "CR2", fit.rows.clusters)
    except InputError:  # a path rests on one cluster
        return np.inf
    alpha_df, outcome_df = better.mediator_cov.df, better.outcome_cov.df
    assert alpha_df is not None and outcome_df is not None
    of_alpha = widening(plain.alpha_se, count, better.paths.alpha_se, alpha_df)
    of_beta = widening(plain.beta_se, count, better.paths.beta_se, outcome_df[1:])
    return float(max(of_alpha.max(), of_beta.max()))


def _refuse_a_lone_arm(fit: Fitted) -> None:
    exposure, clusters = fit.exposure, fit.rows.clusters
    if clusters is None or (not fit.design.arms and exposure.variety > 2):
        return
    if varies_within(exposure.numbers, clusters):
        return
    for arm in fit.design.arms or exposure.listed:
        if np.ptp(clusters[np.asarray(exposure.values.array == arm)]) == 0:
            raise InputError(
                f"One arm of {exposure.name!r} is a single cluster, so the effect of the exposure "
                "cannot be told from that cluster's own. Each arm needs several clusters."
            )
