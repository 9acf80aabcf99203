"""A design on a standard scale, so that no fit depends on the units of its columns."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fitting.sample import Sample
from ..inference.normal import Array
from .coding import DesignMatrix
from .maximum_likelihood import check_rank


class AsSampled(NamedTuple):
    """How a logistic outcome is fitted to cases and controls: with the user's `weights`, if any.

    Its intercept is then the population's plus `offset`.
    """

    weights: Array | None
    offset: float


class Scaled(NamedTuple):
    """The variables are the terms and then, if it is linear, the outcome.

    `sample` holds each as (value − `mean`) / `sd`, after an intercept. The `weights` make the rows
    stand for the population.
    """

    names: list[Any]
    sample: Sample
    mean: Array
    sd: Array
    weights: Array | None
    as_sampled: AsSampled | None = None

    @property
    def outcome_weights(self) -> Array | None:
        """The weights in the outcome's model."""
        return self.as_sampled.weights if self.as_sampled else self.weights

    @property
    def offset(self) -> float:
        """What sampling by the outcome adds to the intercept of the outcome's model."""
        return self.as_sampled.offset if self.as_sampled else 0.0

    @property
    def exposure_column(self) -> int:
        """The exposure's place in `sample.columns`. The mediators follow it."""
        return len(self.sample.columns) - self.sample.mediators - 1


def scale(design: DesignMatrix, d: int, weights: Array | None) -> Scaled:
    """Returns the standardised design, or refuses one with a constant or collinear column."""
    linear, n = design.model == "linear", len(design.outcome)
    variables = [*design.terms, design.outcome] if linear else design.terms
    names = [variable.name for variable in variables]
    columns, mean, sd = np.ones((1 + len(names), n)), np.empty(len(names)), np.empty(len(names))
    for j, variable in enumerate(variables):
        size = np.abs(variable.to_numpy()).max()
        values = variable.to_numpy() / size  # so that no square overflows
        centre = values.mean()
        values -= centre
        spread = np.sqrt(values @ values / n)
        if spread < 1e-14:
            raise InputError(f"{names[j]!r} is constant, but for rounding error. Remove it.")
        np.divide(values, spread, out=columns[1 + j])
        mean[j], sd[j] = centre * size, spread * size
    check_rank(columns[1:] @ columns[1:].T / n, names, has_outcome=linear)
    if linear:
        return Scaled(names, Sample(columns[:-1], d, columns[-1]), mean, sd, weights)
    event = None if design.event is None else design.event.to_numpy(copy=True)
    sample = Sample(columns, d, design.outcome.to_numpy(copy=True), event)
    return Scaled(names, sample, mean, sd, weights)
