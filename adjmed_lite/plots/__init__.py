"""The course's figures. Each function draws on `ax` (or a new one) and returns it.

Under a dark Matplotlib style they are dark too: dark inks turn light and pale shading dark, in the
same hues. That includes what you add to their axes.
"""

from .curves import (
    coverage_along_null,
    power_by_n,
    power_map,
    size_along_null,
    threshold_growth,
    threshold_rates,
)
from .diagrams import path_diagram, result_diagram
from .distributions import p_cdf, p_histogram, p_square, qq, sobel_histogram
from .planes import cloud, mark, plane, rejection_region
from .results import forest, p_values, sensitivity
from .studies import agreement, effect_histogram, intervals, rates, threshold_scatter
from .style import panels, use_style

__all__ = [
    "agreement",
    "cloud",
    "coverage_along_null",
    "effect_histogram",
    "forest",
    "intervals",
    "mark",
    "p_cdf",
    "p_histogram",
    "p_square",
    "p_values",
    "panels",
    "path_diagram",
    "plane",
    "power_by_n",
    "power_map",
    "qq",
    "rates",
    "rejection_region",
    "result_diagram",
    "sensitivity",
    "size_along_null",
    "sobel_histogram",
    "threshold_growth",
    "threshold_rates",
    "threshold_scatter",
    "use_style",
]
