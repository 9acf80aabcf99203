"""A sample that was chosen by its outcome, weighted back to the population."""

from dataclasses import replace

import numpy as np
from scipy.special import logit

from ..errors import InputError
from .coding import DesignMatrix
from .rows import Rows
from .scaling import AsSampled


def reweigh(rows: Rows, design: DesignMatrix, prevalence: float) -> tuple[Rows, AsSampled | None]:
    """Returns the rows, weighted so that cases have the share that they have in the population.

    With a share p of cases in the sample and π in the population, a case weighs π/p and a
    control (1 − π)/(1 − p) (VanderWeele and Vansteelandt 2010). A logistic outcome model is
    more precise without these weights, and only its intercept is then off, by logit p − logit π.
    For that model, the second value says so.
    """
    name, cases = design.outcome.name, design.outcome.to_numpy()
    if design.model == "cox" or name not in design.positive:
        found = "a survival time" if design.model == "cox" else "not coded as two groups"
        raise InputError(
            f"`prevalence` is for a case-control sample, whose outcome has two values, but "
            f"{name!r} is {found}. If rows were sampled by another outcome, give each the inverse "
            "of its chance of being sampled, as `weights`."
        )
    weights = np.ones(len(cases)) if rows.weights is None else rows.weights
    share = np.average(cases, weights=weights)
    weights = weights * np.where(cases == 1, prevalence / share, (1 - prevalence) / (1 - share))
    weighs = f"Every model weighs them to {100 * prevalence:.3g}%."
    as_sampled = None
    if design.model == "logistic":
        as_sampled = AsSampled(rows.weights, float(logit(share) - logit(prevalence)))
        weighs = (
            f"Each mediator's model weighs them to {100 * prevalence:.3g}%. The logistic model "
            "needs only its intercept put right."
        )
    note = (
        f"The cases, where {name!r} is {rows.columns[name].shown([design.positive[name]])}, are "
        f"{share:.1%} of the sample. {weighs}"
    )
    return replace(rows, weights=weights, notes=[*rows.notes, note]), as_sampled
