"""The (T_α, T_β) plane, on which every test is a region."""

from functools import lru_cache
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from ..inference import METHODS, p_value
from ..inference.methods import method_threshold
from ..inference.normal import critical_value
from ..results.result import Result
from ..simulation import Study
from .style import ACCENT, GREY, INK, T_ALPHA, T_BETA, axes, literal, look, short

Span = tuple[float, float]
WAYS = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]  # from dot to label


@lru_cache(maxsize=128)
def _outline(method: str, x: Span, y: Span, threshold: float, sig_level: float) -> Path:
    a, b = np.linspace(*x, 281), np.linspace(*y, 281)
    p = p_value(method, a, b[:, None], threshold=threshold)
    filled: Any = contour_generator(a, b, p, fill_type="OuterCode").filled(-1, sig_level)
    return Path.make_compound_path(*map(Path, *filled))


def tint(method: str) -> tuple[float, float, float]:
    """The pale form of a method's colour, in which its region is shaded."""
    red, green, blue = 0.68 + 0.32 * np.array(to_rgb(look(method)["color"]))
    return red, green, blue


def _shade(ax: Axes, method: str, x: Span, y: Span, threshold: float, sig_level: float) -> Patch:
    """Fill where the method rejects, and return a patch for the legend."""
    colour = tint(method)
    limit = threshold if METHODS[method].adjusts else 0
    outline = _outline(method, x, y, limit, sig_level)
    ax.add_artist(PathPatch(outline, facecolor=colour, linewidth=0, antialiased=False, zorder=0))
    ax.set(xlim=x, ylim=y, xlabel=T_ALPHA, ylabel=T_BETA)
    return Patch(color=colour, label=f"{METHODS[method].label} rejects")


def _box(ax: Axes, threshold: float) -> Any:
    side = min(threshold, 1e6)
    label = f"adjusted: within λₙ = {threshold:.2f}"
    box = Rectangle((-side, -side), 2 * side, 2 * side, fill=False, color=INK, ls="--", label=label)
    return ax.add_artist(box)


def mark(
    ax: Axes, x: float, y: float, label: str, *, offset: tuple[float, float] = (10, 0)
) -> Axes:
    """Mark one real study with a star.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    x, y : float
        The star's place, in the units of the axes.
    label : str
        Its name, which is never read as a formula.
    offset : (float, float)
        How far to the right and up the label stands, in points.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> ax = am.plots.mark(am.plots.rejection_region("js"), 1.57, 2.08, "JOBS II")
    """
    ax.plot(x, y, "*", color=ACCENT, markersize=14, mec="white", mew=0.7, zorder=6, clip_on=False)
    ax.annotate(
        label,
        (x, y),
        offset,
        textcoords="offset points",
        ha="left" if offset[0] > 0 else "right" if offset[0] < 0 else "center",
        va="center",
        color=ACCENT,
        weight="bold",
        bbox={"facecolor": ax.get_facecolor(), "edgecolor": "none", "alpha": 0.85, "pad": 1},
        zorder=5,
        **literal(),
    )
    return ax


def rejection_region(
    method: str,
    *,
    n: int | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
    reach: float = 6,
    ax: Axes | None = None,
) -> Axes:
    """Shade where a test rejects. For an adjusted test, a dashed box marks ±λ_n.

    Parameters
    ----------
    method : str
        The test, such as "js" or "ajs".
    n : int, optional
        The sample size. An adjusted test needs this or `threshold`.
    sig_level : float
        The significance level.
    threshold : float, optional
        A threshold in place of √n / ln n.
    reach : float
        Where the axes end.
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
    >>> ax = am.plots.rejection_region("ajs", n=500)
    """
    ax = axes(ax)
    ax.set_title(look(method)["label"])
    limit = method_threshold(method, n, threshold)
    _shade(ax, method, (-reach, reach), (-reach, reach), limit, sig_level)
    if METHODS[method].adjusts:
        _box(ax, limit)
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.axvline(0, color=GREY, linewidth=0.6)
    ax.set_aspect("equal")
    ax.locator_params(nbins=5, steps=[2, 4, 10])
    return ax


