"""Are two results that are pooled copies of one table, or different studies?

Imputation leaves the observed values alone. So two copies, or subgroups of them, have rows that
agree in any two columns that were observed together. Different studies agree only by chance.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from ..inference.normal import Array
from ..pipeline.estimates import EffectInputs
from .doubts import Doubt

MOST_COLUMNS_COMPARED = 8  # the last ones, which include the exposure, mediators and outcome
FEWEST_ROWS_COMPARED, MOST_ROWS_COMPARED = 30, 2000
TELLING = 0.8  # distinct pairs of values for each row, from which a match is seldom chance
SHARED_ROWS = 0.1  # the share of the rows that copies have in common, beyond chance
GRAIN = 1e-6  # standard deviations, within which two values are the same


def check_other_studies(inputs: Sequence[EffectInputs | None]) -> Iterator[Doubt]:
    """Compare each result's rows with the first's. Rows that lost a person's mean cannot tell."""
    tables = [_table(kept) for kept in inputs if kept is not None and kept.people is None]
    if len(tables) < len(inputs):
        return
    for number, table in enumerate(tables[1:], 2):
        if len(table) == len(tables[0]) and _share_no_rows(tables[0], table):
            yield Doubt("other_study", {"number": number})
            return


def _table(kept: EffectInputs) -> Array:
    """The last terms and the outcome, in the data's units, as (columns, rows)."""
    scaled = kept.scaled
    columns = np.vstack([scaled.sample.columns[1:][-MOST_COLUMNS_COMPARED:], scaled.sample.outcome])
    sd, mean = scaled.sd, scaled.mean
    if len(sd) < len(scaled.sample.columns):  # only a linear outcome was standardised
        sd, mean = np.r_[sd, 1], np.r_[mean, 0]
    return columns * sd[-len(columns) :, None] + mean[-len(columns) :, None]


def _share_no_rows(first: Array, second: Array) -> bool:
    """False if the rows cannot tell, as when every column has only a few values."""
    shorter, longer = sorted([first, second], key=lambda table: table.shape[1])
    if shorter.shape[1] < FEWEST_ROWS_COMPARED:
        return False
    grain = GRAIN * longer.std(axis=1, keepdims=True)
    some, longer = np.round(shorter[:, :MOST_ROWS_COMPARED] / grain), np.round(longer / grain)
    unshared = []
    for j, k in combinations(range(len(some)), 2):
        pairs = some[j] + 1j * some[k]  # a complex number holds both values
        if len(np.unique(pairs)) < TELLING * len(pairs):
            continue
        mismatched = some[j] + 1j * np.roll(some[k], len(pairs) // 3)
        shared, by_chance = np.isin([pairs, mismatched], longer[j] + 1j * longer[k]).mean(axis=1)
        if shared > by_chance + SHARED_ROWS:
            return False
        unshared.append({j, k})
    # A column that is in every such pair may have been imputed whole, or rescaled in each copy.
    return bool(unshared) and not set.intersection(*unshared)
