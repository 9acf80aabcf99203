"""Do a person's rows drift over time, in a way that a path takes for its own?

Subtracting each person's mean does not remove a drift. It is looked for in the unused columns
that could say when each row was measured, and named only if allowing for it moves a path.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..inference.normal import Array
from ..pipeline import words
from ..pipeline.fit import Fitted
from ..pipeline.within import group_means, varies_within
from .added_terms import LEVEL, MATERIAL, Extension, shift_in_alpha, shift_in_beta
from .doubts import Doubt
from .groupings import MOST_SEARCHED
from .repeated_measures import HALVED, SIGNIFICANT

FEW_OCCASIONS = 12  # so many can each have a term. More are fitted by a line, if they are numbers
FILLED = 0.5  # the least share of a schedule of people by occasions that holds a row
HALVING_LEVEL = 0.05  # where a significant path loses half its size: one-sided, so 2.5%
FEW_GAPS = 0.05  # of a clock's rows. To raise the question, they borrow a neighbour's time
SOME_ROWS = 2000  # enough to show whether a column is a clock


class Clock(NamedTuple):
    """A column that may say when. `times` are numbers, or else the occasions' codes from 0."""

    name: Any
    times: np.ndarray
    kind: str  # "occasions", "numbers" or "dates"


def check_drift(fit: Fitted) -> Iterator[Doubt]:
    people = fit.rows.clusters if fit.rows.people is None else fit.rows.people
    if people is None:
        return
    clocks = list(_clocks(fit, people))
    for clock in clocks:
        if path := _biased_path(fit, clock, len(clocks)):
            yield _doubt(fit, clock, path)
            return


def _clocks(fit: Fitted, people: np.ndarray) -> Iterator[Clock]:
    roles, data = fit.roles, fit.data
    spoken_for = {*fit.rows.columns, roles.cluster, roles.within, roles.weights}
    spoken_for |= set(fit.options.confirmed)
    names = [n for n in data.columns[~data.columns.duplicated(keep=False)] if n not in spoken_for]
    names.sort(key=lambda name: not _named_for_time(name))
    used = np.flatnonzero(fit.rows.kept)
    some = people < max(np.searchsorted(np.bincount(people).cumsum(), SOME_ROWS), 2)
    for name in names[:MOST_SEARCHED]:
        glance = _read(data[name].iloc[used[some]])
        if glance and _is_clock(glance, people[some], fit.rows.people is not None):
            clock = _read(data[name].iloc[used])
            if clock and varies_within(clock.times, people):
                yield clock


def _named_for_time(name: Any) -> bool:
    return bool(words.OCCASION.fullmatch(words.plain(name)))


def _read(values: pd.Series) -> Clock | None:
    """The column as a clock would be fitted, unless it has many gaps or no single values."""
    if 0 < values.isna().mean() <= FEW_GAPS:
        values = values.ffill().bfill()
    try:
        codes, levels = pd.factorize(values)
    except TypeError:  # cells that hold lists
        return None
    if codes.min() < 0 or len(levels) < 2:
        return None
    if len(levels) > FEW_OCCASIONS and values.dtype.kind in "fiu":
        return Clock(values.name, values.to_numpy(float), "numbers")
    if values.dtype.kind == "M" or words.ISO_DATE.match(str(levels[0])):
        dates = pd.to_datetime(levels.astype(str), format="ISO8601", errors="coerce", utc=True)
        days = (dates - dates.min()).total_seconds().to_numpy() / 86_400
        return None if dates.hasnans else Clock(values.name, days[codes], "dates")
    return None if values.dtype.kind in "mc" else Clock(values.name, codes, "occasions")


def _is_clock(clock: Clock, people: np.ndarray, are_people: bool) -> bool:
    """Whether it holds dates, or a schedule that all share, or rises through each person's rows."""
    if clock.kind == "dates":
        return True
    codes, levels = pd.factorize(clock.times)
    cells = len(np.unique(people * len(levels) + codes))
    shared = cells >= FILLED * len(levels) * (people.max() + 1)
    once_each = are_people and cells > 0.95 * len(people)
    if _named_for_time(clock.name):
        return bool(shared or once_each)
    if not once_each or shared:
        return bool(once_each)
    if clock.kind != "numbers" or (np.diff(clock.times) > 0).all():  # that only numbers the rows
        return False
    return bool(pd.Series(clock.times).groupby(people).diff().min() > 0)


def _biased_path(fit: Fitted, clock: Clock, clocks: int) -> str | None:
    """The path, "α" or "β", that a term for this clock would move, if there is one."""
    paths, d = fit.estimates.paths, len(fit.roles.mediators)
    first, second = (Extension(f, fit.rows.people) for f in (fit.mediator_fit, fit.outcome_fit))
    for k, path in enumerate(fit.paths()):
        model, j = (first, k) if path.symbol == "α" else (second, k - d)
        if j == 0 or (path.symbol == "β" and clock.kind == "occasions"):  # else the same term
            added = model.add(_term(clock, path.partialled))
        if added is None:
            continue
        if path.symbol == "α":
            t, shift, response = paths.t_alpha[j], shift_in_alpha(fit, added)[j], j
        else:
            t, shift, response = paths.t_beta[j], shift_in_beta(fit, added)[j], 0
        halved = fit.rows.people is not None and abs(t) > SIGNIFICANT and 1 + shift / t < HALVED
        level = (HALVING_LEVEL if halved else LEVEL / 2) / (d * clocks)
        if abs(shift) > MATERIAL and model.p_values(added, fit.rows.clusters)[response] < level:
            return path.symbol
    return None


def _term(clock: Clock, predictor: Array) -> Array:
    """One term that stands for time. Of occasions, only what they share with a path matters."""
    term = group_means(predictor, clock.times) if clock.kind == "occasions" else clock.times
    return (term - term.mean()) / term.std()


def _doubt(fit: Fitted, clock: Clock, path: str) -> Doubt:
    name = clock.name
    remedy = {"covariates": [*fit.roles.covariates, name]}
    if clock.kind == "occasions" and clock.times.max() > 1:
        remedy["factors"] = [*(n for n in fit.options.factors if n in fit.rows.columns), name]
    advice = "use " + ", ".join(f"{option}={names!r}" for option, names in remedy.items())
    if clock.kind == "dates":
        dates = f"dates = pd.to_datetime(data[{name!r}])"
        days = f"data[{name!r}] = (dates - dates.min()) / pd.Timedelta(days=1)"
        advice, remedy = f"count it in days, `{dates}; {days}`, and {advice}", {}
    return Doubt("drift", {"name": name, "path": path, "advice": advice}, remedy)
