"""Every kind of slider, as the main one of an explorer and of its recording."""

import ipywidgets as widgets
import numpy as np
import pytest

from adjmed_lite import InputError
from adjmed_lite.course import recording
from adjmed_lite.explorers import Explorer, Step
from adjmed_lite.explorers.tracks import Track

# A slider, a value for a step to go to, and the readouts along the recorded track.
SLIDERS = {
    "log": (lambda: widgets.FloatLogSlider(1, min=-1, max=2, step=1), 50, "0.1|1|10|50|100"),
    "tiny log": (
        lambda: widgets.FloatLogSlider(1e-12, min=-13, max=-12, step=0.5),
        1e-13,
        "1e-13|3.16228e-13|1e-12",
    ),
    "range": (
        lambda: widgets.IntRangeSlider(value=(1, 2), max=3),
        (0, 3),
        "1 to 1|1 to 2|0 to 3|1 to 3",
    ),
    "float range": (
        lambda: widgets.FloatRangeSlider(value=(0.1, 0.2), max=0.3, step=0.1),
        (0.1, 0.3),
        "0.1 to 0.1|0.1 to 0.2|0.1 to 0.3",
    ),
    "range of options": (
        lambda: widgets.SelectionRangeSlider(options={"a": 3, "b": 2, "c": 1}, index=(1, 1)),
        (2, 1),
        "b to b|b to c",
    ),
    "dict": (lambda: widgets.SelectionSlider(options={"z": 9, "y": 1, "x": 5}), 5, "z|y|x"),
    "lists": (lambda: widgets.SelectionSlider(options={"a": [1], "b": [2, 3]}), [2, 3], "a|b"),
    "words": (lambda: widgets.SelectionSlider(options=["lo", "hi"]), "hi", "lo|hi"),
    "thirds": (lambda: widgets.SelectionSlider(options={"⅓": 1 / 3, "⅔": 2 / 3}), 2 / 3, "⅓|⅔"),
    "one stop": (lambda: widgets.FloatSlider(1, min=1, max=1, step=None), 1, "1"),
}


def echo(figure, x, y, **_):
    return f"{x} {y}"


@pytest.mark.parametrize("kind", SLIDERS)
def test_any_slider_can_be_recorded(kind):
    make, there, readouts = SLIDERS[kind]
    explorer = Explorer(echo, {"x": make(), "y": widgets.Checkbox()}, height=0.1)
    start = explorer.caption
    film = recording.record(explorer.guide(Step("", "", x=there), Step("", "", y=True)))
    track = [film["frames"][index] for index in film["track"]]
    assert "|".join(frame["values"][0] for frame in track) == readouts
    assert len({frame["caption"] for frame in track}) == len(track)
    assert [frame["handle"] for frame in track] == list(range(len(track)))
    assert film["frames"][film["steps"][1]["way"][-1]]["handle"] == film["frames"][0]["handle"]
    assert explorer.caption == start


def test_a_slider_of_a_billion_stops_is_recorded_at_a_few():
    sliders = {"x": widgets.IntSlider(500, max=10**9), "y": widgets.Combobox(options=["a"])}
    film = recording.record(Explorer(echo, sliders, height=0.1, slow=True))
    assert [film["frames"][k]["values"][0] for k in film["track"]] == [*map(str, range(497, 502))]


@pytest.mark.parametrize(
    "options", [["ab", "cd"], [("a", 1), ("b", 2)], [(1, 2), 3], {"a": (1, 2)}, np.arange(3)]
)
def test_options_are_read_as_ipywidgets_reads_them(options):
    menu = widgets.Dropdown(options=options)
    track = Track(menu)
    for menu.index in range(len(options)):
        assert (track.labels[menu.index], track.value(menu.index)) == (menu.label, menu.value)


def test_draw_gets_no_noise_and_a_value_off_the_track_is_refused():
    given = {"x": widgets.SelectionSlider(options=[0.1 + 0.2, 1e-12]), "y": SLIDERS["log"][0]()}
    explorer = Explorer(echo, given, height=0.1)
    assert explorer.set(x=1e-12).caption == "1e-12 1.0" and explorer.reset().caption == "0.3 1.0"
    with pytest.raises(InputError, match=r"y runs from 0\.1 to 100"):
        explorer.set(y=0)
