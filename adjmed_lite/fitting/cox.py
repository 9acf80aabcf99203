"""Cox's partial likelihood, with Efron's treatment of ties.

With rows sorted from the longest time to the shortest, a row's risk set is all the rows up
to it, and every sum over a risk set is a running total. Efron takes the k events of a tie
to leave one by one: the l-th sees the risk set less l/k of the tied events' total. With
weights, each of them carries the tie's mean weight, as in R's `coxph`.
"""

import numpy as np

from ..inference.normal import Array
from .newton import Derivatives
from .products import Stacked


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
