"""Cox's regression: its partial likelihood, with Efron's treatment of ties, and its residuals.

With rows sorted from the longest time to the shortest, a row's risk set is all the rows up to it,
and every sum over a risk set is a running total. Efron takes the k events of a tie to leave one
by one: the l-th sees the risk set less l/k of the tied events' total. With weights, each of them
carries the tie's mean weight, as in R's `coxph`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..inference.normal import Array
from .newton import Derivatives, Stacked
from .regression import Regression, totals

# ──────────────────────────────
# The likelihood, for a batch of fits.


def risk_order(time: Array, event: Array) -> np.ndarray:
    """Row order: longest time first and, within a time, the censored before the events."""
    order = np.argsort(-time, axis=-1)
    tied = (np.diff(np.take_along_axis(time, order, axis=-1)) == 0).any()
    return np.lexsort((event, -time), axis=-1) if tied else order


class Ties:
    """The events that share their time with another, as positions in the flattened batch."""

    def __init__(self, time: Array, event: Array) -> None:
        joined = np.zeros(time.shape, bool)  # tied with the event before it
        joined[:, 1:] = (time[:, 1:] == time[:, :-1]) & (event[:, :-1] == 1)
        flat = joined.ravel()
        members = np.flatnonzero(flat | np.roll(flat, -1))
        self.starts = np.flatnonzero(~flat[members])
        self.sizes = np.diff(self.starts, append=len(members))
        self.fit, self.row = np.divmod(members, time.shape[1])
        self.before = np.repeat(self.row[self.starts], self.sizes)  # each member's first tied row
        self.share = (self.row - self.before + 1) / np.repeat(self.sizes, self.sizes)

    def total(self, values: Array) -> Array:
        """For each member, the sum of `values` (members first) over its tie."""
        return np.repeat(np.add.reduceat(values, self.starts), self.sizes, axis=0)

    def average(self, running: Array, terms: Array) -> None:
        """In the running totals, replace each tied event's term by its tie's mean."""
        own = terms[self.fit, :, self.row]
        earlier = running[self.fit, :, self.before] - terms[self.fit, :, self.before]
        running[self.fit, :, self.row] = earlier + self.share[:, None] * self.total(own)

    def mean(self, values: Array) -> Array:
        """A copy of (fits, n) values in which each tied event has its tie's mean."""
        shared, own = values.copy(), values[self.fit, self.row]
        shared[self.fit, self.row] = self.total(own) / np.repeat(self.sizes, self.sizes)
        return shared

    def accumulate(self, jump: Array) -> Array:
        """Each row's total of the events' jumps while it is at risk: a cumulative hazard."""
        hazard = np.cumsum(jump[:, ::-1], axis=-1)[:, ::-1]
        if len(self.row):
            own = jump[self.fit, self.row]
            later = hazard[self.fit, self.before] - self.total(own)
            hazard[self.fit, self.row] = later + self.total(own * self.share)
        return hazard


def derivatives(
    columns: Array, time: Array, event: Array, weights: Array | None = None
) -> Derivatives:
    """Score and information, for rows in `risk_order`. The first column is the intercept.

    The model has no intercept; that column only makes the total risk one more running sum.
    """
    all_ties = Ties(time, event)
    observed = Stacked(columns[:, 1:]).score(event if weights is None else event * weights)

    def evaluate(coef: Array, fits: np.ndarray | slice) -> tuple[Array, Array]:
        x, died = columns[fits], event[fits]
        ties = all_ties
        if len(ties.row) and not isinstance(fits, slice):
            ties = Ties(time[fits], died)
        risk = np.exp(Stacked(x[:, 1:]).predict(coef))
        if weights is not None:
            risk *= weights[fits]
        terms = x * risk[:, None]
        running = np.cumsum(terms, axis=-1)
        if len(ties.row):
            ties.average(running, terms)
        jump = died / running[:, 0]
        if weights is not None:
            mass = ties.mean(weights[fits])
            running /= np.sqrt(mass[:, None])  # it enters `means` twice, beside two jumps
            jump *= mass
        terms *= np.maximum(ties.accumulate(jump), 0)[:, None]
        moments = terms @ x.mT
        running *= jump[:, None]  # now the risk set's mean at each event, and 0 elsewhere
        means = running[:, 1:] @ running.mT  # unequal shapes take BLAS's faster route
        return observed[fits] - moments[:, 1:, 0], moments[:, 1:, 1:] - means[..., 1:]

    return evaluate


# ──────────────────────────────
# One data set's fit: each row's residual, score and share of the information.


class RiskSets:
    """Sums over the rows at risk at each event. All arrays are in `order`, longest time first."""

    def __init__(self, eta: Array, time: Array, event: Array, weights: Array) -> None:
        self.order = risk_order(time, event)
        self.died, self.weights = event[self.order], weights[self.order]
        self.risk = self.weights * np.exp(eta[self.order] - eta.max())
        self._ties = Ties(time[None, self.order], self.died[None])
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
