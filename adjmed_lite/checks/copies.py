"""The signs that a table holds some rows more than once."""

import numpy as np
import pandas as pd

from ..pipeline.fit import Fitted
from .groupings import Grouping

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
