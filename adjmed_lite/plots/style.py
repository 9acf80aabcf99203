"""The look that all figures share."""

import re
import textwrap
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..errors import check_choice
from ..inference import METHODS
from . import dark

INK, GREY, PALE, ACCENT = "#222222", "#777777", "#dddddd", "#AA3377"
T_ALPHA, T_BETA, T_MAX, LAMBDA = r"$T_\alpha$", r"$T_\beta$", r"$T_\mathrm{max}$", r"$\lambda_n$"
_LAYOUT: dict[Any, Any] = {
    "font.size": 10.5,
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "legend.frameon": False,
    "legend.fontsize": "small",
    "lines.linewidth": 2,
    "figure.figsize": (7, 3.6),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
}
# Explorers and reports are on white, whatever the user's style. They keep only its typefaces.
_USUAL = re.compile(r"color$|labelsize$|prop_cycle$|^savefig.(transparent|bbox)$|^axes.grid$")
STYLE = {name: mpl.rcParamsDefault[name] for name in filter(_USUAL.search, mpl.rcParams)} | _LAYOUT


class Look(NamedTuple):
    colour: str
    line: str | tuple[int, tuple[float, ...]]
    marker: str


LOOKS = {  # colours from Okabe and Ito's colour-blind-safe palette, and Paul Tol's
    "sobel": Look("#56B4E9", ":", "v"),
    "js": Look("#0072B2", "--", "s"),
    "asobel": Look("#E69F00", "-.", "^"),
    "ajs": Look("#D55E00", "-", "o"),
    "augmented_lr": Look("#009E73", (0, (7, 1.2)), "D"),
    "profile": Look("#117733", (0, (5, 1.2, 1, 1.2, 1, 1.2)), "h"),
    "bootstrap": Look("#CC79A7", "--", "P"),
    "jt_comp": Look("#332288", ":", "X"),
    "dact": Look("#999933", "-.", "p"),
    "ab_js": Look("#882255", "--", "*"),
}


def use_style(font_size: float = 10.5) -> None:
    """Give all later Matplotlib figures the course's look.

    Parameters
    ----------
    font_size : float
        In points.

    Returns
    -------
    None

    Examples
    --------
    >>> import adjmed_lite as am
    >>> am.plots.use_style(font_size=14)
    """
    mpl.rcParams.update(_LAYOUT | {"font.size": font_size})


def panels(
    columns: int = 1, rows: int = 1, height: float = 3.6, width: float | None = None, **options: Any
) -> Any:
    """The axes of a new pyplot figure of the course's width: one, or an array.

    Parameters
    ----------
    columns, rows : int
        How many panels across and down.
    height, width : float
        The figure's size in inches.
    **options
        Keywords for `plt.subplots`, such as `sharey`.

    Returns
    -------
    Axes or array of Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> left, right = am.plots.panels(2)
    >>> ax = am.plots.rejection_region("js", ax=left)
    """
    import matplotlib.pyplot as plt

    size = (width or (7 if columns == 1 else 9.6), height)
    figure, made = plt.subplots(rows, columns, figsize=size, layout="constrained", **options)
    for ax in figure.axes:
        dark.adapt(ax)
    return made


def axes(ax: Axes | None, height: float = 3.6) -> Axes:
    """The axes on which a plot draws: those given, or a new figure's."""
    ax = panels(height=height) if ax is None else ax
    dark.adapt(ax)
    return ax


def look(method: str) -> dict[str, Any]:
    """A method's colour, line style and label, as keywords for `plot`."""
    check_choice("method", method, METHODS)
    found = LOOKS[method]
    return {"color": found.colour, "linestyle": found.line, "label": METHODS[method].label}


def dot(method: str) -> dict[str, Any]:
    """A method's colour and marker, as keywords for `plot` or `errorbar`."""
    return {"color": look(method)["color"], "marker": LOOKS[method].marker, "linestyle": "none"}


def guide(ax: Axes, *, x: float | None = None, y: float | None = None, **options: Any) -> None:
    """A thin reference line."""
    style: dict[str, Any] = {"color": INK, "linewidth": 0.9, "zorder": 1} | options
    if x is not None:
        ax.axvline(x, **style)
    if y is not None:
        ax.axhline(y, **style)


def percent(axis: Any) -> None:
    axis.set_major_formatter(lambda share, _: f"{100 * share:.4g}%")
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))


def log_n_axis(ax: Axes, sizes: Sequence[float] | Any) -> None:
    ax.set(xscale="log", xlabel="sample size n")
    low, high = min(sizes), max(sizes)
    steps = (1,) if high / low > 300 else (1, 3) if high / low > 60 else (1, 2, 5)
    ticks = [s * 10**k for k in range(9) for s in steps if low <= s * 10**k <= high]
    ax.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    ax.minorticks_off()
    ax.set_xlim(low, high)


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    wide = ["Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS", "Nirmala UI"]
    return ["DejaVu Sans", *(name for name in wide if name in installed), "sans-serif"]


def literal() -> dict[str, Any]:
    """Keywords for a user's text: never a formula, and in a font that has its script."""
    return {"parse_math": False, "fontfamily": _fonts()}


def short(name: object, width: int = 22) -> str:
    """A column's name on at most two lines."""
    lines = textwrap.wrap(str(name), width)
    return "\n".join(lines[:2]) + "…" * (len(lines) > 2)
