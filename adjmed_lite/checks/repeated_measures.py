"""Given people or clusters: could a stable trait, or a drift over time, pass for a path?"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import pinvh
from scipy.special import stdtr

from ..fitting import regression, sandwich
from ..fitting.regression import Regression
from ..inference.normal import Array
from ..pipeline import labels
from ..pipeline.fit import Fitted
from ..pipeline.within import conditional_fit, group_means, to_average, varies_within
from . import advised_code
from .added_terms import LEVEL, MATERIAL, Added, Extension, shift_in_alpha, shift_in_beta
from .doubts import Doubt
from .groupings import MOST_SEARCHED

# ──────────────────────────────
# Given clusters, is a path's slope within them the same as its slope between them?
#
# If it is not, something stable about a person or a cluster drives both ends of the path, and
# clustered errors do not mend that. Mundlak's (1978) test adds the cluster's mean of every column
# to the model, which makes each slope the one within clusters.

# The question matters most where a significant path loses half its size within clusters. The
# direction is then given, so this is a one-sided test at 5%. A laxer level would trouble over
# 5% of sound studies.
SIGNIFICANT, HALVED = 2, 0.5
DECISIVE_LEVEL = 0.1
DECISIVE_FOR_BOTH = 0.02  # where α is tested too, as in a panel, whose slopes within are noisy
FAR, FAR_LEVEL = 4, 0.03  # a slope within that lies so many standard errors from the overall one
NOTHING_LEFT = 1e-8  # of a standardised column's variance: the means repeat each other
MANY_CLUSTERS = 200  # with more, the other terms take too little of each cluster to matter


@dataclass(frozen=True)
class Mundlak:
    """The test of one regression, at levels that are shared among so many `mediators`.

    `both_paths` says that α is tested as well as β.
    """

    fit: Regression
    clusters: np.ndarray
    mediators: int = 1
    both_paths: bool = False
    weights: Array | None = None

    def shares_within(self, term: int, t_values: Array) -> dict[int, float]:
        """For each response whose slope on `term` differs: the slope within, over the overall one.

        `t_values` are the overall slopes over their standard errors.
        """
        if not varies_within(self.fit.columns[term], self.clusters):
            return {}
        if (added := Extension(self.fit).add(self._stand_ins[term][self.clusters])) is None:
            return {}
        found = {}
        for k, t in enumerate(t_values):
            share = 1 + added.shift[k, term] / self.fit.coef[k, term]
            if abs(t * (1 - share)) > MATERIAL and self._p(added, k) < self._level(t, share):
                found[k] = share
        return found

    def _level(self, t: float, share: float) -> float:
        """The more that another slope within clusters would change, the less evidence is needed."""
        level = LEVEL / 2 if self.both_paths else LEVEL
        if abs(t) > SIGNIFICANT and share < HALVED:
            level = DECISIVE_FOR_BOTH if self.both_paths else DECISIVE_LEVEL
        if abs(t * (1 - share)) > FAR:
            level = max(level, FAR_LEVEL)
        return level / self.mediators

    @cached_property
    def _stand_ins(self) -> Array:
        """For each term, the one sum of the clusters' means that moves its slope as they all do.

        Testing that sum tests the change in the slope, however many means there are. With P the
        means' regression on the columns, and S the cross-products of what that leaves of them,
        the sums' weights are P S⁻¹. The result is (terms, clusters).
        """
        fit, clusters = self.fit, self.clusters

        def totals(weights: Array | float) -> Array:
            return np.array([np.bincount(clusters, column * weights) for column in fit.columns])

        sums, informed = (
            totals(1 if self.weights is None else self.weights),
            totals(fit.information),
        )
        means = sums / sums[0]  # the first column is the intercept
        cross = informed @ means.T
        projection = fit.inverse_gram @ cross
        left = (means * informed[0]) @ means.T - cross.T @ projection
        inverse = pinvh(left, atol=NOTHING_LEFT * informed[0].sum())
        return projection @ inverse @ means

    def _p(self, added: Added, response: int) -> float:
        """Wald's test with CR2 errors. A score test has too little power with few clusters."""
        fit = self.fit
        information = np.maximum(fit.information, 1e-300)
        working = fit.residuals[response] / information
        columns = added.partialled[None]
        if self.clusters.max() < MANY_CLUSTERS:
            columns = np.vstack([fit.columns, columns])
        extended = regression.least_squares(columns, working[None], information)
        cov = sandwich.cr2(extended, self.clusters, watched=1)
        return float(2 * stdtr(cov.df, -abs(extended.coef[0, -1]) / np.sqrt(cov.across)).item())


