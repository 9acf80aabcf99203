"""Covariates that are a function of the exposure, and so cannot stay fixed while it changes.

In a table whose exposures all differ, any column is some function of them. One that was computed
from them shows it by turning seldom as they rise, or by agreeing wherever they are tied.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..inference.normal import Array
from ..pipeline.effects import EffectInputs

ROUNDING = 1e-3  # the share of a covariate's variance that rounding may leave among ties
REPEATS = 8  # independent rows or clusters that must agree with another at the same exposure
MANY_LEVELS = 7  # exposures, from which under 3% of random orders turn at most once
FEW_TURNS = 12  # up to which a curve is taken for a formula
SMOOTH, VERY_SMOOTH = 0.1, 0.01  # steps between neighbours, where 1 is that of a random order


class Functions(NamedTuple):
    """The covariates that are computed from the exposure, and those that only may be."""

    certain: list[Any]
    possible: list[Any]


def functions_of_exposure(basis: EffectInputs) -> Functions:
    """Look at each covariate, or each category of one, in the order of the exposure."""
    found = Functions(list(basis.from_exposure), [])
    scaled = basis.scaled
    terms = scaled.sample.columns[1 : scaled.exposure_column]
    if basis.groups or not len(terms):  # a function of the groups would have been collinear
        return found
    exposures, level, rows = np.unique(basis.exposure, return_inverse=True, return_counts=True)
    units = rows
    if basis.clusters is not None:
        units = np.bincount(np.unique(level + len(rows) * basis.clusters.astype(int)) % len(rows))
    for name, values in (basis.covariates or dict(zip(scaled.names, terms, strict=False))).items():
        values = values / np.abs(values).max()
        curve = np.bincount(level, values) / rows
        if name in found.certain or np.var(values - curve[level]) > ROUNDING * values.var():
            continue
        curve = np.round((curve - curve.min()) / np.ptp(curve), 9)
        above = curve > np.average(curve, weights=rows)
        repeated = min((units - 1)[above].sum(), (units - 1)[~above].sum()) >= REPEATS
        steps = np.diff(curve)
        turns = int(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))))
        if _is_smooth(curve, turns) or (repeated and _is_simple(exposures, steps, turns)):
            (found.possible if _is_confirmed(name, basis) else found.certain).append(name)
        elif repeated or (turns == 0 and steps.all()):
            found.possible.append(name)
    return found


def _is_confirmed(term: Any, basis: EffectInputs) -> bool:
    """Whether the user has vouched for the column. A category's term is called "band[low]"."""
    return any(term == name or str(term).startswith(f"{name}[") for name in basis.confirmed)


def _is_simple(exposures: Array, steps: Array, turns: int) -> bool:
    """Whether the shape is plainer than chance would make that of a few sites' own traits."""
    if len(exposures) >= MANY_LEVELS:
        return turns <= 1
    marks_the_unexposed = exposures[0] == 0 and not steps[1:].any()
    return bool(marks_the_unexposed or (turns == 0 and steps.all()))


def _is_smooth(curve: Array, turns: int) -> bool:
    """Whether neighbours are more alike than a mere correlation with the exposure makes them."""
    if turns > len(curve) / 10:
        return False
    ranks = pd.Series(curve).rank().to_numpy()
    roughness = np.mean(np.diff(ranks) ** 2) / (2 * ranks.var())  # von Neumann's ratio, halved
    return bool(roughness < (SMOOTH if turns <= FEW_TURNS else VERY_SMOOTH))
