"""Do rows belong together in a way that was not declared?

They may be clusters, repeated measures or stacked copies. An identifier may be among the models'
terms, or stand for several people.
"""

import re
from collections.abc import Iterator
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from ..inference.normal import Array
from ..pipeline import labels
from ..pipeline.columns import Column
from ..pipeline.fit import Fitted
from ..pipeline.rows import is_nested, unique_ids
from ..pipeline.within import conditional_fit, group_means, one_row_each, to_average, varies_within
from .added_terms import LEVEL
from .doubts import Doubt
from .groupings import NEARLY_ALL, Grouping, distinct_rows, groupings, numbers_imputations

FEWEST_NAMED = 4  # groups, if their name suggests a design
UNNAMED_LEVEL = 2e-4  # for groups with no telling name, since a table can have many columns

# ──────────────────────────────
# Are the rows independent, or are they clusters, repeated measures or stacked copies?
#
# The evidence lies in columns that the analysis does not use, and in the residuals.

FEWEST_GROUPS = 8  # with no telling name, fewer are more often categories than clusters
CLEARLY_FEWER = 0.75  # wider groups must number under this share of the clusters
FEWEST_COPIED = 20  # rows beyond each group's first. Fewer can share an outcome by chance
HARMLESS_INFLATION = 1.2  # of a path's variance


class Evidence(IntEnum):
    """Why some groups seem to be clusters, from the weakest reason to the strongest."""

    NONE = 0
    RESIDUALS = 1
    NAME_AND_RESIDUALS = 2
    DESIGN = 3  # they are named for people, or are named for groups and share an exposure


def check_independent_rows(fit: Fitted) -> Iterator[Doubt]:
    suspects, clusters = [], fit.rows.clusters
    if clusters is not None and (once := _measured_once(fit, fit.roles.cluster, clusters)):
        yield once
    for grouping in groupings(fit):
        if numbers_imputations(fit, grouping):
            yield Doubt("imputations", _facts(fit, grouping), {"pool": grouping.name})
            return
        if grouping.named_for_people and (
            once := _measured_once(fit, grouping.name, grouping.codes)
        ):
            yield once
            return
        if evidence := _evidence(fit, grouping):
            suspects.append((evidence, _inflation(fit, grouping), grouping))
    if suspects:
        *_, grouping = max(suspects, key=lambda suspect: suspect[:2])
        yield _measured_once(fit, grouping.name, grouping.codes) or _grouping_doubt(fit, grouping)
    elif clusters is None and (distinct := distinct_rows(fit)):
        facts = {"distinct": distinct, "n": fit.n, "columns": list(fit.rows.columns)}
        yield Doubt("repeated_rows", facts)


def _measured_once(fit: Fitted, name: Any, groups: np.ndarray) -> Doubt | None:
    """The doubt that a path's end was measured once for each group, and copied to its rows.

    Its start then enters with each row's noise, which shrinks the path.
    """
    roles, columns = fit.roles, fit.rows.columns
    if fit.rows.people is not None or fit.n - groups.max() <= FEWEST_COPIED:
        return None

    def varies(column: Any) -> bool:
        return varies_within(columns[column].numbers, groups)

    if not varies(roles.outcome):
        once, often = roles.outcome, next(filter(varies, roles.mediators), None)
    elif not any(map(varies, roles.mediators)) and varies(roles.exposure):
        once, often = roles.mediators[0], roles.exposure
    else:
        return None
    if often is None or (once != roles.outcome and fit.design.model != "linear"):
        return None
    averaged = to_average(fit.rows, groups)
    facts = {"name": name, "once": once, "often": often}
    facts["code"] = one_row_each(averaged, fit.design, name)
    return Doubt("measured_once", facts, {"one_row": (name, [column.name for column in averaged])})


def _grouping_doubt(fit: Fitted, grouping: Grouping) -> Doubt:
    name, facts = grouping.name, _facts(fit, grouping)
    if fit.rows.clusters is not None:
        return Doubt("wider_clusters", facts, {"cluster": name, "robust": "CR2"})
    if not (grouping.named_for_people and _exposure_varies(fit, grouping)):
        return Doubt("clusters", facts, {"cluster": name, "robust": "CR2"})
    if fit.design.model == "linear":
        return Doubt("repeated_measures", facts, {"within": name})
    return Doubt("repeated_other", facts | {"fit": conditional_fit(fit.design.model, name)})


def _exposure_varies(fit: Fitted, grouping: Grouping) -> bool:
    return varies_within(fit.exposure.numbers, grouping.codes)


def _facts(fit: Fitted, grouping: Grouping) -> dict[str, object]:
    groups, given = len(grouping.sizes), fit.roles.cluster
    return {"name": grouping.name, "groups": groups, "n": fit.n, "given": given}


