"""Every control of every explorer, at its extremes."""

import io
from functools import cache

import numpy as np
import pytest
from matplotlib import pyplot
from PIL import Image

from adjmed_lite import InputError, explorers

NAMES = [name for name in explorers.__all__ if name.islower() and name != "plane"]
pytestmark = pytest.mark.filterwarnings("error")


def extremes(control):
    """Both ends of a slider, or every entry of a menu."""
    if not hasattr(control, "options"):
        return [control.min, control.max]
    values = [value for _, value in control.options]
    return [values[0], values[-1]] if "Slider" in type(control).__name__ else values


def plotted(figure):
    """The numbers behind the picture, without any of its text."""
    parts = []
    for ax in figure.axes:
        parts += [line.get_xydata() for line in ax.lines]
        parts += [path.vertices for group in ax.collections for path in group.get_paths()]
        parts += [p.get_patch_transform().transform(p.get_path().vertices) for p in ax.patches]
    return b"".join(np.asarray(part, dtype=float).tobytes() for part in parts)


# The cheapest places from which to move the controls of the two slow explorers.
CHEAP = {
    "bootstraps": {"repetitions": 100, "n": 50, "alpha": 0.15, "beta": 0.15},
    "planner_by_simulation": {"model": "linear", "alpha": 0.4, "beta": 0.4, "power": 0.8},
}


@cache
def made_once(name):
    return getattr(explorers, name)()


def make(name):
    return made_once(name).set(**CHEAP[name]) if name in CHEAP else getattr(explorers, name)()


def frame(figure):
    return [(ax.get_position().bounds, ax.get_xlim(), ax.get_ylim()) for ax in figure.axes]


@pytest.mark.parametrize("name", NAMES)
def test_each_control_changes_the_data_and_no_slider_moves_the_axes(name):
    explorer = make(name)
    start, before, still = explorer.settings, plotted(explorer.figure), frame(explorer.figure)
    for key, control in explorer.controls.items():
        assert control.description and getattr(control, "continuous_update", True)
        for value in extremes(control):
            if value != start[key]:
                explorer.set(**start | {key: value})
                assert plotted(explorer.figure) != before, (key, value)
                assert explorer.caption and "nan" not in explorer.caption
                if not explorer.figure.axes:
                    assert "separation" in explorer.caption
                elif not explorer.slow:
                    assert frame(explorer.figure) == still, (key, value)
    assert plotted(explorer.set(**start).figure) == before  # the draws stayed fixed
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("name", NAMES)
def test_all_controls_at_once_give_a_picture_or_a_message(name):
    explorer = make(name)
    for end in (0, -1):
        setting = {key: extremes(control)[end] for key, control in explorer.controls.items()}
        explorer.set(**setting | ({"repetitions": 100} if "repetitions" in setting else {}))
        assert explorer.caption.endswith(".") and "nan" not in explorer.caption
        assert Image.open(io.BytesIO(explorer.still())).width == 960


@pytest.mark.parametrize("move", [{"alpha": 0.11}, {"n": 300}])
def test_the_same_studies_serve_throughout_a_drag(move):
    def t_max():
        points = np.vstack([line.get_xydata() for line in explorer.figure.axes[0].lines[:2]])
        return points[points[:, 0].argsort(), 1]

    explorer = explorers.threshold().set(alpha=0.1, n=200)
    before = t_max()
    assert explorer.set(**move) and np.corrcoef(before, t_max())[0, 1] > 0.95
    assert explorer.draw_again() and np.corrcoef(before, t_max())[0, 1] < 0.15


@pytest.mark.parametrize("name", ["null_walk", "threshold", "intervals", "power_map"])
def test_a_size_at_small_n_is_called_a_large_sample_figure(name):
    explorer = make(name)
    assert "large-sample" not in explorer.caption
    assert "large-sample" in explorer.set(n=50).caption


def test_the_planner_warns_of_a_small_plan():
    assert "large-sample" in explorers.planner().set(alpha=0.6, beta=0.6).caption


def test_a_control_draws_by_itself_and_explorers_share_nothing():
    first, second = explorers.max_p(), explorers.max_p()
    before = plotted(first.figure)
    first.controls["alpha"].value = 0.3
    moved = plotted(first.figure)
    first.buttons["Draw again"].click()
    assert len({before, moved, plotted(first.figure)}) == 3
    assert plotted(second.run().figure) == before
    first.buttons["Reset"].click()
    assert plotted(first.figure) == before and first.settings == second.settings


def test_a_slow_explorer_waits_for_run_and_shows_progress():
    explorer, shares = make("bootstraps"), []
    view = explorer.widget.children[-1]
    view.observe(lambda change: shares.append(change["new"]), "progress")
    before = plotted(explorer.figure)
    explorer.controls["n"].value = 200
    assert plotted(explorer.figure) == before and "Press Run" in view.shown["caption"]
    explorer.buttons["Run"].click()
    assert plotted(explorer.figure) != before and shares[-2:] == [1, None] and len(shares) > 2


def test_a_subsample_that_cannot_be_fitted_gives_a_plain_message():
    explorer = explorers.jobs().set(n=200)
    assert any("separation" in explorer.draw_again().caption for _ in range(30))
    assert not explorer.figure.axes and explorer.reset().figure.axes


def test_a_setting_out_of_range_is_refused_and_changes_nothing():
    explorer = explorers.max_p()
    for setting in [{"beta": 0.2, "alpha": 7}, {"n": 123}, {"gamma": 1}]:
        with pytest.raises(InputError):
            explorer.set(**setting)
    assert explorer.settings == {"alpha": 0, "beta": 0, "n": 500}
