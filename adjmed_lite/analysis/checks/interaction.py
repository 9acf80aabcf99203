"""Does a mediator's effect on the outcome depend on the exposure?"""

from collections.abc import Iterator

from ..doubts import Doubt
from ..fitted import Fitted
from .added_terms import LEVEL, score_test


def check(fit: Fitted) -> Iterator[Doubt]:
    (p_values,) = score_test(fit.outcome_fit, fit.x * fit.m, fit.rows.clusters)
    for name, p in zip(fit.roles.mediators, p_values, strict=True):
        if p < LEVEL / len(p_values):
            yield Doubt("interaction", {"name": name, "x": fit.roles.exposure, "p": float(p)})
