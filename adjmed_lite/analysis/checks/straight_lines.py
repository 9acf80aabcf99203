"""Does a covariate, or the exposure, act in a curve that a path then takes for its own?

A curve is named only if its square both improves a model and moves a path.
"""

from collections.abc import Iterator

import numpy as np

from ..doubts import Doubt
from ..fitted import Fitted
from .added_terms import LEVEL, MATERIAL, Extension, shift_in_alpha, shift_in_beta
from .arms import MOST_ARMS

MOST_COLUMNS = 50


def check(fit: Fitted) -> Iterator[Doubt]:
    columns, roles, clusters = fit.rows.columns, fit.roles, fit.rows.clusters
    names = [n for n in roles.covariates if not columns[n].is_text and columns[n].variety > 2]
    if not fit.design.contrast and fit.exposure.variety > MOST_ARMS:
        names.insert(0, roles.exposure)
    if not names:
        return
    outcome = Extension(fit.outcome_fit, fit.rows.people)
    mediators = Extension(fit.mediator_fit, fit.rows.people)
    names = names[:MOST_COLUMNS]
    level = LEVEL / (len(names) * (1 + len(fit.m)))
    for name in names:
        square, tests = fit.observed(name) ** 2, [(outcome, shift_in_beta, "β")]
        if name != roles.exposure:  # along its own curve, α is simply the average slope
            tests.append((mediators, shift_in_alpha, "α"))
        for model, shift_in, path in tests:
            if (added := model.add(square)) is None:
                continue
            shift = np.abs(shift_in(fit, added))
            if (shift > MATERIAL).any():
                found = shift[(shift > MATERIAL) & (model.p_values(added, clusters) < level)]
                if len(found):
                    facts = {"name": name, "path": path, "shift": found.max()}
                    facts["mean"] = columns[name].numbers.mean()
                    yield Doubt("curve", facts, {"square": name})
                    break