def has_two_slopes(values: Array, clusters: np.ndarray) -> bool:
    """Whether a predictor differs both within clusters and between them."""
    between = np.ptp(group_means(values, clusters)) > NOTHING_LEFT * np.ptp(values)
    return bool(between) and varies_within(values, clusters)


def check_within_and_between(fit: Fitted) -> Iterator[Doubt]:
    clusters, name = fit.rows.clusters, fit.roles.cluster
    if clusters is None or fit.rows.people is not None:
        return
    x_varies = varies_within(fit.x, clusters)
    if not (facts := next(_two_slopes(fit, clusters, x_varies), None)):
        return
    facts["name"] = name
    if not x_varies:
        yield Doubt(
            "between_clusters", facts | {"how": _code_for_means(fit, clusters, facts["mediator"])}
        )
    elif fit.design.model == "linear":
        yield Doubt("within_between", facts, {"within": name})
    else:
        advice = conditional_fit(fit.design.model, name)
        yield Doubt("within_between_other", facts | {"fit": advice})


def _two_slopes(fit: Fitted, clusters: np.ndarray, x_varies: bool) -> Iterator[dict[str, Any]]:
    """The paths that differ. One whose end is constant within clusters has no slope there."""
    paths, x, d = fit.estimates.paths, fit.scaled.exposure_column, len(fit.roles.mediators)

    def facts(path: str, k: int, overall: float, share: float) -> dict[str, Any]:
        mediator = fit.roles.mediators[k]
        return {"path": path, "mediator": mediator, "overall": overall, "within": overall * share}

    if not varies_within(fit.design.outcome.to_numpy(), clusters):
        return
    both = has_two_slopes(fit.x, clusters)
    test = Mundlak(fit.outcome_fit, clusters, d, both, fit.outcome_weights)
    for k, beta in enumerate(paths.beta):
        for share in test.shares_within(x + 1 + k, paths.t_beta[[k]]).values():
            yield facts("β", k, beta, share)
    if x_varies:
        test = Mundlak(fit.mediator_fit, clusters, d, both, fit.rows.weights)
        for k, share in test.shares_within(x, paths.t_alpha).items():
            if varies_within(fit.m[k], clusters):
                yield facts("α", k, paths.alpha[k], share)


def _code_for_means(fit: Fitted, clusters: np.ndarray, mediator: Any) -> str:
    """The code that adds the clusters' means to the outcome's model."""
    varying = to_average(fit.rows, clusters)
    names = [column.name for column in varying if column.role in ("covariate", "mediator")]
    means = [f"mean_{advised_code.formula_names(fit)[name]}" for name in names]
    averaging = (
        f"rows[{means!r}] = rows.groupby({fit.roles.cluster!r})[{names!r}].transform('mean')"
    )
    code = advised_code.both_fits(
        fit, mediator, [*map(advised_code.term, means)], before=[averaging]
    )
    return f"Run `{code}; {advised_code.call(fit, advised_code.term_of(fit, mediator))}`."


# ──────────────────────────────
# Do a person's rows drift over time, in a way that a path takes for its own?
#
# Subtracting each person's mean does not remove a drift. It is looked for in the unused columns
# that could say when each row was measured, and named only if allowing for it moves a path.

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
            yield _drift_doubt(fit, clock, path)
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
        glance = _as_clock(data[name].iloc[used[some]])
        if glance and _is_clock(glance, people[some], fit.rows.people is not None):
            clock = _as_clock(data[name].iloc[used])
            if clock and varies_within(clock.times, people):
                yield clock


def _named_for_time(name: Any) -> bool:
    return bool(labels.OCCASION.fullmatch(labels.plain(name)))


def _as_clock(values: pd.Series) -> Clock | None:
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
    if values.dtype.kind == "M" or labels.ISO_DATE.match(str(levels[0])):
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
            added = model.add(_time_term(clock, path.partialled))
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


def _time_term(clock: Clock, predictor: Array) -> Array:
    """One term that stands for time. Of occasions, only what they share with a path matters."""
    term = group_means(predictor, clock.times) if clock.kind == "occasions" else clock.times
    return (term - term.mean()) / term.std()


def _drift_doubt(fit: Fitted, clock: Clock, path: str) -> Doubt:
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
