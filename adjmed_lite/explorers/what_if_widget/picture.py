"""The three panels of `what_if`: the plane, the interval, and where the verdicts turn."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ...inference import METHODS
from ...inference.normal import Array
from ...plots.planes import quadrant, tint
from ...plots.style import GREY, INK, LOOKS, guide, literal
from ...results.what_if import COMPARED, Setting, Supposition, Sweep, present
from ..explorer import WIDTH
from .words import SYMBOLS, value_text

HEIGHT = 4.3  # inches
NEAREST, FARTHEST = 6, 30  # the plane's reach: beyond these its regions are cut off, or too thin
LONGEST = 30  # letters of a name that fit over the plane
BAR = 0.15  # from the middle of a slider's row to that of each test's bar
LABEL = 0.14  # the share of a row that a label can need
LETTER = 0.015  # the share of a row that one letter of its scale needs
TICKS: dict[str, Any] = {  # where there is no room for all, the earlier ones stay
    "n": np.outer([1, 3], 10 ** np.arange(12)).ravel(),
    "sig_level": (0.05, 0.01, 0.1),
    "threshold": (2, 4, 6, 1, 3, 5),
    "rho": (0, -0.3, 0.3, -0.6, 0.6),
    "reliability": (0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
}
OWN: dict[str, Any] = {"color": GREY, "marker": "o", "markersize": 10, "markerfacecolor": "white"}
SUPPOSED: dict[str, Any] = {"color": LOOKS["profile"].colour, "marker": "o", "markersize": 7}


def draw(
    figure: Figure,
    study: Supposition,
    setting: Setting,
    sweeps: dict[str, dict[str, Sweep]],
    offered: dict[str, Array],
    name: object,
) -> None:
    """No slider moves any axes: their limits come from the study as it was analysed."""

    def panel(left: float, bottom: float, width: float, height: float) -> Axes:
        return figure.add_axes((left / WIDTH, bottom / HEIGHT, width / WIDTH, height / HEIGHT))

    _plane(panel(0.6, 0.95, 3, 3), study, setting, name)
    _intervals(panel(5, 3.43, 4.35, 0.52), study, setting)
    _turns(panel(5, 0.02, 4.35, 2.72), setting, sweeps, offered)


def _plane(ax: Axes, study: Supposition, setting: Setting, name: object) -> None:
    own, now = np.array(study.scores(study.own)), np.array(study.scores(setting))
    reach = np.clip(np.ceil(1.5 * own), NEAREST, FARTHEST)
    both, extra, _ = quadrant(ax, setting.level, setting.limit, FARTHEST)
    ax.set(xlim=(0, reach[0]), ylim=(0, reach[1]))
    if (now > reach).any():
        ax.text(0.97, 0.5, "the point is\nbeyond the edge", ha="right", transform=ax.transAxes)
    own, now = np.minimum([own, now], reach)
    ax.plot(*np.transpose([own, now]), color=GREY, linewidth=1)
    ax.plot(*own, clip_on=False, **OWN)
    ax.plot(*now, clip_on=False, **SUPPOSED)
    title = " ".join(str(name).split())
    ax.set_title(title if len(title) <= LONGEST else f"{title[:LONGEST]}…", **literal())
    ax.legend(handles=[both, extra], loc="upper center", bbox_to_anchor=(0.47, -0.18), ncols=2)


def _intervals(ax: Axes, study: Supposition, setting: Setting) -> None:
    own = study.effect(study.own._replace(tests=setting.tests))
    low, high = min(own[1], 0), max(own[2], 0)
    left, right = low - 0.75 * (high - low), high + 0.75 * (high - low)
    for y, (effect, low, high), look in [(1, own, OWN), (0, study.effect(setting), SUPPOSED)]:
        colour, ends = look["color"], np.clip([low, high], left, right)
        ax.plot(ends, [y, y], color=colour, linewidth=3, solid_capstyle="butt")
        ax.plot(effect, y, **look)
        if low < left:
            ax.plot(left, y, "<", color=colour, clip_on=False)
        if high > right:
            ax.plot(right, y, ">", color=colour, clip_on=False)
    guide(ax, x=0)
    ax.set(xlim=(left, right), ylim=(-0.6, 1.6), title="The effect αβ, with its profile interval")
    ax.set_yticks([0, 1], ["what if", "as analysed"])
    ax.locator_params(axis="x", nbins=5)


def _turns(
    ax: Axes, setting: Setting, sweeps: dict[str, dict[str, Sweep]], offered: dict[str, Array]
) -> None:
    """A row for each slider, laid out as its track is, with a bar where each test rejects."""
    bars, colours, marks, ticks = [], [], [], []
    for row, (name, found) in enumerate(sweeps.items()):
        track = offered[name], np.linspace(0, 1, len(offered[name]))
        here = np.interp(present(setting, name), *track)
        marks.append([(here, row - 2.3 * BAR), (here, row + 2.3 * BAR)])
        for place, text in _scale(name, *track):
            ticks.append([(place, row + 2 * BAR), (place, row + 2.4 * BAR)])
            side = "left" if place == 0 else "right" if place == 1 else "center"
            ax.text(place, row + 2.6 * BAR, text, color=GREY, ha=side, va="top", size=7.5)
        for test, y in zip(COMPARED, (row - BAR, row + BAR), strict=True):
            x = np.interp(found[test].values, *track)
            edges = np.flatnonzero(np.diff(found[test].rejects, prepend=False, append=False))
            stretches = np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]][edges].reshape(-1, 2)
            bars += [[(start, y), (end, y)] for start, end in [x[[0, -1]], *stretches]]
            colours += ["#f2f2f2", *(tint(test) for _ in stretches)]
            for turn, side in [(found[test].below, "right"), (found[test].above, "left")]:
                if turn is not None:
                    place = float(np.interp(turn, *track))
                    text = f" {value_text(name, turn)} "
                    if not LABEL < place < 1 - LABEL:
                        side = "left" if place < 0.5 else "right"
                    ax.text(place, y, text, ha=side, va="center_baseline", size=8)
        if name == "reliability" and x[0] > LABEL:
            ax.text(0, row, "impossible", color=GREY, va="center_baseline", size=8)
    thickness = 52 / max(len(sweeps), 4)
    ax.add_collection(LineCollection(bars, colors=colours, linewidths=thickness), autolim=False)
    ax.add_collection(LineCollection(marks, colors=INK, clip_on=False), autolim=False)
    ax.add_collection(
        LineCollection(ticks, colors=GREY, linewidths=0.8, clip_on=False), autolim=False
    )
    first, second = (METHODS[test].label for test in COMPARED)
    ax.set_title(f"Along each slider: where {first} (above) and {second} reject")
    ax.set(xlim=(0, 1), ylim=(max(len(sweeps), 4) - 0.35, -0.35), xticks=[])
    ax.set_yticks(range(len(sweeps)), [SYMBOLS[name] for name in sweeps])
    ax.tick_params(length=0, pad=6)
    ax.spines[:].set_visible(False)


def _scale(name: str, values: Array, places: Array) -> list[tuple[float, str]]:
    """The labels under a slider's bars: its two ends, and the round values that fit between."""
    labels: list[tuple[float, str]] = []
    taken: list[tuple[float, float]] = []
    for value in (values[0], values[-1], *TICKS[name]):
        place = float(np.interp(value, values, places))
        text = f"{value:,.0f}" if name == "n" else f"{value:.3g}".replace("-", "−")
        width = LETTER * (len(text) + 2)
        start = min(max(place - width / 2, 0), 1 - width)
        if all(start + width <= left or start >= right for left, right in taken):
            labels.append((place, text))
            taken.append((start, start + width))
    return labels
