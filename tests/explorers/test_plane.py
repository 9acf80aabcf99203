import io

import numpy as np
import pytest
from matplotlib.path import Path
from PIL import Image

from adjmed_lite import InputError, p_value
from adjmed_lite.explorers import Step, plane
from adjmed_lite.explorers.plane_widget import tables
from adjmed_lite.inference import TESTS, default_threshold


@pytest.mark.parametrize("method", TESTS)
@pytest.mark.parametrize("n, level", [(30, 0.05), (50, 0.001), (500, 0.05), (3000, 0.1)])
def test_the_shaded_region_is_where_the_test_rejects(method, n, level):
    points = np.random.default_rng(1).uniform(0, 8, (20_000, 2))
    shaded = np.zeros(len(points), bool)
    for edge in tables.edges(method, default_threshold(n), level, 8):
        shaded |= Path(np.r_[edge, edge[::-1, ::-1]]).contains_points(points)
    wrong = points[shaded != (p_value(method, *points.T, n=n) < level)]
    assert shaded.any() and len(wrong) < 25
    around = wrong[:, None] + 0.012 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1], [0, 0]])
    rejects = p_value(method, *around.T, n=n) < level
    assert (rejects.any(axis=0) & ~rejects.all(axis=0)).all()  # each lies on the boundary


def test_the_caption_gives_size_on_an_axis_and_power_off_it():
    shown = plane()
    assert "Size at the 5% level" in shown.caption
    assert "JS 0.25%, ASobel 5.0%, AJS 5.0%" in shown.caption  # δ², and then δ twice
    assert "Power" in shown.set(mean_alpha=8, mean_beta=1.959964).caption
    assert shown.rates["js"] == pytest.approx(0.5, abs=1e-4)


def test_a_step_starts_from_the_start_and_the_browser_is_sent_what_it_needs():
    step = Step("Far", "", n=10_000, sig_level=0.02, mean_alpha=13)
    shown, other = plane("js", methods=["js"]), plane()
    start = shown.settings
    assert shown.guide(step).set(mean_beta=1).take(step).settings == start | step.settings
    scene = shown.widget.scene
    assert 10_000 in scene["sizes"] and 0.02 in scene["levels"] and scene["reach"] == 13
    assert shown.reset().settings == start and not other.steps


def test_a_real_study_is_marked_in_the_browser_and_in_the_still():
    shown = plane(marks={"$mine$": (1.5, -11)})
    assert shown.widget.scene["marks"] == [{"name": "$mine$", "at": [1.5, -11]}]
    assert shown.widget.scene["reach"] == 11
    assert [(t.get_text(), t.xy) for t in shown.figure.axes[0].texts] == [("$mine$", (1.5, -11))]


def test_viewers_without_widgets_get_a_picture_and_the_caption():
    bundle = plane()._repr_mimebundle_()
    assert Image.open(io.BytesIO(bundle["image/png"])).width == 960
    assert bundle["text/plain"] == plane().caption


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: plane("ajss"), "Did you mean 'ajs'"),
        (lambda: plane("js", methods="js"), "a list"),
        (lambda: plane(methods=["ajs", "dact"]), "'dact' is not available"),
        (lambda: plane(marks=(1, 2)), "names and statistics"),
        (lambda: plane(marks={"mine": (1, float("nan"))}), "run from -20 to 20"),
        (lambda: plane(n=2.5), "whole number"),
        (lambda: plane(n=10**6), "n up to 50,000"),
        (lambda: plane(sig_level=5), "below 1"),
        (lambda: plane(mean_alpha=float("nan")), "must be a number"),
        (lambda: plane(mean_beta=100), "standard errors"),
        (lambda: plane().guide(Step("", "", mean_alfa=1)), "Did you mean 'mean_alpha'"),
    ],
)
def test_bad_settings_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
