"""Step five: reasons to doubt a finished fit. Each file asks one question, and changes nothing.

A statistical check runs at a strict level, so that data which do follow the model seldom draw
a caution. Silence is therefore no proof that an assumption holds.
"""

import numpy as np

from ..doubts import Doubt
from ..fitted import Fitted
from . import (
    arms,
    collinearity,
    derived_covariates,
    drift,
    enough_clusters,
    enough_rows,
    equal_variances,
    event_coding,
    identifiers,
    independent_rows,
    interaction,
    kinds_of_number,
    lost_rows,
    measured_contrast,
    missing_codes,
    product_covariates,
    shared_ids,
    straight_lines,
    survival_times,
    within_and_between,
)
from .enough_clusters import FEW_CLUSTERS
from .enough_rows import few_rows

__all__ = ["ANSWERABLE", "FEW_CLUSTERS", "few_rows", "run"]

QUESTIONS = (
    independent_rows,
    shared_ids,
    within_and_between,
    drift,
    survival_times,
    lost_rows,
    identifiers,
    event_coding,
    missing_codes,
    kinds_of_number,
    arms,
    measured_contrast,
    derived_covariates,
    product_covariates,
    collinearity,
    straight_lines,
    interaction,
    equal_variances,
    enough_clusters,
    enough_rows,
)
# The guesses at what a column is. Naming the column in `confirmed` answers them with "no".
ANSWERABLE = {
    *("clusters", "wider_clusters", "repeated_measures", "repeated_other", "imputations"),
    *("shared_ids", "measured_once", "drift", "identifier"),
    *("person_as_factor", "person_as_factor_other"),
    *("dates_as_time", "censored_without_time", "lost_outcomes", "missing_code"),
    *("arms", "count", "fractions", "nominal_outcome", "nominal_mediator", "nominal_covariate"),
}


def run(fit: Fitted) -> list[Doubt]:
    """Ask every question. Returns the doubts, in the order of the questions."""
    with np.errstate(all="ignore"):  # a degenerate statistic is NaN, and raises no doubt
        doubts = [doubt for question in QUESTIONS for doubt in question.check(fit)]
    return [
        doubt
        for doubt in doubts
        if not (doubt.kind in ANSWERABLE and doubt.facts["name"] in fit.options.confirmed)
    ]
