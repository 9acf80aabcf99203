"""Are there enough rows, and enough events, for the normal approximation?"""

from collections.abc import Iterator

import numpy as np

from ..pipeline.fit import Fitted
from .doubts import Doubt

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
