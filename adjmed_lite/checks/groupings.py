"""What several checks share: the columns that might sort a table's rows into groups or copies."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..inference.normal import Array
from ..pipeline import labels
from ..pipeline.fit import Fitted

# ──────────────────────────────
# Columns that might sort the rows into groups.

MOST_SEARCHED = 100  # of those with no telling name
NEARLY_ALL = 0.95  # a column with this many values for each row groups nothing


@dataclass(frozen=True)
class Grouping:
    """`codes` gives each row's group, from 0. `ordered` groups are numbers, or in some order."""

    name: Any
    codes: np.ndarray
    ordered: bool

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.codes)

    @property
    def named_for_people(self) -> bool:
        return bool(labels.PERSON.fullmatch(labels.plain(self.name)))

    @property
    def named_for_clusters(self) -> bool:
        return self.named_for_people or bool(labels.GROUP.fullmatch(labels.plain(self.name)))

    @property
    def named_for_imputations(self) -> bool:
        return bool(labels.IMPUTATION.fullmatch(labels.plain(self.name)))

    def means(self, values: Array) -> Array:
        """Each group's mean."""
        return np.bincount(self.codes, values) / self.sizes


def groupings(fit: Fitted) -> Iterator[Grouping]:
    """The unused columns and numeric covariates that hold no measurement."""
    data, untelling = fit.data, 0
    declared = fit.roles.weights, fit.roles.cluster, fit.roles.within, *fit.options.confirmed
    for name in data.columns[~data.columns.duplicated(keep=False)]:
        if name in declared or _is_accounted_for(fit, name):
            continue
        word = labels.plain(name)
        if not any(
            kind.fullmatch(word) for kind in (labels.PERSON, labels.GROUP, labels.IMPUTATION)
        ):
            untelling += 1
            if untelling > MOST_SEARCHED:
                continue
        values = data[name]
        if _has_decimals(values):
            continue
        ordered = values.dtype.kind in "fiumM" or getattr(values.dtype, "ordered", False)
        try:
            codes = pd.factorize(values[fit.rows.kept], sort=ordered)[0]
        except TypeError:  # cells that hold lists
            continue
        gaps = codes < 0
        if gaps.mean() < 0.5 and codes.max() > 0:
            codes[gaps] = codes.max() + 1 + np.arange(gaps.sum())  # each stands alone
            yield Grouping(name, codes, ordered)


def _is_accounted_for(fit: Fitted, name: Any) -> bool:
    """Whether the models use the column, other than as a number that repeats."""
    column = fit.rows.columns.get(name)
    if column is None:
        return False
    return column.role != "covariate" or column.is_text or column.variety > NEARLY_ALL * fit.n


def _has_decimals(values: pd.Series) -> bool:
    if values.dtype.kind != "f":
        return False
    fractions, _ = np.modf(values.iloc[:200].to_numpy(float, na_value=0))
    return bool(fractions.any())


# ──────────────────────────────
# Signs that a table holds some rows more than once.

MOST_COPIES = 200
SAME_SIZE = 0.97  # copies may lose a few rows each
MANY_ALIKE = 0.25  # of the rows, beyond what chance would match
MANY_REPEATS = 0.7  # distinct values of the mediator for each row
ALL_BUT = 1.1  # distinct rows for each of those values
FEWEST_IN_A_COPY = 20  # of one copy, or of distinct values: fewer can be alike by chance


def numbers_imputations(fit: Fitted, grouping: Grouping) -> bool:
    """Whether the groups are copies of one table, with some cells filled in differently."""
    sizes = grouping.sizes
    if grouping.named_for_imputations:  # then all groups but the raw data's have one size
        whole = sizes[sizes >= SAME_SIZE * sizes.max()]
        if len(whole) > 1 and fit.n - whole.sum() <= whole.min():
            return True
        if len(sizes) <= MOST_COPIES and _share_rows(fit, grouping):
            return True
    if len(sizes) > MOST_COPIES or sizes[-1] != sizes[-2] or sizes[-1] < FEWEST_IN_A_COPY:
        return False
    chain = fit.roles.exposure, fit.roles.mediators[0], fit.roles.outcome
    values = np.column_stack([fit.rows.columns[name].numbers for name in chain])
    last, before = (values[grouping.codes == len(sizes) - k] for k in (1, 2))
    alike = (last == before).all(axis=1).mean()
    by_chance = (last == np.roll(before, 1, axis=0)).all(axis=1).mean()
    return bool(alike > MANY_ALIKE + 2 * by_chance)


def _share_rows(fit: Fitted, grouping: Grouping) -> bool:
    """Whether the last two groups have many rows in common, as subgroups of two copies do."""
    chain = fit.roles.exposure, fit.roles.mediators[0], fit.roles.outcome
    rows = pd.MultiIndex.from_arrays([fit.rows.columns[name].numbers for name in chain])
    last, before = (rows[grouping.codes == len(grouping.sizes) - k] for k in (1, 2))
    is_telling = last.nunique() >= max(FEWEST_IN_A_COPY, MANY_REPEATS * len(last))
    return bool(is_telling and last.isin(before).mean() > 2 * MANY_ALIKE)


def distinct_rows(fit: Fitted) -> int | None:
    """How many rows differ, if too many repeat for it to be an accident.

    That can be told only where the mediator's value all but identifies a row.
    """
    values = len(fit.rows.columns[fit.roles.mediators[0]].levels)
    if not FEWEST_IN_A_COPY <= values < MANY_REPEATS * fit.n:
        return None
    table = pd.DataFrame({k: column.numbers for k, column in enumerate(fit.rows.columns.values())})
    distinct = fit.n - int(table.duplicated().sum())
    return distinct if distinct < ALL_BUT * values else None