def _evidence(fit: Fitted, grouping: Grouping) -> Evidence:
    sizes, clusters = grouping.sizes, fit.rows.clusters
    if not FEWEST_NAMED <= len(sizes) <= NEARLY_ALL * fit.n:
        return Evidence.NONE
    if clusters is not None and not _wider(grouping.codes, clusters):
        return Evidence.NONE
    named = grouping.named_for_clusters
    if grouping.named_for_people or (named and not _exposure_varies(fit, grouping)):
        return Evidence.DESIGN
    # Given clusters, residuals cannot tell: they are alike within those anyway.
    if clusters is not None or len(sizes) < FEWEST_GROUPS:
        return Evidence.NONE
    if named:
        alike = _residuals_alike(fit, grouping, detrend=False) < LEVEL
        return Evidence.NAME_AND_RESIDUALS if alike else Evidence.NONE
    # In a measurement, a few values are common and many are rare.
    uneven = fit.n**2 / (sizes**2).sum() < len(sizes) / 2
    if np.median(sizes) < 2 or (grouping.ordered and uneven):
        return Evidence.NONE
    alike = _residuals_alike(fit, grouping, detrend=grouping.ordered) < UNNAMED_LEVEL
    if alike and _inflation(fit, grouping) > HARMLESS_INFLATION and not _bands(fit, grouping):
        return Evidence.RESIDUALS
    return Evidence.NONE


def _wider(codes: np.ndarray, clusters: np.ndarray) -> bool:
    """Whether the groups are made of whole clusters, and are clearly fewer."""
    return bool(codes.max() < CLEARLY_FEWER * clusters.max()) and is_nested(clusters, codes)


def _bands(fit: Fitted, grouping: Grouping) -> bool:
    """Whether the groups are only the mediator or the outcome, cut into ranges."""
    for name in (fit.roles.mediators[0], fit.roles.outcome):
        groups = pd.Series(fit.rows.columns[name].numbers).groupby(grouping.codes)
        low, high = groups.agg(["min", "max"]).sort_values("min").to_numpy().T
        if (low[1:] > high[:-1]).all() and (high > low).any():
            return True
    return False


def _inflation(fit: Fitted, grouping: Grouping) -> float:
    """The largest factor by which these groups multiply a path's variance."""
    factors = []
    for path in fit.paths():
        influence = path.partialled * path.residuals
        by_group = np.bincount(grouping.codes, influence)
        factors.append(by_group @ by_group / (influence @ influence))
    return float(np.max(factors))


def _residuals_alike(fit: Fitted, grouping: Grouping, detrend: bool) -> float:
    """The p-value of a one-way analysis of variance of every model's residuals (Bonferroni).

    A number such as age goes with the residuals smoothly, which an id does not. So `detrend`
    first takes out a cubic in the groups' order. If that trend is most of the story, the
    column is a measurement, and the p-value is 1.
    """
    sizes = grouping.sizes
    trend = np.vander(np.linspace(-1, 1, len(sizes)), 4 if detrend else 1) * np.sqrt(sizes)[:, None]
    between_df, within_df = len(sizes) - trend.shape[1], fit.n - len(sizes)
    ratios = []
    for residuals in (*fit.mediator_fit.residuals, *fit.outcome_fit.residuals):
        scaled_means: Array = grouping.means(residuals) * np.sqrt(sizes)
        detrended = scaled_means - trend @ np.linalg.lstsq(trend, scaled_means)[0]
        between, with_trend = detrended @ detrended, scaled_means @ scaled_means
        if detrend and between < with_trend / 2:
            return 1
        within = max(residuals @ residuals - with_trend, 1e-300)
        ratios.append((between / between_df) / (within / within_df))
    return float(fdtrc(between_df, within_df, np.max(ratios))) * len(ratios)


# ──────────────────────────────
# Has an identifier been put in the models?

ID_NAME = re.compile(r"(?i)(^|[\W_])(id|identifier|subject|participant|respondent|rownames)$")


def check_identifiers(fit: Fitted) -> Iterator[Doubt]:
    for name, column in fit.rows.columns.items():
        facts = {"name": name, "levels": column.variety, "n": fit.n}
        if _is_person_as_factor(fit, column):
            if fit.design.model != "linear":
                advice = conditional_fit(fit.design.model, name)
                yield Doubt("person_as_factor_other", facts | {"fit": advice})
            elif not (name == fit.roles.cluster and fit.options.errors == "CR2"):  # the same thing
                yield Doubt("person_as_factor", facts, {"within": name})
        elif name != fit.roles.cluster and _is_identifier(column):
            remedy = {"without": name} if column.role == "covariate" else {}
            yield Doubt("identifier", facts, remedy)


