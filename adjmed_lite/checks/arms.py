"""Is the exposure a set of arms or a measurement, and is it fitted as what it is?"""

from collections.abc import Iterator

import numpy as np

from ..errors import quoted
from ..pipeline import labels
from ..pipeline.columns import Column, as_typed
from ..pipeline.fit import Fitted
from .added_terms import LEVEL, Extension
from .column_values import has_category_labels, whole_levels
from .doubts import Doubt

# ──────────────────────────────
# Are the exposure's numbers really arms, which one slope cannot describe?

MOST_ARMS = 8


def check_arms(fit: Fitted) -> Iterator[Doubt]:
    exposure = fit.exposure
    if fit.design.contrast or exposure.is_text:
        return
    if _reads_as_arms(exposure) or _bends(fit):
        pair = exposure.first_contrast()
        codes = exposure.shown(exposure.levels)
        facts = {"name": exposure.name, "codes": codes, "pair": quoted(pair)}
        yield Doubt("arms", facts, {"contrast": pair})


def _reads_as_arms(exposure: Column) -> bool:
    """Whether its labels, its codes (1, 2, 3 and perhaps 4) or its name suggest arms."""
    levels = whole_levels(exposure)
    if levels is None:
        return False
    numbered = len(levels) <= 4 and levels[0] == 1 and levels[-1] == len(levels)
    named = len(levels) <= MOST_ARMS and labels.mentions(labels.ARM, exposure.name)
    return has_category_labels(exposure, levels) or numbered or named


def _bends(fit: Fitted) -> bool:
    """Whether an exposure of a few values moves a mediator by other than equal steps."""
    if not 3 <= fit.exposure.variety <= MOST_ARMS:
        return False
    levels = fit.exposure.levels
    indicators = (fit.exposure.values.to_numpy() == levels[:, None]).astype(float)
    model = Extension(fit.mediator_fit, fit.rows.people)
    p_values = np.array([model.p_values(model.add(arm), fit.rows.clusters) for arm in indicators])
    # With three values there is only one way to bend, so the three tests are the same.
    tests = len(fit.m) if len(levels) == 3 else p_values.size
    return bool(np.any(p_values < LEVEL / tests))


# ──────────────────────────────
# Does `contrast` compare two values of a measurement, as if each value were an arm?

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
