"""Does `contrast` compare two values of a measurement, as if each value were an arm?"""

from collections.abc import Iterator

import numpy as np

from ..pipeline.columns import as_typed
from ..pipeline.fit import Fitted
from .doubts import Doubt

FEW_ARMS = 8  # so few values pass for arms, however the rows are shared among them
MANY_ARMS = 20  # trials of more are rare, and number their arms where they exist
SMALLEST_ARM = 3  # rows: the cohort of a dose-finding trial
SMALLEST_SHARE = 1 / 4  # of the median arm. A trial fills every arm; a measurement has thin tails


def check_measured_contrast(fit: Fitted) -> Iterator[Doubt]:
    exposure = fit.exposure
    if not fit.design.contrast or exposure.is_text or exposure.is_labelled:
        return
    levels, sizes = np.unique(exposure.values.to_numpy(), return_counts=True)
    if not _is_measurement(levels, sizes):
        return
    one, zero = as_typed(fit.design.arms)
    facts = {"name": exposure.name, "levels": len(levels), "n": int(sizes.sum())}
    facts |= {"one": one, "zero": zero, "distance": one - zero}
    facts["compared"] = int(sizes[np.isin(levels, [one, zero])].sum())
    yield Doubt("measured_contrast", facts)


def _is_measurement(levels: np.ndarray, sizes: np.ndarray) -> bool:
    """Whether these values, with so many rows each, are too many or too thin for arms."""
    if len(levels) <= FEW_ARMS:
        return False
    thin = sizes.min() < max(SMALLEST_ARM, SMALLEST_SHARE * np.median(sizes))
    numbered = levels[0] in (0, 1) and (np.diff(levels) == 1).all()
    return bool(thin or (len(levels) > MANY_ARMS and not numbered))
