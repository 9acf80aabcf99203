"""Does a mediator's effect on the outcome depend on the exposure?"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..pipeline.columns import as_typed
from ..pipeline.fit import Fitted
from . import advised_code
from .added_terms import LEVEL, Extension
from .doubts import Doubt


def check_interaction(fit: Fitted) -> Iterator[Doubt]:
    roles, model = fit.roles, Extension(fit.outcome_fit, fit.rows.people)
    x = fit.observed(roles.exposure)
    for name in roles.mediators:
        (p,) = model.p_values(model.add(x * fit.observed(name)), fit.rows.clusters)
        if p < LEVEL / len(roles.mediators):
            facts = {
                "name": name,
                "x": roles.exposure,
                "p": float(p),
                "how": _code_for_slopes(fit, name),
            }
            yield Doubt("interaction", facts)


def _code_for_slopes(fit: Fitted, mediator: Any) -> str:
    """The code that gives the mediator's slope at two values that the exposure takes."""
    name, m, x = (
        fit.roles.exposure,
        advised_code.term(mediator),
        advised_code.term(fit.roles.exposure),
    )
    (low, low_shown), (high, high_shown) = _two_exposures(fit)
    if fit.design.model == "cox":  # lifelines has no robust error for a sum of coefficients
        products = [f"{m}:I({x}{_plus(-at)})" if at else f"{m}:{x}" for at in (low, high)]
        product, beta, other = products[0], m, f"{products[1]} in the formula"
    else:
        product = f"{m}:{x}"
        beta, second = (f"{m}{_plus(at)}*{product}" if at else m for at in (low, high))
        other = f"beta={second.replace(' + 1*', ' + ')!r}"
    return (
        f"Where {name!r} is {low_shown}, the paths come from "
        f"`{advised_code.both_fits(fit, mediator, [product])}; {advised_code.call(fit, beta)}`. "
        f"Where it is {high_shown}, use {other}."
    )


def _two_exposures(fit: Fitted) -> list[tuple[float, str]]:
    """Two groups, or else the quartiles: each as the number that is fitted, and as it is shown."""
    exposure = fit.exposure
    if (one := fit.design.positive.get(exposure.name)) is not None:
        others = (level for level in fit.design.arms or exposure.listed if level != one)
        return [(0, exposure.shown([next(others)])), (1, exposure.shown([one]))]
    ends = np.quantile(exposure.numbers, [0.25, 0.75], method="nearest")
    if ends[0] == ends[1]:
        ends = np.quantile(exposure.numbers, [0, 1])
    if exposure.variety > 20:
        ends = ends.round(1 - int(np.floor(np.log10(np.ptp(ends)))))
    return [(at, f"{at:.12g}") for at in as_typed(ends.tolist())]


def _plus(value: float) -> str:
    return f" {'-' if value < 0 else '+'} {abs(value):.12g}"
