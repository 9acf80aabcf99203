"""The test that several checks share: would one more term improve a model?"""

import numpy as np

from ...fitting.regression import Regression
from ...fitting.sandwich import totals
from ...inference.normal import Array, two_sided

LEVEL = 0.01  # of one question's tests together
NOTHING_NEW = 1e-4  # a term with less than this share of its variation left is in the model


def score_test(fit: Regression, terms: Array, clusters: np.ndarray | None) -> Array:
    """The robust score test of adding each of `terms`, (terms, rows), on its own.

    Returns
    -------
    The p-values, (responses, terms). A term that the model holds already has 1.
    """
    weighted = fit.columns * fit.information
    gram = weighted @ fit.columns.T + 1e-10 * np.eye(len(weighted))
    partialled = terms - np.linalg.solve(gram, weighted @ terms.T).T @ fit.columns
    is_new = partialled**2 @ fit.information > NOTHING_NEW * terms**2 @ fit.information
    z = []
    for residuals in fit.residuals:
        scores = totals((partialled * residuals).T, clusters)
        z.append(scores.sum(axis=0) / np.linalg.norm(scores, axis=0))
    return two_sided(np.where(is_new, z, 0))
