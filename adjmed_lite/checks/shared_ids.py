"""Under `within`, does one id stand for several people, as when each site numbers its own?

If so, some column splits an id's rows into parts. Rows of one part are alike, as one person's
are, and yet parts with the same id are no more alike than strangers.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from ..inference.normal import Array
from ..pipeline.fit import Fitted
from ..pipeline.rows import is_nested, unique_ids
from ..pipeline.within import group_means, varies_within
from .added_terms import LEVEL
from .doubts import Doubt
from .grouped_rows import UNNAMED_LEVEL
from .groupings import Grouping, groupings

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
