"""Curves and maps from the exact formulas. No chance is involved."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

from ..errors import check_choice, check_finite, check_level
from ..inference import (
    INTERVALS,
    METHODS,
    TESTS,
    coverage_probability,
    default_threshold,
    rejection_probability,
)
from ..inference.methods import deciding_test, method_threshold
from ..simulation.linear_power import large_sample_power
from .style import (
    GREY,
    INK,
    LAMBDA,
    PALE,
    T_ALPHA,
    axes,
    guide,
    log_n_axis,
    look,
    percent,
)

NULL_AXIS = "true α, in standard errors (β = 0)"
MAP_MEANS = np.linspace(0, 7, 36)
Rule = Callable[[int], float]


def _null_reach(n: int) -> float:
    return max(10, default_threshold(n) + 4)


@lru_cache(maxsize=256)
def _sizes(method: str, reach: float, threshold: float, sig_level: float) -> np.ndarray:
    means = np.linspace(0, reach, 81)
    return rejection_probability(method, means, 0, threshold=threshold, sig_level=sig_level)


def size_along_null(
    n: int,
    methods: Sequence[str] = tuple(TESTS),
    *,
    sig_level: float = 0.05,
    reach: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Each test's rate of false rejections, as α moves from 0 to `reach` and β stays at 0.

    Parameters
    ----------
    n : int
        The sample size, which sets the threshold λₙ.
    methods : sequence of str
        The tests to show.
    sig_level : float
        The significance level.
    reach : float, optional
        The largest α, in standard errors. By default, well beyond the threshold.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.size_along_null(500, ["js", "ajs"])
    """
    ax, means = axes(ax), np.linspace(0, reach or _null_reach(n), 81)
    for method in methods:
        style, limit = look(method), method_threshold(method, n, None)
        ax.plot(means, _sizes(method, means[-1], limit, check_level(sig_level)), **style)
    guide(ax, y=sig_level)
    ax.set(xlabel=NULL_AXIS, ylabel="false rejections", xlim=(0, means[-1]))
    ax.set_ylim(0, max(1.45 * sig_level**0.5, ax.get_ylim()[1]))
    percent(ax.yaxis)
    ax.legend(loc="upper right", frameon=True, edgecolor="none", framealpha=1)
    return ax


def coverage_along_null(n: int, *, sig_level: float = 0.05, ax: Axes | None = None) -> Axes:
    """Each interval's coverage of the true αβ = 0, as α grows and β stays at 0.

    Parameters
    ----------
    n : int
        The sample size, which sets the threshold λₙ.
    sig_level : float
        One minus the coverage that the intervals promise.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.coverage_along_null(500)
    """
    ax, means = axes(ax), np.linspace(0, _null_reach(n), 61)
    for method in INTERVALS:
        covered = coverage_probability(method, means, 0, n=n, sig_level=sig_level)
        ax.plot(means, covered, **look(method))
    guide(ax, y=1 - sig_level)
    ax.set(xlabel=NULL_AXIS, ylabel="coverage", xlim=(0, means[-1]))
    percent(ax.yaxis)
    ax.legend(loc="lower right")
    return ax


@lru_cache(maxsize=64)
def _map(method: str, threshold: float, sig_level: float) -> np.ndarray:
    settings: dict[str, Any] = {"threshold": threshold, "sig_level": sig_level}
    return rejection_probability(method, MAP_MEANS, MAP_MEANS[:, None], **settings)


def rejection_gain(method: str, baseline: str, n: int, sig_level: float) -> np.ndarray:
    """The difference of two tests' rates over `MAP_MEANS` × `MAP_MEANS`."""
    for name in (method, baseline):
        check_choice("method", name, METHODS)
    first, second = (
        _map(name, method_threshold(name, n, None), sig_level) for name in (method, baseline)
    )
    return first - second


def power_map(
    method: str, n: int, *, baseline: str = "js", sig_level: float = 0.05, ax: Axes | None = None
) -> Axes:
    """How much more often `method` rejects than `baseline`, for every pair of means.

    Parameters
    ----------
    method : str
        The test, such as "js" or "ajs".
    n : int
        The sample size, which sets the threshold λₙ.
    baseline : str
        The test with which it is compared.
    sig_level : float
        The significance level.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.power_map("ajs", 500)
    """
    ax = axes(ax, height=4.2)
    steps = np.array([0.005, 0.02, 0.05, 0.1, 0.2, 0.3, 0.6])
    colours = ["#e2dff0", "#c9c4e2", "#aaa2d0", "#8577b8", "#62489c", "#3f1f7a"]
    warm = ["#feecd2", "#fdd5a0", "#f9b35c", "#e58c22", "#bd650a", "#7f3b08"]
    filled = ax.contourf(
        MAP_MEANS,
        MAP_MEANS,
        rejection_gain(method, baseline, n, sig_level).clip(-0.59, 0.59),
        np.r_[-steps[::-1], steps],
        colors=[*colours[::-1], "white", *warm],
    )
    points = FuncFormatter(lambda value, _: f"{100 * value:+g}")
    ax.figure.colorbar(filled, ax=ax, format=points, label="percentage points", ticks=filled.levels)
    ax.set(xlabel="true α, in standard errors", ylabel="true β, in standard errors", aspect="equal")
    ax.set_title(f"{METHODS[method].label} minus {METHODS[baseline].label}")
    return ax


