"""What several checks share: would one more term improve a model, and would it move a path?"""

from typing import NamedTuple

import numpy as np

from ..fitting.regression import Regression
from ..inference.normal import Array, two_sided
from ..pipeline.fit import Fitted
from ..pipeline.within import group_means

LEVEL = 0.01  # of one question's tests together
MATERIAL = 0.25  # standard errors: a path that is biased by this much has a size of 5.7%
NOTHING_NEW = 1e-4  # a term with less than this share of its variation left is in the model


class Added(NamedTuple):
    """One term, added to a fitted regression. For a likelihood this is one Newton step.

    `partialled` is the term less what the columns explain. For each response, `slope` is its
    coefficient, and `shift` the change in the columns' own coefficients.
    """

    partialled: Array
    slope: Array
    shift: Array


class Extension:
    """Adds terms to a regression, each on its own. With `people`, less each person's mean."""

    def __init__(self, fit: Regression, people: np.ndarray | None = None) -> None:
        self.fit, self.people = fit, people

    def add(self, term: Array) -> Added | None:
        """Returns None if the regression holds the term already."""
        columns, weights = self.fit.columns, self.fit.information
        size = term @ (term * weights)
        if self.people is not None:
            term = term - group_means(term, self.people, weights)
        projection = self.fit.inverse_gram @ (columns @ (term * weights))
        partialled = term - projection @ columns
        information = partialled @ (partialled * weights)
        if not information > NOTHING_NEW * size:
            return None
        slope = self.fit.residuals @ partialled / information
        return Added(partialled, slope, -np.outer(slope, projection))

    def p_values(self, added: Added | None, clusters: np.ndarray | None) -> Array:
        """The robust score test of an added term, for each response."""
        if added is None:
            return np.ones(len(self.fit.residuals))
        z = []
        for residuals in self.fit.residuals:
            scores = added.partialled * residuals
            scores = scores if clusters is None else np.bincount(clusters, scores)
            z.append(scores.sum() / np.linalg.norm(scores))
        return two_sided(np.array(z))


def shift_in_alpha(fit: Fitted, added: Added) -> Array:
    """How far a term added to the mediators' models moves each α, in standard errors."""
    return added.shift[:, -1] / np.sqrt(fit.estimates.mediator_cov.across.diagonal()[: len(fit.m)])


def shift_in_beta(fit: Fitted, added: Added) -> Array:
    """How far a term added to the outcome's model moves each β, in standard errors."""
    errors = np.sqrt(fit.estimates.outcome_cov.matrices[0].diagonal())
    return added.shift[0, -len(fit.m) :] / errors[-len(fit.m) :]
