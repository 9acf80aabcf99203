"""Path diagrams."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.text import Text

from ..results.result import Result
from ..text import number
from .style import GREY, INK, axes, literal, short

MOST_MEDIATORS = 12
Node = tuple[tuple[float, float], Text]


def _node(ax: Axes, x: float, y: float, name: object, hidden: bool = False) -> Node:
    box = {"boxstyle": "round,pad=0.5", "facecolor": "#eef3f8", "edgecolor": INK}
    if hidden:
        box |= {"facecolor": "white", "edgecolor": GREY, "linestyle": "--"}
    return (x, y), ax.text(x, y, short(name, 14), ha="center", va="center", bbox=box, **literal())


def _between(start: Node, end: Node) -> Callable[..., Path]:
    """A straight line from box to box. Matplotlib's own search for the edges is slow."""

    def connect(tail: Any, head: Any, shrinkA: float, shrinkB: float, **_: Any) -> Path:
        line = np.subtract(head, tail)
        length, cuts = np.hypot(*line), []
        for (_place, text), gap in [(start, shrinkA), (end, shrinkB)]:
            box = text.get_bbox_patch()
            with np.errstate(divide="ignore"):
                inside = min(box.get_window_extent().size / np.abs(2 * line)) if box else 0
            cuts.append(min(inside + gap / length, 0.49))
        ends = tail + cuts[0] * line, head - cuts[1] * line
        return Path([ends[0], np.mean(ends, axis=0), ends[1]], [Path.MOVETO, *[Path.CURVE3] * 2])

    return connect


def _arrow(ax: Axes, start: Node, end: Node, label: str, at: float = 0.5, **style: Any) -> None:
    line = {"connectionstyle": _between(start, end), "patchA": None}
    arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.2} | line | style
    ax.annotate("", end[0], start[0], arrowprops=arrow, zorder=4)
    x, y = (1 - at) * np.array(start[0]) + at * np.array(end[0])
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    ax.text(x, y, label, ha="center", va="center", bbox=backing, zorder=5, **literal())


def path_diagram(
    mediators: Sequence[object] = ("M",),
    alphas: Sequence[str] = ("α",),
    betas: Sequence[str] = ("β",),
    *,
    direct: str = "γ",
    exposure: object = "X",
    outcome: object = "Y",
    confounder: tuple[str, str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """X → M → Y with labelled arrows.

    Parameters
    ----------
    mediators : sequence
        Their names.
    alphas, betas : sequence of str
        For each mediator, the labels of the arrows into it and out of it.
    direct, exposure, outcome : str
        The label of the direct arrow, and the names of its two ends.
    confounder : (str, str), optional
        Adds a hidden U, with these labels on its arrows to the last mediator and to Y.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.path_diagram(["sleep"], exposure="exercise", outcome="mood")
    """
    d = len(mediators)
    ax = axes(ax, height=1.8 + 0.6 * d)
    ax.set(xlim=(-0.17, 1.17), ylim=(-0.35, d + (1.2 if confounder else 0.35)))
    ax.set_axis_off()
    level = 0 if d == 1 else (d + 1) / 2
    x, y = _node(ax, 0, level, exposure), _node(ax, 1, level, outcome)
    for k, (name, alpha, beta) in enumerate(zip(mediators, alphas, betas, strict=True)):
        m = _node(ax, 0.5, d - k, name)
        _arrow(ax, x, m, alpha, 0.5 if d == 1 else 0.52)
        _arrow(ax, m, y, beta, 0.5 if d == 1 else 0.48)
    if d == 1:
        _arrow(ax, x, y, direct)
    else:  # round the foot of the mediators
        ax.plot([0, 0, 1], [level, 0, 0], color=INK, linewidth=1.2, zorder=0)
        _arrow(ax, ((1, 0), ax.text(1, 0, "")), y, "", shrinkA=0)
        ax.text(0.5, 0, direct, ha="center", va="center", backgroundcolor="white", **literal())
    if confounder:
        u = _node(ax, 1, d + 0.9, "U", hidden=True)
        for target, label in zip((m, y), confounder, strict=True):
            _arrow(ax, u, target, label, color=GREY, linestyle="--")
    return ax


def result_diagram(result: Result, *, ax: Axes | None = None) -> Axes:
    """The path diagram with estimates. Of many mediators, those of smallest JS p-value.

    Parameters
    ----------
    result : Result
        An analysis, such as that of `mediate`.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.from_estimates(alpha=0.3, alpha_se=0.19, beta=0.2, beta_se=0.1, n=900)
    >>> ax = am.plots.result_diagram(result)
    """
    table = result.table
    shown = table[table["p_js"].rank(method="first") <= MOST_MEDIATORS]
    direct = result.decomposition.get("direct")
    ax = path_diagram(
        list(shown.index),
        [f"α = {number(value)}" for value in shown["alpha"]],
        [f"β = {number(value)}" for value in shown["beta"]],
        direct=f"direct = {number(direct[0])}" if direct else "direct",
        exposure=result.roles.exposure,
        outcome=result.roles.outcome,
        ax=ax,
    )
    if len(shown) < len(table):
        ax.set_title(f"The {len(shown)} of {len(table)} mediators with the smallest JS p-values")
    return ax
