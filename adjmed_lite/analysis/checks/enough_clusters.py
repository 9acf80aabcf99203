"""Are there enough clusters for cluster-robust errors?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...errors import InputError
from ..doubts import Doubt
from ..fitted import Fitted

FEW_CLUSTERS = 10
FEW_EFFECTIVE = 7.5  # of unequal size, counted as if of equal size


def check(fit: Fitted) -> Iterator[Doubt]:
    if fit.rows.clusters is None:
        return
    sizes = np.bincount(fit.rows.clusters, fit.rows.weights)
    effective_n, arm = sizes.sum() ** 2 / (sizes**2).sum(), _smaller_arm(fit, len(sizes))
    if effective_n < FEW_EFFECTIVE or len(sizes) < FEW_CLUSTERS or arm < FEW_CLUSTERS / 2:
        yield Doubt("few_clusters", {"groups": len(sizes), "worth": min(effective_n, 2 * arm)})


def _smaller_arm(fit: Fitted, count: int) -> int:
    """The clusters in the smaller of two arms; or all of them, if the exposure is measured."""
    if not fit.design.arms and len(fit.exposure.levels) > 2:
        return count
    arms = fit.exposure.values.reset_index(drop=True)
    clusters = pd.Series(fit.rows.clusters).groupby(arms, observed=True).nunique()
    compared = clusters.loc[list(fit.design.arms)] if fit.design.arms else clusters
    if compared.min() == 1 and clusters.sum() == count:
        raise InputError(
            f"One arm of {arms.name!r} is a single cluster, so the effect of the exposure "
            "cannot be told from that cluster's own. Each arm needs several clusters."
        )
    return int(compared.min())
