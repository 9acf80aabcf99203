"""The plane as a Matplotlib figure, for viewers that run no scripts and for print."""

import matplotlib as mpl
from matplotlib.figure import Figure

from ...inference import METHODS, p_value
from ...plots import mark, rejection_region
from ...plots.style import GREY, INK, LOOKS, STYLE, guide
from ..captions import truth
from .tables import cloud


def percent(rate: float) -> str:
    """As the browser writes it.

    >>> [percent(rate) for rate in (0.178, 0.0025, 1e-6)]
    ['17.8%', '0.25%', '0.00%']
    """
    return f"{rate:.2%}" if rate < 0.00995 else f"{rate:.1%}"


def draw(
    rates: dict[str, float],
    reach: int,
    marks: dict[str, tuple[float, float]],
    *,
    method: str,
    n: int,
    sig_level: float,
    mean_alpha: float,
    mean_beta: float,
) -> Figure:
    with mpl.rc_context(STYLE):
        figure = Figure((9.6, 4.6))
        figure.set_layout_engine("none")
        left = figure.add_axes((0.07, 0.12, 0.383, 0.8))
        right = figure.add_axes((0.62, 0.22, 0.33, 0.56))
        rejection_region(method, n=n, sig_level=sig_level, reach=reach, ax=left)
        studies = cloud() + (mean_alpha, mean_beta)
        rejected = p_value(method, *studies.T, n=n) < sig_level
        left.plot(*studies[~rejected].T, ".", color=GREY, markersize=2.5, alpha=0.5)
        left.plot(*studies[rejected].T, ".", color=LOOKS[method].colour, markersize=4)
        left.plot(mean_alpha, mean_beta, "o", color=INK, markeredgecolor="white", markersize=9)
        for name, point in marks.items():
            mark(left, *point, name, offset=(8, 10))
        left.set_title(f"{METHODS[method].label} rejects in the shaded part (n = {n:,})")

        labels, colours = [METHODS[m].label for m in rates], [LOOKS[m].colour for m in rates]
        bars = right.barh(labels, [100 * rate for rate in rates.values()], 0.55, color=colours)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        right.bar_label(bars, [percent(rate) for rate in rates.values()], padding=4, bbox=backing)
        guide(right, x=100 * sig_level, linestyle=":")
        real = mean_alpha and mean_beta
        right.set(
            xlim=(0, 100 if real else 120 * max(sig_level, *rates.values())),
            xlabel=f"studies that reject, % (dotted: the {100 * sig_level:g}% level)",
        )
        margin = max(0.5, 2 - len(rates) / 2)  # so that a lone bar does not fill the panel
        right.set_ylim(len(rates) - 1 + margin, -margin)
        figure.text(0.5, 0.9, "Power" if real else "Size", size="x-large", weight="bold")
        figure.text(0.5, 0.84, f"{truth(mean_alpha, mean_beta)}.", size=9.5)
        place = f"The true α is {mean_alpha:g} standard errors and the true β is {mean_beta:g}."
        figure.text(0.5, 0.04, place, color=GREY, size=9.5)
    return figure
