"""Are the exposure's numbers really arms, which one slope cannot describe?"""

from collections.abc import Iterator

import numpy as np

from ..errors import quoted
from ..pipeline import words
from ..pipeline.columns import Column
from ..pipeline.fit import Fitted
from .added_terms import LEVEL, Extension
from .column_values import has_category_labels, whole_levels
from .doubts import Doubt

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
    named = len(levels) <= MOST_ARMS and words.mentions(words.ARM, exposure.name)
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
