"""Is a Cox model's time really each row's length of follow-up?"""

from collections.abc import Iterator

import numpy as np

from ..inference.normal import Array
from ..pipeline.fit import Fitted
from .doubts import Doubt

YEARS = 1900, 2100
EARLIEST_DAY = 7000  # software counts days from 1900, 1960 or 1970, so dates since 1990 are more
FEWEST_CENSORED = 5


def check_survival_times(fit: Fitted) -> Iterator[Doubt]:
    if fit.design.model != "cox":
        return
    name, times = fit.roles.outcome, fit.design.outcome.to_numpy()
    if _look_like_dates(times):
        yield Doubt("dates_as_time", {"name": name, "low": times.min(), "high": times.max()})
    if count := censored_without_time(fit):
        yield Doubt("censored_without_time", {"name": name, "lost": count})


def _look_like_dates(times: Array) -> bool:
    """Years; large numbers that never come near 0, as follow-up would; or digits like 31122019."""
    low, high = times.min(), times.max()
    if YEARS[0] <= low and high <= YEARS[1]:
        return True
    if low > max(EARLIEST_DAY, high / 3):
        return True
    return bool(low > 1e4 and YEARS[0] <= (times % 1e4).min() and (times % 1e4).max() <= YEARS[1])


def censored_without_time(fit: Fitted) -> int:
    """How many censored rows have a blank or 0 for their time, if that is the rule for them."""
    roles, before = fit.roles, fit.rows.before
    if fit.design.model != "cox":
        return 0
    blank = ~(before[roles.outcome] > 0).to_numpy()
    happened = (before[roles.event] == fit.design.positive[roles.event]).to_numpy()
    censored = ~happened & before[roles.event].notna().to_numpy()
    if not censored.any():  # the event may be left blank as well
        censored = ~happened
    if (count := int(np.sum(blank & censored))) < FEWEST_CENSORED:
        return 0
    return count if blank[censored].mean() > 0.5 + blank[happened].mean() else 0
