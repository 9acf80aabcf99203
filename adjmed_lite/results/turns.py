"""Where a verdict turns as one slider moves and the others stay."""

from typing import Any, NamedTuple

import numpy as np

from ..inference.normal import Array
from .what_if import COMPARED, Setting, Supposition

POINTS = 200  # looked at along a slider, and again within each turn


class Sweep(NamedTuple):
    """One test's verdicts at rising `values` of one slider, and its nearest turn on each side.

    A turn is the first value with the other verdict, or None if the slider reaches none.
    """

    values: Array
    rejects: np.ndarray
    below: float | None
    above: float | None


def present(setting: Setting, name: str) -> float:
    """The number at which a slider stands."""
    return setting.limit if name == "threshold" else getattr(setting, name)


def sweep(study: Supposition, setting: Setting, name: str, positions: Array) -> dict[str, Sweep]:
    """Returns a `Sweep` for JS and one for AJS, along the slider that has these positions."""
    here = np.clip(present(setting, name), positions[0], positions[-1])
    places = np.linspace(0, len(positions) - 1, POINTS)
    values = np.append(np.interp(places, range(len(positions)), positions), here)
    if name == "rho" and study.moments:  # in a large study, the gap around it is narrow
        erasing = study.moments.erasing_correlation(setting.reliability)
        values = np.append(values, np.clip(erasing, positions[0], positions[-1]))
    if name == "reliability" and study.moments:
        values = values[values >= min(study.moments.lowest_usable, 1)]

    def verdicts(values: Array) -> tuple[Array, dict[str, Any]]:
        values = values.round() if name == "n" else values
        found = study.rejects(setting._replace(**{name: values}))  # type: ignore[arg-type]
        return values, {test: np.broadcast_to(found[test], values.shape) for test in COMPARED}

    def turn(test: str, outwards: slice) -> float | None:
        path, rejects = values[outwards], found[test][outwards]
        if not (changes := np.flatnonzero(rejects != rejects[0])).size:
            return None
        path, closer = verdicts(np.linspace(path[changes[0] - 1], path[changes[0]], POINTS))
        return float(path[np.argmax(closer[test] != rejects[0])])

    values, found = verdicts(np.unique(values))
    start = int(np.argmin(np.abs(values - here)))
    down, up = slice(start, None, -1), slice(start, None)
    return {test: Sweep(values, found[test], turn(test, down), turn(test, up)) for test in COMPARED}
