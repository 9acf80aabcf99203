"""One data set's Cox regression: each row's residual, score and share of the information."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..inference.normal import Array
from . import cox
from .regression import Regression, totals


class RiskSets:
    """Sums over the rows at risk at each event. All arrays are in `order`, longest time first."""

    def __init__(self, eta: Array, time: Array, event: Array, weights: Array) -> None:
        self.order = cox.risk_order(time, event)
        self.died, self.weights = event[self.order], weights[self.order]
        self.risk = self.weights * np.exp(eta[self.order] - eta.max())
        self._ties = cox.Ties(time[None, self.order], self.died[None])
        self._total = np.maximum(self._running(self.risk), 1e-300)
        self.jump = self.died * self.tie_mean(self.weights) / self._total  # of the baseline hazard

    def _running(self, terms: Array) -> Array:
        running = np.cumsum(terms)
        if len(self._ties.row):
            self._ties.average(running[None, None], terms[None, None])
        return running

    def tie_mean(self, values: Array) -> Array:
        """The values, with each tied event given its tie's mean."""
        return self._ties.mean(values[None])[0]

    def mean(self, x: Array) -> Array:
        """The mean of x over each row's risk set, weighted by risk."""
        return self._running(self.risk * x) / self._total

    def expected(self, values: Array | float = 1.0) -> Array:
        """For each row, the sum of its hazard times `values` over the events while at risk."""
        return self.risk * self._ties.accumulate((self.jump * values)[None])[0]

    def unsorted(self, values: Array) -> Array:
        """The values, in the rows' own order."""
        result = np.empty_like(values)
        result[self.order] = values
        return result


@dataclass(frozen=True)
class CoxRegression(Regression):
    """The intercept's coefficient is fixed at 0. The residuals are martingale residuals."""

    risk_sets: RiskSets

    @cached_property
    def inverse_gram(self) -> Array:
        """Not the covariance here, since it treats the baseline hazard's shape as known."""
        gram = (self.columns * self.information) @ self.columns.T
        return np.linalg.inv(gram + 1e-10 * np.eye(len(gram)))

    def scores(self, response: int, clusters: np.ndarray | None) -> Array:
        """Lin and Wei's score residuals, with Efron's ties."""
        sets, scores = self.risk_sets, np.empty_like(self.whitened)
        expected = sets.expected()
        for j, column in enumerate(self.whitened.T):
            x = column[sets.order]
            mean = sets.mean(x)
            observed = sets.weights * sets.died * (x - sets.tie_mean(mean))
            scores[sets.order, j] = observed - (x * expected - sets.expected(mean))
        return scores if clusters is None else totals(scores, np.ones(len(scores)), clusters)

    def leverages(self, clusters: np.ndarray) -> Array:
        """A row's share is its expected (x − x̄)(x − x̄)′, where x̄ is the risk set's mean."""
        sets, members = self.risk_sets, clusters[self.risk_sets.order]
        x = self.whitened[sets.order]
        means = [sets.mean(column) for column in x.T]
        expected, shares = sets.expected(), np.zeros((members.max() + 1, len(means), len(means)))
        for j, mean in enumerate(means):
            # Half of the symmetric matrix: the other half is its transpose.
            shares[:, j] = totals(x, x[:, j] * expected / 2 - sets.expected(mean), members)
            for k in range(j + 1):
                product = np.bincount(members, sets.expected(mean * means[k]))
                shares[:, j, k] += product / 2 if j == k else product
        return shares + shares.mT


def cox_at(
    columns: Array, time: Array, event: Array, weights: Array, slopes: Array
) -> CoxRegression:
    """The Cox regression whose maximum is at `slopes`. `columns` starts with an intercept."""
    coef = np.r_[0, slopes]
    sets = RiskSets(coef @ columns, time, event, weights)
    x, expected = columns[1:].take(sets.order, axis=1), sets.expected()
    information = (x * expected) @ x.T
    for j, column in enumerate(x):  # from here on, x holds the risk set's mean at each event
        x[j] = sets.mean(column) * np.sqrt(sets.died * sets.tie_mean(sets.weights))
    information -= x @ x.T
    root = np.vstack([np.zeros(len(x)), np.linalg.inv(np.linalg.cholesky(information)).T])
    expected = sets.unsorted(expected)
    residuals = (event * weights - expected)[None]
    return CoxRegression(columns, coef[None], root, residuals, expected, sets)
