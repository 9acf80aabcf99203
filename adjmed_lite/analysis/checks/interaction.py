"""Does a mediator's effect on the outcome depend on the exposure?"""

from collections.abc import Iterator

from ..doubts import Doubt
from ..fitted import Fitted
from .added_terms import LEVEL, Extension


def check(fit: Fitted) -> Iterator[Doubt]:
    roles, model = fit.roles, Extension(fit.outcome_fit, fit.rows.people)
    x = fit.observed(roles.exposure)
    for name in roles.mediators:
        (p,) = model.p_values(model.add(x * fit.observed(name)), fit.rows.clusters)
        if p < LEVEL / len(roles.mediators):
            yield Doubt("interaction", {"name": name, "x": roles.exposure, "p": float(p)})
