"""The columns of a table that might sort its rows into groups."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..inference.normal import Array
from ..pipeline import words
from ..pipeline.fit import Fitted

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
        return bool(words.PERSON.fullmatch(words.plain(self.name)))

    @property
    def named_for_clusters(self) -> bool:
        return self.named_for_people or bool(words.GROUP.fullmatch(words.plain(self.name)))

    @property
    def named_for_imputations(self) -> bool:
        return bool(words.IMPUTATION.fullmatch(words.plain(self.name)))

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
        word = words.plain(name)
        if not any(kind.fullmatch(word) for kind in (words.PERSON, words.GROUP, words.IMPUTATION)):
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
