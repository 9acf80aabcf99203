"""Step five: reasons to doubt a finished fit. A check changes no number.

Each file holds the checks on one subject, except for what they share: `doubts`, `added_terms`,
`groupings` and `advised_code`. A check yields a `Doubt`, and runs if it is listed in `QUESTIONS`
below (`other_studies` is asked by `pool`). Its caution's words are in `report/caution_texts.py`.

A statistical check runs at a strict level, so that data which do follow the model seldom draw
a caution. Silence is therefore no proof that an assumption holds.
"""

import numpy as np

from ..pipeline.fit import Fitted
from .arms import check_arms, check_measured_contrast
from .column_values import check_kinds_of_number, check_missing_codes, check_survival_times
from .covariates import check_collinearity, check_derived_covariates, check_product_covariates
from .curves_and_interactions import check_interaction, check_straight_lines
from .doubts import Doubt
from .equal_variances import check_equal_variances
from .grouped_rows import check_identifiers, check_independent_rows, check_shared_ids
from .lost_rows import check_lost_rows
from .repeated_measures import check_drift, check_within_and_between
from .small_samples import FEW_CLUSTERS, check_enough_clusters, check_enough_rows, few_rows
from .swapped_values import check_swapped_values

__all__ = ["ANSWERABLE", "FEW_CLUSTERS", "few_rows", "run"]

QUESTIONS = (
    check_independent_rows,
    check_shared_ids,
    check_within_and_between,
    check_drift,
    check_survival_times,
    check_lost_rows,
    check_identifiers,
    check_swapped_values,
    check_missing_codes,
    check_kinds_of_number,
    check_arms,
    check_measured_contrast,
    check_derived_covariates,
    check_product_covariates,
    check_collinearity,
    check_straight_lines,
    check_interaction,
    check_equal_variances,
    check_enough_clusters,
    check_enough_rows,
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
        doubts = [doubt for question in QUESTIONS for doubt in question(fit)]
    return [
        doubt
        for doubt in doubts
        if not (doubt.kind in ANSWERABLE and doubt.facts["name"] in fit.options.confirmed)
    ]
