"""Does a covariate, or the exposure, act in a curve that a path then takes for its own?

A curve is named only if its square, or its cube, both improves a model and moves a path.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...inference.normal import Array
from ..doubts import Doubt
from ..fitted import Fitted
from .added_terms import LEVEL, MATERIAL, Extension, shift_in_alpha, shift_in_beta
from .arms import MOST_ARMS

MOST_COLUMNS = 50


def check(fit: Fitted) -> Iterator[Doubt]:
    columns, roles = fit.rows.columns, fit.roles
    names = [n for n in roles.covariates if not columns[n].is_text and columns[n].variety > 2]
    if not fit.design.contrast and fit.exposure.variety > MOST_ARMS:
        names.insert(0, roles.exposure)
    names = names[:MOST_COLUMNS]
    for name in names:
        level = LEVEL / (2 * len(names) * (1 + len(fit.m)))
        values = fit.observed(name)
        square = values * values
        if facts := _bias(fit, name, square, level):
            yield Doubt("curve", facts | {"mean": columns[name].numbers.mean()}, {"square": name})
        elif name != roles.exposure and (facts := _bias(fit, name, square * values, level)):
            yield Doubt("wave", facts)


def _bias(fit: Fitted, name: Any, term: Array, level: float) -> dict[str, Any] | None:
    """The path that is biased for want of this term, if there is one, and by how much."""
    tests = [("β", fit.outcome_fit, shift_in_beta)]
    if name != fit.roles.exposure:  # along the exposure's own curve, α is the average slope
        tests.append(("α", fit.mediator_fit, shift_in_alpha))
    for path, regression, shift_in in tests:
        model = Extension(regression, fit.rows.people)
        if (added := model.add(term)) is None:
            continue
        shift = np.abs(shift_in(fit, added))
        if shift.max() > MATERIAL:
            found = shift[(shift > MATERIAL) & (model.p_values(added, fit.rows.clusters) < level)]
            if len(found):
                return {"name": name, "path": path, "shift": found.max()}
    return None
