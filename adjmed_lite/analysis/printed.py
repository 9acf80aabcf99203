"""A path as an article prints it: an estimate, with its standard error or its interval."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks.doubts import Doubt
from ..errors import InputError, check_finite
from ..inference.normal import Array

OFF_CENTRE = 0.1  # as a share of the interval's width: more than rounding usually explains


@dataclass(frozen=True)
class Printed:
    """One path of every mediator. `name` is its argument: "alpha", "beta" or "ratio".

    For a ratio, `estimate` and `se` are on the log scale. `figures` has a row for each
    mediator, with the estimate, low end and high end as printed; it is None without intervals.
    """

    name: str
    estimate: Array
    se: Array
    figures: Array | None = None
    critical: float | None = None  # the standard errors on each side of an interval's middle


def read_path(name: str, estimate: Any, se: Any, interval: Any, critical: float) -> Printed:
    """Check one path's arguments. An interval is taken to be estimate ± critical · SE."""
    if estimate is None or (se is None) == (interval is None):
        raise InputError(f"Give `{name}`, with either `{name}_se` or `{name}_interval`.")
    estimates = check_finite(name, estimate).flatten()
    if interval is None:
        return Printed(name, estimates, _standard_errors(name, se))
    figures = _with_intervals(name, estimates, interval)
    estimates, low, high = on_path_scale(name, figures).T
    return Printed(name, estimates, (high - low) / (2 * critical), figures, critical)


def _standard_errors(name: str, se: Any) -> Array:
    errors = check_finite(f"{name}_se", se).flatten()
    if (errors <= 0).any():
        raise InputError(
            f"{name}_se is a standard error and must be above 0, not {errors.min():g}."
        )
    return errors


def _with_intervals(name: str, estimates: Array, interval: Any) -> Array:
    ends = check_finite(f"{name}_interval", interval)
    if ends.shape[-1:] != (2,) or ends.size != 2 * len(estimates):
        raise InputError(f"{name}_interval must give one (low, high) for each {name}.")
    figures = np.column_stack([estimates, ends.reshape(-1, 2)])
    for estimate, low, high in figures:
        if low == high or not low <= estimate <= high:
            raise InputError(
                f"The {name} {estimate:g} must lie inside its interval, which runs from low to "
                f"high, but that is ({low:g}, {high:g})."
            )
    if name == "ratio" and (figures <= 0).any():
        raise InputError("A ratio and its interval lie above 0. Give a logarithm as `beta`.")
    return figures


def on_path_scale(name: str, figures: Array) -> Array:
    return np.log(figures) if name == "ratio" else figures


def _off_centre(figures: Array) -> Array:
    """How far each estimate lies from the middle of its interval, as a share of the width."""
    estimate, low, high = figures.T
    return np.abs(estimate - (low + high) / 2) / (high - low)


def lopsided(path: Printed) -> Iterator[Doubt]:
    if path.figures is None:
        return
    if (_off_centre(on_path_scale(path.name, path.figures)) > OFF_CENTRE).any():
        yield Doubt("lopsided", {"name": path.name})


def ratio_typed_as_beta(beta: Printed, model: str | None) -> Iterator[Doubt]:
    """Such a β is near 1 and many standard errors from 0, or central only on a log scale."""
    if beta.name == "ratio" or model in ("linear", "probit"):
        return
    # A model that prints ratios makes the slip likelier, so less evidence will do.
    smallest_ratio, smallest_t = (0.5, 4) if model else (0.67, 6)
    largest_ratio = 3
    t = beta.estimate / beta.se
    suspect = (smallest_ratio < beta.estimate) & (beta.estimate < largest_ratio) & (t > smallest_t)
    if beta.figures is not None:
        as_given = _off_centre(beta.figures)
        as_logs = _off_centre(np.log(np.where(beta.figures > 0, beta.figures, np.nan)))
        suspect |= (as_given > OFF_CENTRE / 2) & (as_logs < as_given / 3)
    if suspect.any():
        first = suspect.argmax()
        yield Doubt("ratio", {"beta": beta.estimate[first], "t": t[first]})
