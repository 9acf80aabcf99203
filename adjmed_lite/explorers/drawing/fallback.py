"""Whether the Matplotlib that is installed allows the shortcuts.

They need a version that the tests have run on, and must draw a sample as plain Matplotlib does.
"""

import os
from functools import cache

import matplotlib as mpl
import numpy as np
from numpy.typing import ArrayLike

from .sheet import Sheet

# To add a version, see docs/install.md.
TESTED = ("3.11.0", "3.11.1", "3.11.2")
SWITCH = "ADJMED_LITE_PLAIN_MATPLOTLIB"
ROUNDING = 3  # of 255 levels: a stamp's inks blend first with each other, and then with the sheet
# A look is painted, kept, and then stamped; after which its stamp must not serve for another.
SAMPLES = (0, 0, 0, 1)
SAMPLE_INCHES = (1.6, 1.2)


def new_sheet(width: float, height: float) -> Sheet:
    """A sheet of this size in inches, which takes the shortcuts if they are safe."""
    return Sheet(width, height) if reason() else _quick_sheet(width, height)


def _quick_sheet(width: float, height: float) -> Sheet:
    from .quick_sheet import QuickSheet  # on another Matplotlib, even this may fail

    return QuickSheet(width, height)


@cache
def reason() -> str | None:
    """Why explorers use plain Matplotlib.

    Returns
    -------
    A sentence, or None if they take the shortcuts.
    """
    if os.environ.get(SWITCH, "") not in ("", "0"):
        return f"{SWITCH} is set."
    if mpl.__version__ not in TESTED:
        return f"The shortcuts have not been tested on Matplotlib {mpl.__version__}."
    try:
        plain, quick = Sheet(*SAMPLE_INCHES), _quick_sheet(*SAMPLE_INCHES)
        expected = {variant: _sample(plain, variant) for variant in set(SAMPLES)}
        for variant in SAMPLES:
            if not alike(_sample(quick, variant), expected[variant]):
                return "The shortcuts changed a sample picture."
    except Exception as error:  # a private name can go missing in any way
        return f"The shortcuts failed with {type(error).__name__}: {error}"
    return None


def alike(one: ArrayLike, other: ArrayLike) -> bool:
    """Whether two pictures agree in every pixel, but for rounding."""
    return bool(np.abs(np.asarray(one, np.int16) - np.asarray(other, np.int16)).max() <= ROUNDING)


def _sample(sheet: Sheet, variant: int) -> np.ndarray:
    """A small picture that takes every shortcut. The variants differ in each thing that is kept."""
    colour = ("red", "blue")[variant]
    with sheet.blank():
        ax = sheet.add_axes((0.25, 0.25, 0.7, 0.7))
        ax.plot([0, 1], [0, 1], color=colour, label="a")
        ax.set_yticks([0.5], ["b"], color=colour)
        ax.locator_params("x", nbins=1)
        ax.tick_params("x", length=2 + 3 * variant)
        ax.text(0.7, 0.1, "c", color=colour)
        if variant:
            ax.legend(loc="upper right").remove()
        ax.legend(loc="upper left")
    return np.asarray(sheet.pixels())
