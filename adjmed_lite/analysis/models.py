"""Step four: fit a design with statsmodels and lifelines."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..fitting import single
from . import unfittable
from .design import Design
from .scaling import Scaled

# Names with a meaning to lifelines.
RESERVED = ("Intercept", "__T", "__E", "__W", "__entry", single.WEIGHT)


class Models(NamedTuple):
    outcome: Any
    mediators: list[Any]


def _distinct(names: list[Any]) -> list[str]:
    """Labels for the libraries, which need them to be text and to differ."""
    labels: list[str] = []
    for name in map(str, names):
        while name in labels or name in RESERVED:
            name += "_"
        labels.append(name)
    return labels


def fit(design: Design, scaled: Scaled) -> Models:
    p, d, weights = len(design.terms), scaled.sample.mediators, scaled.weights
    ends = [design.outcome.name, None if design.event is None else design.event.name]
    *labels, y_label, event_label, constant = _distinct([*scaled.names[:p], *ends, "const"])
    index, header = design.outcome.index, pd.Index([constant, *labels], dtype=object)
    matrix = np.column_stack([np.ones(len(index)), scaled.values[:, :p]])
    table = pd.DataFrame(matrix, index, header)
    exposure_design = pd.DataFrame(matrix[:, :-d], index, header[:-d])
    mediators = [single.least_squares(table[m], exposure_design, weights) for m in labels[-d:]]
    if design.model == "linear":
        y = pd.Series(scaled.values[:, -1], index, name=y_label)
        return Models(single.least_squares(y, table, weights), mediators)

    # Starting from the maximum, the libraries need only a step or two on a large table.
    found = unfittable.maximum_likelihood(
        design.model, scaled.sample, scaled.names, ends[0], weights
    )
    slopes, y = found[-p:] * scaled.unit / scaled.sd, design.outcome.rename(y_label)
    try:
        if design.event is None:
            start = np.r_[found[0] - slopes @ scaled.mean, slopes]
            return Models(single.binary(design.model, y, table, start, weights), mediators)
        events = design.event.rename(event_label)
        return Models(single.cox(y, events, table.iloc[:, 1:], slopes, weights), mediators)
    except single.NotConverged:
        raise unfittable.not_converged(design.model, ends[0], scaled.names) from None
