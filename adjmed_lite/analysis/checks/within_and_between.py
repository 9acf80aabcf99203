"""Given clusters, is a path's slope within them the same as its slope between them?

If it is not, something stable about a person or a cluster drives both ends of the path, and
clustered errors do not mend that. Mundlak's (1978) test adds the cluster's mean of the path's
predictor to its model.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import stdtr

from ...fitting import regression, sandwich
from ...inference.normal import Array
from ..doubts import Doubt
from ..fitted import Fitted
from ..within import conditional_fit, group_means, varies_within
from .added_terms import LEVEL, MATERIAL, Added, Extension, shift_in_alpha, shift_in_beta

# Where the slope within clusters is under half of a significant path, the question matters most,
# and the direction of the difference is given. So this is a one-sided test at 5%.
DECISIVE_LEVEL = 0.1
MANY_CLUSTERS = 200  # with more, the other terms take too little of each cluster to matter


def check(fit: Fitted) -> Iterator[Doubt]:
    clusters, paths = fit.rows.clusters, fit.estimates.paths
    if clusters is None or fit.rows.people is not None:
        return
    x_varies, found = varies_within(fit.x, clusters), []
    model = Extension(fit.outcome_fit)
    for k, name in enumerate(fit.roles.mediators):
        if added := model.add(group_means(fit.m[k], clusters, fit.rows.weights)):
            shift = shift_in_beta(fit, added)[k]
            if _differs(fit, model, added, 0, shift, paths.t_beta[k]):
                found.append(_facts("β", name, paths.beta[k], paths.beta_se[k] * shift))
    model = Extension(fit.mediator_fit)
    if x_varies and (added := model.add(group_means(fit.x, clusters, fit.rows.weights))):
        for k, shift in enumerate(shift_in_alpha(fit, added)):
            if _differs(fit, model, added, k, shift, paths.t_alpha[k]):
                name = fit.roles.mediators[k]
                found.append(_facts("α", name, paths.alpha[k], paths.alpha_se[k] * shift))
    if not found:
        return
    name = fit.roles.cluster
    facts = found[0] | {"name": name}
    if not x_varies:
        yield Doubt("between_clusters", facts)
    elif fit.design.model == "linear":
        yield Doubt("within_between", facts, {"within": name})
    else:
        yield Doubt(
            "within_between_other", facts | {"fit": conditional_fit(fit.design.model, name)}
        )


def _facts(path: str, mediator: Any, estimate: float, shift: float) -> dict[str, Any]:
    return {"path": path, "mediator": mediator, "overall": estimate, "within": estimate + shift}


def _differs(
    fit: Fitted, model: Extension, added: Added, response: int, shift: float, t: float
) -> bool:
    """`t` is the path's statistic, and `shift` how many standard errors the added mean moves it."""
    if abs(shift) < MATERIAL:
        return False
    decisive = abs(t) > 2 and shift / t < -0.5
    level = DECISIVE_LEVEL if decisive else LEVEL
    assert fit.rows.clusters is not None
    return _p_value(model, added, response, fit.rows.clusters) < level / len(fit.m)


def _p_value(model: Extension, added: Added, response: int, clusters: np.ndarray) -> float:
    """Wald's test with CR2 errors. A score test has too little power with few clusters."""
    weights: Array = np.maximum(model.fit.information, 1e-300)
    working = model.fit.residuals[response] / weights
    columns = added.partialled[None]
    if clusters.max() < MANY_CLUSTERS:
        columns = np.vstack([model.fit.columns, columns])
    extended = regression.least_squares(columns, working[None], weights)
    cov = sandwich.cr2(extended, clusters, watched=1)
    return float(2 * stdtr(cov.df, -abs(extended.coef[0, -1]) / np.sqrt(cov.across)).item())