def power_by_n(
    alpha: float,
    beta: float,
    sizes: ArrayLike,
    methods: Sequence[str] = tuple(TESTS),
    *,
    sig_level: float = 0.05,
    ax: Axes | None = None,
) -> Axes:
    """The rate of rejection against n, where the statistics' means are alpha·√n and beta·√n.

    Parameters
    ----------
    alpha, beta : float
        The true paths of the default linear design. For another, divide each by √n·SE.
    sizes : array_like
        The sample sizes.
    methods : sequence of str
        The tests to show.
    sig_level : float
        The significance level.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.power_by_n(0.15, 0.15, [50, 100, 200, 500, 1000], ["js", "ajs"])
    """
    ax, counts = axes(ax), np.round(np.asarray(sizes)).astype(int)
    for method in methods:
        style = look(method)
        ax.plot(counts, _by_n(method, alpha, beta, counts, sig_level=sig_level), **style)
    log_n_axis(ax, counts)
    ax.set(ylabel="power" if alpha * beta else "false rejections")
    ax.set_ylim(0, 1.02 if alpha * beta else max(0.32, ax.get_ylim()[1]))
    percent(ax.yaxis)
    ax.legend(loc="lower right" if alpha * beta else "upper right")
    return ax


def _by_n(
    method: str, alpha: float, beta: float, sizes: Any, rule: Rule = default_threshold,
    sig_level: float = 0.05,
) -> np.ndarray:  # fmt: skip
    test, level = deciding_test(method), check_level(sig_level)
    a, b = check_finite("a path", [alpha, beta])[:, None] * sizes**0.5
    return np.array([
        large_sample_power(test, x, y, rule(n) if METHODS[test].adjusts else 0, level)
        for n, x, y in zip(sizes, a, b, strict=True)
    ])  # fmt: skip


def threshold_growth(alpha: float, *, ax: Axes | None = None) -> Axes:
    """λ_n between a statistic that stays put (α = 0) and one that grows like α√n.

    Parameters
    ----------
    alpha : float
        The true path of the statistic that grows.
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
    >>> ax = am.plots.threshold_growth(0.25)
    """
    ax, sizes = axes(ax), np.geomspace(20, 20_000, 100).round()
    mean = abs(alpha) * np.sqrt(sizes)
    ax.fill_between(sizes, 0, 2, color=PALE, label=f"|{T_ALPHA}| if α = 0")
    band: dict[str, Any] = {
        "color": "#b9d9ee",
        "alpha": 0.7,
        "label": f"|{T_ALPHA}| if α = {alpha:g}",
    }
    ax.fill_between(sizes, (mean - 2).clip(0), mean + 2, **band)
    ax.plot(sizes, [default_threshold(n) for n in sizes], "--", color=INK, label=LAMBDA)
    log_n_axis(ax, sizes)
    ax.set(ylim=(0, 16), ylabel="size of the statistic")
    ax.legend(loc="upper left")
    return ax


def threshold_rates(
    alpha: float, beta: float, rule: Rule = default_threshold, *, ax: Axes | None = None
) -> Axes:
    """How often JS and AJS reject against n, when the threshold follows `rule`.

    Parameters
    ----------
    alpha, beta : float
        The true paths, as in `power_by_n`.
    rule : callable
        Gives the threshold for a sample size. By default, √n / ln n.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.threshold_rates(0.25, 0, lambda n: 4)
    """
    ax, sizes = axes(ax), np.geomspace(30, 90_000, 34).round().astype(int)
    for method in ("js", "ajs"):
        ax.plot(sizes, _by_n(method, alpha, beta, sizes, rule), **look(method))
    if not alpha * beta:
        guide(ax, y=0.05, color=GREY)
    log_n_axis(ax, sizes)
    ax.set_ylim(0, 1.02 if alpha * beta else 0.25)
    ax.set_title(f"{'Power' if alpha * beta else 'Size'} at α = {alpha:g}, β = {beta:g}")
    percent(ax.yaxis)
    return ax