def _is_person_as_factor(fit: Fitted, column: Column) -> bool:
    """A factor whose categories repeat, and that is named for people or looks like their ids."""
    if column.role != "covariate" or not column.is_text or len(column.levels) > NEARLY_ALL * fit.n:
        return False
    named = bool(labels.PERSON.fullmatch(labels.plain(column.name)))
    return _is_identifier(column) or (named and len(column.levels) >= FEWEST_NAMED)


def _is_identifier(column: Column) -> bool:
    """Text with many values, or a different whole number in each row; by its name or its run."""
    count, n = column.variety, len(column.values)
    named = bool(ID_NAME.search(str(column.name)))
    if column.is_text:
        return count > 10 and (named or count > n / 4)
    if count != n or n <= 20:
        return False
    levels = column.levels
    consecutive = levels[-1] - levels[0] == n - 1
    return bool((named or consecutive) and (levels % 1 == 0).all())


# ──────────────────────────────
# Under `within`, does one id stand for several people, as when each site numbers its own?
#
# If so, some column splits an id's rows into parts. Rows of one part are alike, as one person's
# are, and yet parts with the same id are no more alike than strangers.

MANY_SPLIT = 1.25  # parts for each id. A law that a few states change splits only those few


def check_shared_ids(fit: Fitted) -> Iterator[Doubt]:
    if (ids := fit.rows.people) is None:
        return
    suspects = []
    for grouping in (*_factors(fit), *groupings(fit)):
        if len(grouping.sizes) > fit.n / 4 or is_nested(ids, grouping.codes):
            continue
        parts = pd.factorize(ids * len(grouping.sizes) + grouping.codes)[0]
        if not grouping.named_for_clusters and parts.max() + 1 < MANY_SPLIT * (ids.max() + 1):
            continue
        if parts.max() < 0.75 * fit.n and varies_within(fit.exposure.numbers, parts):
            named, p = grouping.named_for_clusters, _parts_differ(fit, grouping, parts)
            if p < (LEVEL if named else UNNAMED_LEVEL) and _are_strangers(fit, grouping, parts):
                suspects.append((not named, p, grouping.name, int(parts.max()) + 1))
    if suspects:
        *_, name, people = min(suspects, key=lambda suspect: suspect[:2])
        person = fit.roles.within
        facts = {"name": name, "person": person, "ids": int(ids.max()) + 1, "people": people}
        facts["code"] = unique_ids(person, name)
        yield Doubt("shared_ids", facts, {"unique_ids": (person, name)})


def _factors(fit: Fitted) -> Iterator[Grouping]:
    """A site may be among the covariates, which does not keep its people apart."""
    for name in fit.roles.covariates:
        if (column := fit.rows.columns[name]).is_text and name not in fit.options.confirmed:
            yield Grouping(name, pd.factorize(column.numbers)[0], ordered=False)


def _parts_differ(fit: Fitted, grouping: Grouping, parts: np.ndarray) -> float:
    """The p-value, over all the models, of residuals that are alike within an id's parts."""
    residuals = [*fit.mediator_fit.residuals, *fit.outcome_fit.residuals]
    tests = [_mean_squares(fit, values, grouping, parts)[1:] for values in residuals]
    return len(tests) * min(_p_value(*test) for test in tests)


def _are_strangers(fit: Fitted, grouping: Grouping, parts: np.ndarray) -> bool:
    """Whether nothing shows that the parts of an id resemble each other."""
    names = *fit.roles.mediators, fit.roles.outcome
    tests = [_mean_squares(fit, fit.observed(name), grouping, parts)[:2] for name in names]
    return not min(_p_value(*test) for test in tests) < LEVEL / len(tests)


def _mean_squares(
    fit: Fitted, values: Array, grouping: Grouping, parts: np.ndarray
) -> list[tuple[float, int]]:
    """A nested analysis of variance: ids, parts of an id, and rows of a part, each with its df."""
    ids = fit.rows.people
    assert ids is not None
    values = values - group_means(values, grouping.codes)
    of_ids, of_parts = group_means(values, ids), group_means(values, parts)
    layers = of_ids, of_parts - of_ids, values - of_parts
    dfs = ids.max(), parts.max() - ids.max() - grouping.codes.max(), fit.n - parts.max() - 1
    return [(layer @ layer / df, df) for layer, df in zip(layers, dfs, strict=True)]


def _p_value(between: tuple[float, int], within: tuple[float, int]) -> float:
    p = fdtrc(between[1], within[1], between[0] / within[0])
    return float(np.nan_to_num(p, nan=1))
