"""The two values of the exposure that natural effects compare."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError, check_number, quoted
from ..inference.normal import Array
from ..pipeline.effects import EffectInputs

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
