"""Drawings that try a sheet's shortcuts, and what an ordinary figure makes of them."""

import os
from functools import cache

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from adjmed_lite.explorers.drawing import fallback
from adjmed_lite.explorers.explorer import row
from adjmed_lite.plots.style import STYLE

with_shortcuts = pytest.mark.skipif(
    mpl.__version__ not in fallback.TESTED or fallback.SWITCH in os.environ,
    reason="this Matplotlib gets no shortcuts",
)
X = np.linspace(1, 9, 20)
COLOURS = "red", "green"


def panel(figure):
    (ax,) = row(figure, (1, 3))
    ax.plot(X, X, label="a")
    return ax


# In each of these, k = 0 and k = 1 look different, and only in what the sheet keeps.
def limits(figure, k):
    panel(figure).set(xlim=(0, 10 + k), yscale="log", xlabel="$x_1$")


def label_style(figure, k):
    panel(figure).set_ylabel("y", color=COLOURS[k])


def label_place(figure, k):
    panel(figure).set_xlabel("x", loc=["left", "right"][k])


def tick_settings(figure, k):
    ax = panel(figure)
    ax.tick_params(length=3 + 4 * k, top=True)
    ax.grid(True)


def tick_format(figure, k):
    panel(figure).ticklabel_format(scilimits=[(-5, 5), (1, 1)][k])


def tick_function(figure, k):
    panel(figure).xaxis.set_major_formatter(lambda value, _: f"{value + k}")


def tick_count(figure, k):
    panel(figure).locator_params(nbins=2 + 6 * k)


def tick_label_style(figure, k):
    panel(figure).set_xticks([2, 4], ["$a$", "b"], rotation=30 * k, parse_math=False)


def returned_labels(figure, k):
    ax = panel(figure)
    ax.set_xticks([2, 4])
    ax.set_xticklabels(["a", "b"])[k].set_color("red")


def fetched_labels(figure, k):
    panel(figure).get_yticklabels()[1 + k].set_weight("bold")


def moved_spine(figure, k):
    panel(figure).spines["bottom"].set_position(("data", 3 + k))


def categories(figure, k):
    row(figure, (1, 3))[0].bar(["a", "bc"[k]], [1, 2], yerr=0.2, label="bars")
    figure.axes[0].legend(loc="upper left")


def legend_handle(figure, k):
    ax = panel(figure)
    ax.scatter([], [], marker="os"[k], label="b")
    ax.legend(loc="upper left")


def legend_dashes(figure, k):
    ax = panel(figure)
    (line,) = ax.plot([], [], dashes=(1 + 3 * k, 1), label="b")
    ax.legend(loc="upper left")
    line.set_color("red")  # too late for the legend


def returned_legend(figure, k):
    ax = panel(figure)
    ax.add_artist(ax.legend(loc="upper left"))
    ax.legend(["c"], loc="lower right").get_texts()[0].set_color(COLOURS[k])


def hidden_legend(figure, k):
    legend = panel(figure).legend(loc="upper left")
    legend.remove() if k else legend.set_zorder(0)


def best_legend(figure, k):
    ax = panel(figure)
    ax.plot([1, 9], [9 - 8 * k] * 2)
    ax.legend()


def words(figure, k):
    figure.text(0.1, 0.5, "words", alpha=1 - k / 2)
    panel(figure).text(8, 5, "cut off here", clip_on=bool(k))
    figure.suptitle("edged", path_effects=[withStroke(linewidth=3, foreground=COLOURS[k])])


def subplots(figure, k):
    top, bottom = figure.subplots(2, sharex=True)
    figure.colorbar(top.imshow(np.eye(3) * (1 + k), aspect="auto"), label="z")
    bottom.twinx().plot(X / 5, X * (1 + k))
    bottom.inset_axes((0.6, 0.5, 0.3, 0.4)).plot(X)
    figure.align_labels()


def laid_out(figure, k):
    figure.add_subplot(121, polar=True).plot(X)
    figure.add_subplot(122).set_ylabel("y\n" * (1 + k))
    figure.tight_layout()


def own_style(figure, k):
    with mpl.rc_context({"xtick.color": COLOURS[k], "legend.frameon": True}):
        panel(figure).legend(loc="upper left")


def subfigures(figure, k):
    left, right = figure.subfigures(1, 2)
    left.subplots().plot(X * (1 + k))
    right.subfigures(2)[0].add_subplot().twinx()


def changed_figure(figure, k):
    figure.subplots()
    if k == 0:
        figure.set(facecolor="yellow", layout_engine="constrained")


def adjusted(figure, k):
    figure.subplots().plot(X, label="a")
    figure.subplots_adjust(left=0.3)
    figure.axes[0].legend(loc=np.array([0.2, 0.2 + k / 4]))


DRAWS = [
    *(limits, label_style, label_place, tick_settings, tick_format, tick_function, tick_count),
    *(tick_label_style, returned_labels, fetched_labels, moved_spine, categories, legend_handle),
    *(legend_dashes, returned_legend, hidden_legend, best_legend, words, subplots, laid_out),
    *(own_style, subfigures, changed_figure, adjusted),
]


def plain(draw, height, scale=1):
    """The picture on a new figure of Matplotlib's own, with none of the package's drawing code."""
    with mpl.rc_context(STYLE):
        figure = Figure((9.6, height), dpi=100 * scale, layout="none")
        canvas = FigureCanvasAgg(figure)
        draw(figure)
        canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].astype(int)


def alike(image, expected):
    return np.abs(np.asarray(image)[..., :3] - expected).max() <= 3  # rounding, where inks blend


@cache
def expected(draw, k):
    return plain(lambda figure: draw(figure, k), 2)


def draws_rightly(sheet, draw, variants=(0, 0, 0, 1)):
    """By default a look is seen, kept, stamped, and changed."""
    for k in variants:
        with sheet.blank():
            draw(sheet, k)
        if not alike(sheet.pixels(), expected(draw, k)):
            return False
    return True
