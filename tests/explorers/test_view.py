"""What the kernel answers to a live explorer's requests."""

import base64
import io

import ipywidgets as widgets
import pytest
from PIL import Image

from adjmed_lite import InputError
from adjmed_lite.explorers import Explorer, Step, controls


def draw(figure, x, n, seed):
    if x == 1:
        raise ValueError("too far")
    figure.add_subplot(title=f"Line {x}", xlabel="$T_\\alpha$", ylabel="rate").plot([0, x])
    return f"x = {x}, n = {n}, seed {seed}."


@pytest.fixture
def explorer():
    sliders = {"x": controls.slider("x", 0.2, 0, 1, 0.1), "n": controls.size(100)}
    return Explorer(draw, sliders, chance=True).guide(Step("Go", "Look.", x=0.55))


def view(explorer):
    return explorer.widget.children[-1]


def tell(explorer, kind, **more):
    request = {"kind": kind, "view": "v", "id": 1, "turn": 1, "places": {}, "seed": 1} | more
    content = {"data": {"method": "custom", "content": request}}
    view(explorer).comm.handle_msg({"content": content, "buffers": []})


def ask(explorer, kind, **more):
    replies = []
    view(explorer).send = replies.append
    tell(explorer, kind, **more)
    return replies[0]


def width(message):
    return Image.open(io.BytesIO(base64.b64decode(message["source"].split(",")[1]))).width


def test_a_draft_leaves_the_explorer_as_it_is(explorer):
    reply = ask(explorer.draw_again(), "draft", places={"x": 0.7, "n": 0}, seed=2)["frame"]
    assert reply["caption"] == "x = 0.7, n = 30, seed 2."
    assert width(reply) == 960
    assert explorer.settings == {"x": 0.2, "n": 100}
    assert explorer.figure.axes[0].get_title("left") == "Line 0.2"
    assert "seed 1" in ask(explorer, "draft", seed=1)["frame"]["caption"]


def test_settling_moves_the_controls_and_sends_a_sharp_picture_with_words(explorer):
    ask(explorer, "settle", places={"x": 0.7, "n": 0})
    shown = view(explorer).shown
    assert explorer.settings == {"x": 0.7, "n": 30} and shown["caption"] == explorer.caption
    assert width(shown) == 1920
    assert shown["alt"] == "Panel 1, Line 0.7: rate against T alpha."


def test_a_step_is_marked_only_while_its_picture_is_the_one_shown(explorer):
    ask(explorer.set(n=30).draw_again(), "step", step=0)
    assert explorer.caption == "x = 0.55, n = 100, seed 1."
    assert (view(explorer).shown["step"], view(explorer).shown["notice"]) == (0, "Look.")
    ask(explorer, "settle", button="Draw again")
    assert (view(explorer).shown["step"], view(explorer).shown["notice"]) == (None, "Look.")
    ask(explorer, "settle", button="Reset")
    assert view(explorer).shown["notice"] == "" and explorer.settings["x"] == 0.2


def test_a_fault_in_draw_is_answered_in_words(explorer):
    assert "ValueError: too far" in ask(explorer, "draft", places={"x": 1})["error"]
    with pytest.raises(ValueError, match="too far"):
        explorer.set(x=1)
    assert explorer.set(x=0).caption.startswith("x = 0")


def test_an_impossible_step_or_main_slider_is_refused(explorer):
    for step in [Step("a", "b", x=2), Step("a", "b", y=0), "a"]:
        with pytest.raises(InputError):
            explorer.guide(step)
    with pytest.raises(InputError):
        Explorer(draw, explorer.controls, main="y")
    assert len(explorer.steps) == 1 and explorer.main == "x"


def test_any_widget_can_be_a_control():
    given = {
        "on": widgets.Checkbox(),
        "kind": widgets.Dropdown(options=["a", "b"]),
        "span": widgets.IntRangeSlider(value=(1, 2)),
        "rate": widgets.FloatLogSlider(10, min=0, max=2),
        "k": widgets.IntSlider(continuous_update=False),
    }
    explorer = Explorer(lambda figure, **settings: str([*settings.values()]), given)
    assert explorer.widget.children[0].children == (given["on"], given["span"], given["rate"])
    given["on"].value, given["k"].max = True, 7
    ask(explorer.set(span=(0, 5), rate=50), "settle", places={"kind": 1, "k": 3})
    assert view(explorer).shown["caption"] == "[True, 'b', (0, 5), 50.0, 3]"
    assert view(explorer).panel["controls"][1].items() >= {"max": 7, "live": False}.items()
    assert explorer.reset().caption == "[False, 'a', (1, 2), 10.0, 0]"
