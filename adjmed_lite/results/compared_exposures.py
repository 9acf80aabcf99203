"""The change of exposure that natural effects describe, and the covariates that it would move."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError, check_number, quoted
from ..inference.normal import Array
from ..pipeline.estimates import EffectInputs

# ──────────────────────────────
# The two values of the exposure that natural effects compare.

FURTHEST = 1e30  # times the largest exposure; beyond it, a cube's variance could overflow


class Change(NamedTuple):
    """The two exposures as the models have them, and as the user knows them."""

    high: float
    low: float
    text: str
    note: str


def choose_change(name: Any, bases: list[EffectInputs], between: Any) -> Change:
    """Returns the user's `between`, or the default. `bases` is empty if there are no rows."""
    pair = None if between is None else _pair(between)
    if bases and bases[0].groups:
        return _of_groups(name, bases[0], pair)
    values = np.concatenate([basis.exposure for basis in bases]) if bases else None
    if pair is not None:
        high, low = (check_number("each value of `between`", value) for value in pair)
        why = "."
        reach = FURTHEST * (1 if values is None else float(np.abs(values).max()))
        if max(abs(high), abs(low)) > reach:
            raise InputError(
                f"between=({high:g}, {low:g}) is too far out to compute with. Give two values "
                f"that {name!r} can take."
            )
    else:
        high, low, which = (1, 0, "a step of one unit") if values is None else _usual(values, bases)
        why = f", {which}. Choose other values with between=."
    note = f"They compare {name} = {high:.6g} with {low:.6g}{why}"
    if values is not None and (min(high, low) < values.min() or max(high, low) > values.max()):
        note += f" That goes beyond the data, which run from {values.min():g} to {values.max():g}."
    return Change(float(high), float(low), f"{name}: {high:.6g} vs {low:.6g}", note)


def _usual(values: Array, bases: list[EffectInputs]) -> tuple[float, float, str]:
    parts = [basis.scaled.weights for basis in bases if basis.scaled.weights is not None]
    weights = np.concatenate(parts) if parts else None
    high, low = np.quantile(values, [0.75, 0.25], method="inverted_cdf", weights=weights)
    if high == low or np.isin(values, (values.min(), values.max())).all():
        return values.max(), values.min(), "its largest and smallest values"
    return high, low, "its upper and lower quartiles"


def _of_groups(name: Any, basis: EffectInputs, pair: tuple[Any, ...] | None) -> Change:
    """The groups go by their own values, or by 1 and 0 unless those are values of the column."""
    (one, zero), shown = basis.groups, basis.shown
    meanings = {None: (1, 0), (one, zero): (1, 0), (zero, one): (0, 1)}
    if isinstance(one, str) or not np.isin([0, 1], basis.exposure).all():
        meanings |= {(1, 0): (1, 0), (0, 1): (0, 1)}
    if pair not in meanings:
        raise InputError(
            f"The exposure {name!r} is two groups, {quoted([one, zero])}. `between` can only "
            f"name those, not {quoted(pair or ())}."
        )
    high, low = meanings[pair]
    first, second = shown if high else shown[::-1]
    note = f"They compare {name} = {first} with {second}."
    return Change(high, low, f"{name}: {first} vs {second}", note)


def _pair(between: Any) -> tuple[Any, ...]:
    pair = tuple(between) if isinstance(between, tuple | list | np.ndarray | pd.Series) else ()
    if len(pair) != 2 or not all(map(np.isscalar, pair)) or pair[0] == pair[1]:
        raise InputError(
            f"`between` must be two different values of the exposure, not {between!r}: the one of "
            "interest and then its reference, as in between=(25, 20)."
        )
    return pair


# ──────────────────────────────
# Covariates that are a function of the exposure, and so cannot stay fixed while it changes.
#
# In a table whose exposures all differ, any column is some function of them. One that was computed
# from them shows it by turning seldom as they rise, or by agreeing wherever they are tied. But the
# traits of a few sites, each with its own dose, can do both. There only a known formula shows it.

ROUNDING = 1e-3  # the share of a covariate's variance that rounding may leave among ties
REPEATS = 8  # independent rows or clusters that must agree with another at the same exposure
MANY_LEVELS = 15  # exposures. Over fewer, a trait that goes with them may well rise at every step
FEWEST_FOR_A_FORMULA = 4  # exposures: a change of origin and unit alone fits any two
EXACT = 3e-5  # the share of a covariate's variance that a formula may leave, for rounding
FORMULAS = (np.log, np.log1p, np.sqrt, np.reciprocal, np.exp, np.square, lambda x: x**3)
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
    in_units = (
        term * sd + mean for term, sd, mean in zip(terms, scaled.sd, scaled.mean, strict=False)
    )
    for name, given in (
        basis.covariates or dict(zip(scaled.names, in_units, strict=False))
    ).items():
        values = given - given.mean()
        values = values / np.abs(values).max()
        curve = np.bincount(level, values) / rows
        if name in found.certain or np.var(values - curve[level]) > ROUNDING * values.var():
            continue
        curve = np.round((curve - curve.min()) / np.ptp(curve), 9)
        above = curve > np.average(curve, weights=rows)
        repeated = min((units - 1)[above].sum(), (units - 1)[~above].sum()) >= REPEATS
        steps = np.diff(curve)
        turns = int(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))))
        has_shape = _is_smooth(curve, turns) or (repeated and turns <= 1)
        if len(exposures) >= MANY_LEVELS:
            is_computed = has_shape
        else:
            is_computed = _follows_a_formula(exposures, np.bincount(level, given) / rows)
        if is_computed:
            (found.possible if _is_confirmed(name, basis) else found.certain).append(name)
        elif has_shape or repeated or (turns == 0 and steps.all()):
            found.possible.append(name)
    return found


def _is_confirmed(term: Any, basis: EffectInputs) -> bool:
    """Whether the user has vouched for the column. A category's term is called "band[low]"."""
    return any(term == name or str(term).startswith(f"{name}[") for name in basis.confirmed)


def _follows_a_formula(exposures: Array, values: Array) -> bool:
    """Whether the covariate's value at each exposure is one of `FORMULAS`, in any units."""
    if len(exposures) < FEWEST_FOR_A_FORMULA:
        return False
    if np.allclose(np.abs(np.diff(values)), 1):  # sites numbered 1, 2, 3 match doses that double
        return False
    with np.errstate(all="ignore"):  # where a formula is not defined, it gives NaN and no match
        fits = [np.corrcoef(formula(exposures.astype(float)), values)[0, 1] for formula in FORMULAS]
    return any(1 - fit**2 < EXACT for fit in fits)


def _is_smooth(curve: Array, turns: int) -> bool:
    """Whether neighbours are more alike than a mere correlation with the exposure makes them."""
    if turns > len(curve) / 10:
        return False
    ranks = pd.Series(curve).rank().to_numpy()
    roughness = np.mean(np.diff(ranks) ** 2) / (2 * ranks.var())  # von Neumann's ratio, halved
    return bool(roughness < (SMOOTH if turns <= FEW_TURNS else VERY_SMOOTH))