def cloud(
    study: Study,
    method: str = "js",
    *,
    most: int = 1000,
    reach: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Simulated studies as points over a test's region.

    Parameters
    ----------
    study : Study
        The studies, from `simulate`. Only the first mediator is shown.
    method : str
        The test, such as "js" or "ajs".
    most : int
        The most studies to show.
    reach : float, optional
        Where the axes end. Points beyond it are drawn at the edge.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> study = am.simulate(am.Scenario(n=200, alpha=0, beta=0), 500, seed=1)
    >>> ax = am.plots.cloud(study, "ajs")
    """
    a, b = study.paths.t_alpha[:most, 0], study.paths.t_beta[:most, 0]
    reach = reach or 4 * np.ceil(np.nanmax(np.abs(np.r_[a, b, 8])) / 4)
    settings: dict[str, Any] = {"sig_level": study.sig_level, "threshold": study.threshold}
    ax = rejection_region(method, reach=reach, ax=ax, **settings)
    rejected = study.rejections(method, None)[:most, 0] == 1
    if np.mean(np.maximum(np.abs(a), np.abs(b)) > reach) > 0.02:
        ax.text(0.02, 0.02, "far points are at the edge", size="small", transform=ax.transAxes)
    a, b = np.clip([a, b], -0.99 * reach, 0.99 * reach)
    ax.plot(a[~rejected], b[~rejected], ".", color=GREY, markersize=3, alpha=0.5)
    ax.plot(a[rejected], b[rejected], ".", color=INK, markersize=4)
    ax.set_title(f"{METHODS[method].label} rejects in the shaded part")
    return ax


def quadrant(ax: Axes, sig_level: float, threshold: float, reach: float) -> list[Patch]:
    """Shade where JS and AJS reject, for |T_α| and |T_β| up to `reach`. Each region is a square.

    Returns the patches for a legend: JS's region, what AJS adds, and the threshold's box.
    """
    squares = [
        ("ajs", "only AJS rejects", critical_value(np.sqrt(sig_level)), min(threshold, reach)),
        ("js", "JS and AJS reject", critical_value(sig_level), reach),
    ]
    patches = []
    for method, label, start, end in squares:
        corner, side = (float(start), float(start)), max(float(end - start), 0)
        square = Rectangle(corner, side, side, color=tint(method), lw=0, zorder=0, label=label)
        patches.append(ax.add_patch(square))
    ax.set(xlim=(0, reach), ylim=(0, reach), xlabel=f"|{T_ALPHA}|", ylabel=f"|{T_BETA}|")
    return [*patches[::-1], _box(ax, threshold)]


def _label(ax: Axes, labels: list[str], dots: Any, threshold: float, reach: float) -> None:
    """Put each label on the side of its dot where it meets the fewest dots, labels and lines.

    Sizes are in points, and a label's is estimated from its letters: nothing is drawn yet.
    """
    side = 72 * min(ax.bbox.size) / ax.figure.dpi
    spots, edge = dots * side / reach, min(threshold, 2 * reach) * side / reach
    taken = [Bbox([spot - 3, spot + 3]) for spot in spots]
    taken += [Bbox([[0, edge], [edge, edge]]), Bbox([[edge, 0], [edge, edge]])]  # the dashed box
    for label, dot, spot in zip(labels, dots, spots, strict=False):
        lines = label.split("\n")
        size = np.array([5.7 * max(map(len, lines)), 9.5 * len(lines)])
        centres = [spot + np.multiply(way, size / 2 + 4) for way in WAYS]
        boxes = [Bbox([centre - size / 2, centre + size / 2]) for centre in centres]
        outside = [min(box.min) < 0 or max(box.max) > side for box in boxes]
        best = np.argmin([box.count_overlaps(taken) for box in boxes] + 1.5 * np.array(outside))
        taken.append(boxes[best])
        across, up = WAYS[best]
        place: dict[str, Any] = {
            "textcoords": "offset points",
            "ha": {-1: "right", 0: "center", 1: "left"}[across],
            "va": {-1: "top", 0: "center", 1: "bottom"}[up],
        }
        ax.annotate(label, dot, (4 * across, 4 * up), fontsize=9, **place, **literal())


def plane(
    result: Result,
    *,
    bonferroni: bool = False,
    numbered: bool = False,
    reach: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Each mediator at (|T_α|, |T_β|), over the regions of JS and AJS.

    Under Student's t the points are normal scores, as in the tests.

    Parameters
    ----------
    result : Result
        An analysis, such as that of `mediate`.
    bonferroni : bool
        Whether to draw the regions at δ/d, for d mediators.
    numbered : bool
        Whether to label the points 1, 2, … in the order of the table.
    reach : float, optional
        Where the axes end.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.from_estimates(alpha=0.3, alpha_se=0.19, beta=0.2, beta_se=0.1, n=900)
    >>> ax = am.plots.plane(result)
    """
    ax = axes(ax, height=4.6)
    level = result.sig_level / (len(result.table) if bonferroni else 1)
    points = np.abs(result.scores)
    far = points > 12  # drawn at the edge, so that the regions stay visible
    points = points.clip(max=12)
    reach = reach or 1.15 * max(points.max(), min(result.threshold, 12), 3.5)
    handles = quadrant(ax, level, result.threshold, reach)
    ax.plot(*points, "o", color=INK, markersize=5)
    labels = [
        (str(k + 1) if numbered else short(name)) + " (beyond)" * bool(far[:, k].any())
        for k, name in enumerate(result.table.index[:30])
    ]
    _label(ax, labels, points.T, result.threshold, reach)
    ax.set_aspect("equal")
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), title=f"level {level:.3g}")
    return ax
