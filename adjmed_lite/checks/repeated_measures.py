"""Given clusters, is a path's slope within them the same as its slope between them?

If it is not, something stable about a person or a cluster drives both ends of the path, and
clustered errors do not mend that. Mundlak's (1978) test adds the cluster's mean of every column
to the model, which makes each slope the one within clusters.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import pinvh
from scipy.special import stdtr

from ..fitting import regression, sandwich
from ..fitting.regression import Regression
from ..inference.normal import Array
from ..pipeline.fit import Fitted
from ..pipeline.within import conditional_fit, group_means, to_average, varies_within
from . import advised_code
from .added_terms import LEVEL, MATERIAL, Added, Extension
from .doubts import Doubt

# The question matters most where a significant path loses half its size within clusters. The
# direction is then given, so this is a one-sided test at 5%. A laxer level would trouble over
# 5% of sound studies.
SIGNIFICANT, HALVED = 2, 0.5
DECISIVE_LEVEL = 0.1
DECISIVE_FOR_BOTH = 0.02  # where α is tested too, as in a panel, whose slopes within are noisy
FAR, FAR_LEVEL = 4, 0.03  # a slope within that lies so many standard errors from the overall one
NOTHING_LEFT = 1e-8  # of a standardised column's variance: the means repeat each other
MANY_CLUSTERS = 200  # with more, the other terms take too little of each cluster to matter


@dataclass(frozen=True)
class Mundlak:
    """The test of one regression, at levels that are shared among so many `mediators`.

    `both_paths` says that α is tested as well as β.
    """

    fit: Regression
    clusters: np.ndarray
    mediators: int = 1
    both_paths: bool = False
    weights: Array | None = None

    def shares_within(self, term: int, t_values: Array) -> dict[int, float]:
        """For each response whose slope on `term` differs: the slope within, over the overall one.

        `t_values` are the overall slopes over their standard errors.
        """
        if not varies_within(self.fit.columns[term], self.clusters):
            return {}
        if (added := Extension(self.fit).add(self._stand_ins[term][self.clusters])) is None:
            return {}
        found = {}
        for k, t in enumerate(t_values):
            share = 1 + added.shift[k, term] / self.fit.coef[k, term]
            if abs(t * (1 - share)) > MATERIAL and self._p(added, k) < self._level(t, share):
                found[k] = share
        return found

    def _level(self, t: float, share: float) -> float:
        """The more that another slope within clusters would change, the less evidence is needed."""
        level = LEVEL / 2 if self.both_paths else LEVEL
        if abs(t) > SIGNIFICANT and share < HALVED:
            level = DECISIVE_FOR_BOTH if self.both_paths else DECISIVE_LEVEL
        if abs(t * (1 - share)) > FAR:
            level = max(level, FAR_LEVEL)
        return level / self.mediators

    @cached_property
    def _stand_ins(self) -> Array:
        """For each term, the one sum of the clusters' means that moves its slope as they all do.

        Testing that sum tests the change in the slope, however many means there are. With P the
        means' regression on the columns, and S the cross-products of what that leaves of them,
        the sums' weights are P S⁻¹. The result is (terms, clusters).
        """
        fit, clusters = self.fit, self.clusters

        def totals(weights: Array | float) -> Array:
            return np.array([np.bincount(clusters, column * weights) for column in fit.columns])

        sums, informed = (
            totals(1 if self.weights is None else self.weights),
            totals(fit.information),
        )
        means = sums / sums[0]  # the first column is the intercept
        cross = informed @ means.T
        projection = fit.inverse_gram @ cross
        left = (means * informed[0]) @ means.T - cross.T @ projection
        inverse = pinvh(left, atol=NOTHING_LEFT * informed[0].sum())
        return projection @ inverse @ means

    def _p(self, added: Added, response: int) -> float:
        """Wald's test with CR2 errors. A score test has too little power with few clusters."""
        fit = self.fit
        information = np.maximum(fit.information, 1e-300)
        working = fit.residuals[response] / information
        columns = added.partialled[None]
        if self.clusters.max() < MANY_CLUSTERS:
            columns = np.vstack([fit.columns, columns])
        extended = regression.least_squares(columns, working[None], information)
        cov = sandwich.cr2(extended, self.clusters, watched=1)
        return float(2 * stdtr(cov.df, -abs(extended.coef[0, -1]) / np.sqrt(cov.across)).item())


def has_two_slopes(values: Array, clusters: np.ndarray) -> bool:
    """Whether a predictor differs both within clusters and between them."""
    between = np.ptp(group_means(values, clusters)) > NOTHING_LEFT * np.ptp(values)
    return bool(between) and varies_within(values, clusters)


def check_within_and_between(fit: Fitted) -> Iterator[Doubt]:
    clusters, name = fit.rows.clusters, fit.roles.cluster
    if clusters is None or fit.rows.people is not None:
        return
    x_varies = varies_within(fit.x, clusters)
    if not (facts := next(_two_slopes(fit, clusters, x_varies), None)):
        return
    facts["name"] = name
    if not x_varies:
        yield Doubt(
            "between_clusters", facts | {"how": _code_for_means(fit, clusters, facts["mediator"])}
        )
    elif fit.design.model == "linear":
        yield Doubt("within_between", facts, {"within": name})
    else:
        advice = conditional_fit(fit.design.model, name)
        yield Doubt("within_between_other", facts | {"fit": advice})


def _two_slopes(fit: Fitted, clusters: np.ndarray, x_varies: bool) -> Iterator[dict[str, Any]]:
    """The paths that differ. One whose end is constant within clusters has no slope there."""
    paths, x, d = fit.estimates.paths, fit.scaled.exposure_column, len(fit.roles.mediators)

    def facts(path: str, k: int, overall: float, share: float) -> dict[str, Any]:
        mediator = fit.roles.mediators[k]
        return {"path": path, "mediator": mediator, "overall": overall, "within": overall * share}

    if not varies_within(fit.design.outcome.to_numpy(), clusters):
        return
    both = has_two_slopes(fit.x, clusters)
    test = Mundlak(fit.outcome_fit, clusters, d, both, fit.outcome_weights)
    for k, beta in enumerate(paths.beta):
        for share in test.shares_within(x + 1 + k, paths.t_beta[[k]]).values():
            yield facts("β", k, beta, share)
    if x_varies:
        test = Mundlak(fit.mediator_fit, clusters, d, both, fit.rows.weights)
        for k, share in test.shares_within(x, paths.t_alpha).items():
            if varies_within(fit.m[k], clusters):
                yield facts("α", k, paths.alpha[k], share)


def _code_for_means(fit: Fitted, clusters: np.ndarray, mediator: Any) -> str:
    """The code that adds the clusters' means to the outcome's model."""
    varying = to_average(fit.rows, clusters)
    names = [column.name for column in varying if column.role in ("covariate", "mediator")]
    means = [f"mean_{name}" for name in names]
    averaging = (
        f"rows[{means!r}] = rows.groupby({fit.roles.cluster!r})[{names!r}].transform('mean')"
    )
    code = advised_code.both_fits(
        fit, mediator, [*map(advised_code.term, means)], before=[averaging]
    )
    return f"Run `{code}; {advised_code.call(fit, advised_code.term(mediator))}`."
