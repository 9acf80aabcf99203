"""A design on the two scales that fitting needs, whatever the units of its columns."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, quoted
from ..fitting.sample import Sample
from ..inference.normal import Array
from .design import Design
from .unfittable import check_rank


class Scaled(NamedTuple):
    """The variables are the terms and then, if it is linear, the outcome.

    `sample` holds them standardised, for the batched fits. `values` holds them for the
    libraries, as (value − shift) / `unit`, with this `mean`. The libraries lose digits on
    columns of extreme scale, so only those are changed, and `notes` says so.
    """

    names: list[Any]
    sample: Sample
    sd: Array
    values: Array
    mean: Array
    unit: Array
    weights: Array | None
    notes: list[str]


def scale(design: Design, d: int, weights: Array | None) -> Scaled:
    linear = design.model == "linear"
    variables = [*design.terms, design.outcome][: len(design.terms) + linear]
    names, p = [v.name for v in variables], len(design.terms)
    raw = np.array([v.to_numpy() for v in variables])
    size = np.abs(raw).max(axis=1)
    values = raw / size[:, None]  # so that no square overflows
    mean, sd = values.mean(axis=1), values.std(axis=1)
    for j in np.flatnonzero(sd < 1e-14):
        raise InputError(f"{names[j]!r} is constant, but for rounding error. Remove it.")
    values = (values - mean[:, None]) / sd[:, None]
    mean, sd = mean * size, sd * size
    n = values.shape[1]
    check_rank(values @ values.T / n, names, has_outcome=linear)
    outcome = values[-1] if linear else design.outcome.to_numpy()
    event = None if design.event is None else design.event.to_numpy()
    sample = Sample(np.vstack([np.ones(n), values[:p]]), d, outcome, event)

    shift = np.where(np.abs(mean) > 1e4 * sd, mean, 0)
    awkward = (sd < 1e-3) | (np.hypot(sd, mean - shift) > 1e5)
    unit = np.where(awkward, 10.0 ** np.round(np.log10(sd)), 1)
    changed = [name for name, s, u in zip(names, shift, unit, strict=True) if s or u != 1]
    note = (
        f"For accuracy, the fitted model objects hold {quoted(changed)} centred or divided by a "
        "power of ten. The result's own tables are in the data's units."
    )
    shifted = (raw.T - shift) / unit
    return Scaled(
        names, sample, sd, shifted, (mean - shift) / unit, unit, weights, [note] * bool(changed)
    )
