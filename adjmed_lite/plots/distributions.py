"""How p-values and statistics are distributed over simulated studies."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..inference import METHODS, sobel_statistic
from ..inference.normal import density, two_sided
from ..simulation import Study
from .planes import tint
from .style import GREY, INK, LOOKS, PALE, axes, guide, look

PAPER_TESTS = ("sobel", "js", "asobel", "ajs")


def _p(study: Study, method: str) -> np.ndarray:
    return study.p_values(method)[~study.paths.failed, 0]


def p_histogram(
    study: Study, method: str = "js", *, top: float | None = None, ax: Axes | None = None
) -> Axes:
    """A test's p-values. The line at height 1 is the uniform density.

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    method : str
        The test, such as "js" or "ajs".
    top : float, optional
        Where the axis ends. If the tallest bar passes it, its height is written beside it.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0, beta=0), 500, seed=1)
    >>> ax = am.plots.p_histogram(study, "ajs")
    """
    ax = axes(ax)
    heights, edges = np.histogram(_p(study, method), 20, (0, 1), density=True)
    ax.stairs(heights, edges, fill=True, color=LOOKS[method].colour, alpha=0.6)
    guide(ax, y=1)
    top = top or max(2.3, 1.05 * heights.max())
    if heights.max() > top:
        x = edges[1:][heights > top].max()
        ax.text(x + 0.01, top, f"↑ up to {heights.max():.1f}", va="top", size="small")
    ax.set(xlim=(0, 1), ylim=(0, top), xlabel="p-value", ylabel="density")
    ax.set_title(METHODS[method].label)
    return ax


def p_cdf(study: Study, methods: Sequence[str] = ("js", "ajs"), *, ax: Axes | None = None) -> Axes:
    """The rate of rejection at every level, against the curves δ and δ².

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    methods : sequence of str
        The tests to show.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0, beta=0), 500, seed=1)
    >>> ax = am.plots.p_cdf(study)
    """
    ax, levels = axes(ax), np.linspace(0, 1, 201)
    ax.plot(levels, levels, color=INK, linewidth=0.9, zorder=3, label="δ")
    ax.plot(levels, levels**2, color=INK, linewidth=0.9, linestyle=":", zorder=3, label="δ²")
    for method in methods:
        p = np.sort(_p(study, method))
        ax.plot(levels, np.searchsorted(p, levels) / len(p), **look(method))
    ax.set(xlim=(0, 1), ylim=(0, 1.02), xlabel="level δ", ylabel="share of p-values below δ")
    ax.legend(loc="upper left")
    return ax


def p_square(study: Study, cut: float, *, ax: Axes | None = None) -> Axes:
    """The two paths' p-values in the unit square, and the corner where both are below `cut`.

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    cut : float
        The side of the corner. JS takes the level itself, and AJS its square root.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0, beta=0), 500, seed=1)
    >>> ax = am.plots.p_square(study, 0.05**0.5)
    """
    ax = axes(ax)
    p = two_sided([study.paths.t_alpha[:, 0], study.paths.t_beta[:, 0]])
    inside = p.max(axis=0) < cut
    ax.fill_between([0, cut], cut, color=tint("js"))
    ax.plot([0, cut, cut], [cut, cut, 0], color=LOOKS["js"].colour, linewidth=1.2, zorder=3)
    ax.plot(*p[:, ~inside], ".", color=GREY, markersize=1.5, alpha=0.5, clip_on=False)
    ax.plot(*p[:, inside], ".", color=INK, markersize=1.8, clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel=r"$p_\alpha$", ylabel=r"$p_\beta$", aspect="equal")
    ax.set_title(f"Both below {cut:.3g}: {inside.mean():.2%}")
    return ax


def qq(study: Study, methods: Sequence[str] = PAPER_TESTS, *, ax: Axes | None = None) -> Axes:
    """Quantiles of the p-values against uniform ones. Above the diagonal is conservative.

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    methods : sequence of str
        The tests to show.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0, beta=0), 500, seed=1)
    >>> ax = am.plots.qq(study, ["js", "ajs"])
    """
    ax, shares = axes(ax), np.linspace(0.005, 0.995, 100)
    ax.plot([0, 1], [0, 1], color=INK, linewidth=0.9)
    for method in methods:
        ax.plot(shares, np.quantile(_p(study, method), shares), **look(method))
    ax.set(xlim=(0, 1), ylim=(-0.01, 1), xlabel="uniform quantile", ylabel="p-value quantile")
    ax.legend(loc="upper left")
    return ax


def sobel_histogram(study: Study, *, ax: Axes | None = None) -> Axes:
    """Sobel's statistic against the two normal laws that it can have under the null.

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
    >>> study = am.simulate(am.Scenario(n=200, alpha=0, beta=0), 500, seed=1)
    >>> ax = am.plots.sobel_histogram(study)
    """
    ax, t = axes(ax), np.linspace(-3.5, 3.5, 201)
    values = sobel_statistic(study.paths.t_alpha, study.paths.t_beta)[~study.paths.failed, 0]
    counts, edges = np.histogram(values, 49, (-3.5, 3.5))
    ax.stairs(counts / len(values) / np.diff(edges), edges, fill=True, color=PALE)
    for method, sd, label in [("sobel", 1, "N(0, 1)"), ("asobel", 0.5, "N(0, ¼)")]:
        ax.plot(t, density(t / sd) / sd, **look(method))[0].set_label(label)
    ax.set(xlabel="$T_S$", ylabel="density", ylim=(0, 0.9))
    ax.legend(loc="upper left")
    return ax
