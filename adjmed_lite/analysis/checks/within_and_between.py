"""Given clusters, is a path's slope within them the same as its slope between them?

If it is not, something stable about a person or a cluster drives both ends of the path, and
clustered errors do not mend that. Mundlak's (1978) test adds the cluster's mean of the path's
predictor to its model.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtr

from ...fitting import regression, sandwich
from ...fitting.regression import Regression
from ...inference.normal import Array
from ..doubts import Doubt
from ..fitted import Fitted
from ..within import conditional_fit, group_means, varies_within
from .added_terms import LEVEL, MATERIAL, Added, Extension

# The question matters most where a significant path loses half its size within clusters. The
# direction is then given, so this is a one-sided test at 5%. A laxer level would trouble over
# 5% of sound studies.
SIGNIFICANT, HALVED = 2, 0.5
DECISIVE_LEVEL = 0.1
MANY_CLUSTERS = 200  # with more, the other terms take too little of each cluster to matter


@dataclass(frozen=True)
class Mundlak:
    """The test in one set of clusters, at levels that are shared among so many `paths`."""

    clusters: np.ndarray
    paths: int = 1
    weights: Array | None = None

    def shares_within(self, fit: Regression, term: int, t_values: Array) -> dict[int, float]:
        """For each response whose slope on `term` differs: the slope within, over the overall one.

        `t_values` are the overall slopes over their standard errors.
        """
        model, found = Extension(fit), {}
        added = model.add(group_means(fit.columns[term], self.clusters, self.weights))
        if added is None:
            return {}
        for k, t in enumerate(t_values):
            share = 1 + added.shift[k, term] / fit.coef[k, term]
            level = DECISIVE_LEVEL if abs(t) > SIGNIFICANT and share < HALVED else LEVEL
            if abs(t * (1 - share)) > MATERIAL and self._p(fit, added, k) < level / self.paths:
                found[k] = share
        return found

    def _p(self, fit: Regression, added: Added, response: int) -> float:
        """Wald's test with CR2 errors. A score test has too little power with few clusters."""
        information = np.maximum(fit.information, 1e-300)
        working = fit.residuals[response] / information
        columns = added.partialled[None]
        if self.clusters.max() < MANY_CLUSTERS:
            columns = np.vstack([fit.columns, columns])
        extended = regression.least_squares(columns, working[None], information)
        cov = sandwich.cr2(extended, self.clusters, watched=1)
        return float(2 * stdtr(cov.df, -abs(extended.coef[0, -1]) / np.sqrt(cov.across)).item())


def check(fit: Fitted) -> Iterator[Doubt]:
    clusters, name = fit.rows.clusters, fit.roles.cluster
    if clusters is None or fit.rows.people is not None:
        return
    x_varies = varies_within(fit.x, clusters)
    test = Mundlak(clusters, len(fit.roles.mediators), fit.rows.weights)
    if not (facts := next(_two_slopes(fit, test, x_varies), None)):
        return
    facts["name"] = name
    if not x_varies:
        yield Doubt("between_clusters", facts)
    elif fit.design.model == "linear":
        yield Doubt("within_between", facts, {"within": name})
    else:
        advice = conditional_fit(fit.design.model, name)
        yield Doubt("within_between_other", facts | {"fit": advice})


def _two_slopes(fit: Fitted, test: Mundlak, x_varies: bool) -> Iterator[dict[str, Any]]:
    paths, x = fit.estimates.paths, fit.scaled.exposure_column

    def facts(path: str, k: int, overall: float, share: float) -> dict[str, Any]:
        mediator = fit.roles.mediators[k]
        return {"path": path, "mediator": mediator, "overall": overall, "within": overall * share}

    for k, beta in enumerate(paths.beta):
        for share in test.shares_within(fit.outcome_fit, x + 1 + k, paths.t_beta[[k]]).values():
            yield facts("β", k, beta, share)
    if x_varies:
        for k, share in test.shares_within(fit.mediator_fit, x, paths.t_alpha).items():
            yield facts("α", k, paths.alpha[k], share)
