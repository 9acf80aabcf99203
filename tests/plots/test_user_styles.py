"""Under a user's own Matplotlib style."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import adjmed_lite as am
from adjmed_lite import explorers, plots
from tests.explorers.drawings import alike


@pytest.fixture(scope="module")
def result():
    return am.mediate(am.Scenario(n=200, alpha=0.3, beta=0.1).sample(0), "x", "m1", "y")


@pytest.fixture(autouse=True)
def no_figures_left():
    yield
    plt.close("all")


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def saved(figure):
    figure.savefig(buffer := io.BytesIO(), format="png", dpi=60)
    return pixels(buffer.getvalue())


@pytest.mark.parametrize("name", ["confounding", "null_walk", "plane"])
def test_an_explorer_stays_on_white(name):
    usual = pixels(getattr(explorers, name)().still())
    with plt.style.context("dark_background"):
        assert alike(pixels(getattr(explorers, name)().still()), usual)


def test_a_report_stays_on_white(result):
    usual = result.to_html()
    with plt.style.context("dark_background"):
        assert result.to_html() == usual


@pytest.mark.parametrize("own_axes", [False, True])
@pytest.mark.parametrize("plot", [plots.result_diagram, plots.plane, plots.sensitivity])
def test_what_stands_out_on_white_stands_out_on_black(plot, own_axes, result):
    def picture():
        ax = plot(result, ax=plt.subplots()[1] if own_axes else None)
        ax.axhline(0.01, color=plots.style.INK)  # as a lesson adds to a plot
        ax.figure.set_layout_engine("none")
        first = saved(ax.figure)
        assert alike(saved(ax.figure), first)
        return first.mean(axis=2)

    on_white = picture()
    with plt.style.context("dark_background"):
        on_black = picture()
    assert np.mean(on_black[on_white < 80] > 130) > 0.95
    assert np.mean(on_black[on_white > 200] < 110) > 0.98


def test_the_users_own_colours_stay():
    with plt.style.context("dark_background"):
        ax = plots.panels()
        bars = [ax.bar(k, 1, color=colour)[0] for k, colour in enumerate(["C1", "white", "red"])]
        before = [bar.get_facecolor() for bar in bars]
        assert saved(ax.figure)[0, 0].tolist() == [0, 0, 0]
        assert [bar.get_facecolor() for bar in bars] == before
