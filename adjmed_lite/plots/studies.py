"""Summaries of simulation studies."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from ..errors import InputError
from ..inference import METHODS
from ..simulation import Study
from .style import ACCENT, GREY, INK, LOOKS, PALE, T_MAX, axes, dot, guide

QUANTITIES = {
    "size": "Size",
    "power": "Power",
    "fwer": "FWER",
    "fdr": "FDR",
    "coverage": "Coverage",
}
COLUMNS = "quantity", "mediator", "method", "value", "mc_error"


def bars(ax: Axes, methods: Sequence[str], lengths: ArrayLike, start: float = 0) -> None:
    """A named bar for each method, from the top down."""
    for k, (name, length) in enumerate(zip(methods, np.asarray(lengths), strict=True)):
        ax.add_artist(Rectangle((start, k - 0.31), length - start, 0.62, fc=LOOKS[name].colour))
    ax.set_yticks(range(len(methods)), [METHODS[name].label for name in methods])
    ax.set_ylim(len(methods) - 0.5, -0.5)


def rates(
    summary: pd.DataFrame,
    quantity: str,
    *,
    target: float | None = None,
    mediator: str | None = None,
    steady: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """A bar per method for one rate of `Study.summary()`, with two Monte Carlo errors.

    Parameters
    ----------
    summary : DataFrame
        The table of `Study.summary()`.
    quantity : {"size", "power", "fwer", "fdr", "coverage"}
        The rate to show.
    target : float, optional
        A rate to mark with a dotted line.
    mediator : str, optional
        Whose rate. By default that of all together, or else of the first.
    steady : bool
        Whether the axis always runs to 100 %, on a square-root scale that keeps 5 % visible.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0, beta=0), 500, seed=1)
    >>> ax = am.plots.rates(study.summary(), "size", target=0.05)
    """
    columns = [summary[name].tolist() for name in COLUMNS]
    rows = [row for row in zip(*columns, strict=True) if row[0] == quantity]
    if mediator is None and rows:
        mediator = "all" if any(row[1] == "all" for row in rows) else rows[0][1]
    rows = [row[2:] for row in rows if row[1] == mediator]
    if quantity not in QUANTITIES or not rows:
        raise InputError(f"This summary has no rate {quantity!r} for that mediator.")
    methods, found, errors = zip(*rows, strict=True)
    ax, y, place = axes(ax, height=3), np.arange(len(rows)), np.sqrt if steady else np.asarray
    values, reach = np.nan_to_num(found), 2 * np.nan_to_num(errors)
    low, high = place((values - reach).clip(0)), place(values + reach)
    bars(ax, methods, place(values))
    whiskers = list(np.transpose([[low, high], [y, y]]))
    ax.add_collection(LineCollection(whiskers, color=INK), autolim=False)
    top = 1 if steady or high.max() > 0.4 else 0.4 if high.max() > 0.12 else 0.12
    for k, value in enumerate(found):
        label = "no fit" if np.isnan(value) else f"{value:.1%}"
        hides = target is not None and 0 < place(target) - high[k] < 0.35 * top
        backing = {"color": "white", "pad": 0.5} if hides else None
        ax.text(high[k] + 0.02 * top, k, label, va="center", bbox=backing)
    if target is not None:
        guide(ax, x=float(place(target)), linestyle=":", zorder=2)
    ticks = {1: [0, 0.5, 1], 0.4: [0, 0.2, 0.4], 0.12: [0, 0.05, 0.1]}[top]
    if steady:
        ticks = [0, 0.05, 0.2, 0.5, 1]
        ax.set_xlabel("square-root scale", size="small", color=GREY)
    ax.set_xticks(place(ticks), [f"{tick:.0%}" for tick in ticks])
    ax.set_xlim(0, 1.27 * top)
    ax.set_title(QUANTITIES[quantity] + ("" if target is None else f" (dotted: {target * 100:g}%)"))
    return ax


def effect_histogram(study: Study, *, ax: Axes | None = None) -> Axes:
    """The estimates of αβ, against the truth.

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0.3, beta=0.3), 500, seed=1)
    >>> ax = am.plots.effect_histogram(study)
    """
    ax, estimates = axes(ax), study.paths.effect[~study.paths.failed, 0]
    counts, edges = np.histogram(estimates, 36)
    ax.fill_between(edges.repeat(2)[1:-1], counts.repeat(2) / counts.max(), color=PALE, lw=0)
    guide(ax, x=study.scenario.effects[0], ymax=0.8, linewidth=2, label="truth")
    guide(
        ax, x=estimates.mean(), ymax=0.8, color=ACCENT, linewidth=2, ls="--", label="mean estimate"
    )
    ax.set(xlabel="estimate of αβ", yticks=[], ylim=(0, 1.36))
    ax.spines["left"].set_visible(False)
    ax.legend(loc="upper right", borderaxespad=0)
    return ax


def threshold_scatter(study: Study, *, steady: bool = False, ax: Axes | None = None) -> Axes:
    """T_max in each simulated study, against the threshold.

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    steady : bool
        Whether the axis always runs to 56, on a square-root scale.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0.2, beta=0), 500, seed=1)
    >>> ax = am.plots.threshold_scatter(study)
    """
    ax = axes(ax)
    t_max = np.maximum(np.abs(study.paths.t_alpha), np.abs(study.paths.t_beta))[:, 0]
    below, studies = t_max < study.threshold, np.arange(len(t_max))
    place = np.sqrt if steady else np.asarray
    ax.plot(studies[below], place(t_max[below]), ".", color=LOOKS["ajs"].colour, markersize=3)
    ax.plot(studies[~below], place(t_max[~below]), ".", color=LOOKS["js"].colour, markersize=3)
    guide(ax, y=float(place(study.threshold)), linestyle="--", linewidth=1.4, zorder=3)
    top = 4 * np.ceil(max(np.nanmax(t_max), min(study.threshold, 1e3) * 1.1, 8) / 4)
    ax.set(xlabel="simulated study", ylabel=T_MAX, ylim=(0, top))
    if steady:
        ticks = [0, 1, 2, 5, 10, 20, 30, 50]
        ax.set_yticks(np.sqrt(ticks), [str(tick) for tick in ticks])
        ax.set(xlim=(0, len(t_max)), ylim=(0, 7.5), ylabel=f"{T_MAX} (square-root scale)")
    ax.set_title(f"{below.mean():.1%} fall below λₙ = {study.threshold:.2f}")
    return ax


def intervals(
    study: Study, method: str, *, most: int = 100, steady: bool = False, ax: Axes | None = None
) -> Axes:
    """The first studies' intervals. Those that miss the truth are black, with a cross.

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    method : str
        The interval, such as "sobel" or "asobel".
    most : int
        The most studies to show.
    steady : bool
        Whether the axis counts from the truth in SDs of the estimates, and so suits any paths.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0.3, beta=0.3), 100, seed=1)
    >>> ax = am.plots.intervals(study, "sobel")
    """
    ax, truth, effects = axes(ax), study.scenario.effects[0], study.paths.effect[:, 0]
    zero, unit = (truth, np.nanstd(effects)) if steady else (0, 1)
    low, high = (ends[:most, 0] for ends in study.intervals(method))
    missed, studies = (low > truth) | (high < truth), np.arange(1, len(low) + 1)
    low, high, effects = (np.array([low, high, effects[:most]]) - zero) / unit
    for shown, colour in [(~missed, LOOKS[method].colour), (missed, INK)]:
        ends = np.transpose([low, high, low * np.nan])[shown].ravel()  # one line, with gaps
        ax.plot(studies[shown].repeat(3), ends, color=colour, lw=1.8, solid_capstyle="butt")
    ax.plot(studies[missed], effects[missed], "x", color=INK, markersize=6)
    guide(ax, y=truth - zero, zorder=3)
    ax.set(xlabel="simulated study", ylabel="αβ")
    if steady:
        ax.set(xlim=(-1, len(low) + 2), ylim=(-8, 8), ylabel="SDs from the true αβ")
    ax.set_title(f"{METHODS[method].label}: {missed.sum()} of {len(low)} miss")
    return ax


def agreement(cells: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Reproduced cells against the printed ones. A ring marks each that differs.

    Parameters
    ----------
    cells : DataFrame
        Rows of `paper.stored()` or `paper.reproduce()`.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    References
    ----------
    Haixiang Zhang, "Efficient Adjusted Joint Significance Test and Sobel-Type Confidence Interval
    for Mediation Effect", arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.agreement(am.paper.stored().query("quantity == 'power'"))
    """
    ax = axes(ax, height=4.2)
    lowest = cells["printed"].min()
    ax.axline((lowest, lowest), slope=1, color=GREY, linewidth=0.8)
    for method, rows in cells.groupby("method", sort=False):
        ax.plot(rows["printed"], rows["ours"], ms=4, label=METHODS[method].label, **dot(method))
    apart = cells[cells["verdict"] == "differs"]
    if len(apart):
        ax.plot(apart["printed"], apart["ours"], "o", ms=10, mfc="none", color=INK, label="differs")
    ax.set(xlabel="printed in the paper", ylabel="our run", aspect="equal")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax
