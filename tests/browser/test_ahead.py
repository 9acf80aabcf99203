"""Drawing ahead, in real JupyterLab. The kernel logs to a file: a cell would disturb it."""

import json

import pytest
from playwright.sync_api import expect

from scripts.browser import hold

# While a file named "gate" exists, a picture cannot finish. The file "post" gets each message as
# it reaches the kernel, which is at once, even while a picture or a cell is in hand.
LOGGED = """
import os, time
import ipywidgets as widgets, numpy as np
from adjmed_lite.explorers import Explorer, Step, controls

os.chdir({folder!r})
word = "old"

def log(line):
    with open("log", "a") as file:
        print(line, file=file)

def noted(frames, copy=True, usual=get_ipython().kernel.session.feed_identities):
    with open("post", "ab") as file:
        file.write(b"".join(map(bytes, frames)))
    return usual(frames, copy)

get_ipython().kernel.session.feed_identities = noted

def draw(figure, x, y, on, seed):
    log(f"{{x:g}},{{y:g}}")
    while os.path.exists("gate"):
        time.sleep(0.01)
    log("drawn")
    return f"{{word}} {{x:g}} {{y:g}} {{on}} {{seed}}"

sliders = {{"x": controls.slider("x", 2, 0, {top}, 1), "y": controls.slider("y", 0, 0, 4, 1)}}
sliders["on"] = widgets.Checkbox(description="on")
mine = Explorer(draw, sliders, height=0.2, chance=True)
button = widgets.Button(description="Reword")
button.on_click(lambda _: globals().update(word="clicked"))
display(mine.guide(Step("Go", "There.", y=2)), button)
"""
TWIN = """
x, y = controls.slider("x", 2, 0, 9, 1), widgets.IntText(7)
Explorer(draw, {"x": x, "y": y, "on": widgets.Checkbox()}, height=0.2, chance=True)
"""
# The learner's own cell, which does nothing when the whole notebook is run.
OWN = """
if os.path.exists("go"):
    log("cell")
    import matplotlib.pyplot as plt
    plt.plot([1])
    while os.path.exists("go"):
        time.sleep(0.01)
    log(f"figures {len(plt.get_fignums())}")
"""
# Pictures of noise, of about 0.5 MB each, on a slider whose positions would take 50 MB.
HEAVY = """
import psutil
from pathlib import Path

def noise(figure, z):
    log("noise")
    while z > 60 and os.path.exists("heavy"):  # until a slow browser has seen the rest
        time.sleep(0.01)
    Path("memory").write_text(str(psutil.Process().memory_info().rss))
    figure.figimage(np.random.default_rng(int(z)).integers(256, size=(400, 960, 3), dtype="uint8"))
    return f"z = {z:g}."

if os.path.exists("heavy"):
    display(Explorer(noise, {"z": controls.slider("z", 0, 0, 100, 1)}, height=4))
"""
# A move and the caption that it brings at once, which only a draft in the browser can give.
FLICK = """(slider, place) => {
    slider.dispatchEvent(new PointerEvent("pointerdown"));
    const home = slider.value;
    const caption = slider.closest(".adjmed-view").querySelector(".caption");
    const moveTo = (value) => {
        slider.value = value;
        slider.dispatchEvent(new Event("input"));
        return caption.textContent;
    };
    const seen = moveTo(place);
    moveTo(home);
    slider.dispatchEvent(new PointerEvent("pointerup"));
    return seen;
}"""
HIDE = """hidden => {
    Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
    document.dispatchEvent(new Event("visibilitychange"));
}"""


class Log:
    def __init__(self, wire, folder):
        self.wire, self.page, self.read = wire, wire.page, 0
        self.file, self.post = folder / "log", folder / "post"

    def lines(self):
        return self.file.read_text("utf-8").splitlines()[self.read :]

    def until(self, test):
        for _ in range(1200):
            if test(self.lines()):
                return
            self.page.wait_for_timeout(50)
        pytest.fail(f"The log stopped at {self.lines()}")

    def delivered(self):
        """Wait until all that the page has to say has reached the kernel."""
        sent = self.wire.sent()
        self.until(lambda _: all(name.encode() in self.post.read_bytes() for name in sent))

    def quiet(self):
        """What has been drawn since the last call, once nothing more is."""
        self.wire.quiet()
        lines = self.lines()
        self.read += len(lines)
        return [line for line in lines if line != "drawn"]

    def through(self, last):
        self.until(lambda lines: last in lines)
        return self.quiet()


def test_pictures_come_nearest_first_and_stop_and_are_never_stale_and_are_bounded(
    page, run_cells, wire, tmp_path
):
    page.set_viewport_size({"width": 1400, "height": 2000})
    run_cells(LOGGED.format(folder=str(tmp_path), top=5), "word = 'new' + word[3:]", HEAVY)
    log, view = Log(wire, tmp_path), page.locator(".adjmed-view").first
    x, y = view.locator("input").all()

    def flick():
        seen = x.evaluate(FLICK, 5)
        expect(view).to_have_attribute("aria-busy", "false")
        return seen

    # The main slider, then the step's glide, and then nothing until the pointer comes.
    page.mouse.move(0, 0)
    assert log.through("2,2")[-8:] == ["2,0", "1,0", "3,0", "0,0", "4,0", "5,0", "2,1", "2,2"]
    assert flick() == "new 5 0 False 1"
    log.quiet()
    y.hover()
    assert log.through("2,4") == ["2,3", "2,4"]
    page.mouse.move(0, 0)

    # After each kind of change no old draft is shown, and new ones are drawn.
    changes = {
        "new 5 0 False 2": view.get_by_role("button", name="Draw again").click,
        "new 5 0 True 2": page.get_by_role("checkbox", name="on").click,
        "clicked 5 0 True 2": page.get_by_role("button", name="Reword").click,
        "newcked 5 0 True 2": lambda: wire.run_cell(1),
    }
    for caption, change in changes.items():
        change()
        log.through("5,0")
        assert flick() == caption
        log.quiet()

    # Nothing is drawn for a hidden tab, or out of view. Meanwhile the old drafts are not shown.
    show_or_hide = [
        lambda hidden: page.evaluate(HIDE, hidden),
        lambda hidden: view.evaluate("(view, hidden) => view.hidden = hidden", hidden),
    ]
    for hide in show_or_hide:
        (tmp_path / "gate").touch()
        wire.run_cell(1)
        log.until(bool)
        hide(True)
        log.delivered()
        (tmp_path / "gate").unlink()
        assert log.through("drawn") == ["2,0"]
        assert flick() == "newcked 2 0 True 2"
        log.quiet()
        hide(False)
        assert "4,0" in log.through("2,2")

    # The browser keeps the nearest 20 MB of drafts, and asks for no more.
    session = page.context.new_cdp_session(page)

    def memory():
        session.send("HeapProfiler.collectGarbage")
        usage = session.send("Runtime.getHeapUsage")
        return usage["usedSize"] + usage.get("backingStorageSize", 0)

    before = memory()
    (tmp_path / "heavy").touch()
    wire.run_cell(2)
    wire.until("views()[1]?.wishes.album.full")
    log.delivered()
    (tmp_path / "heavy").unlink()
    assert 35 < log.quiet().count("noise") < 70
    assert 15e6 < memory() - before < 35e6
    assert page.get_by_label("z", exact=True).evaluate(FLICK, 3) == "z = 3."
    log.quiet()
    assert int((tmp_path / "memory").read_text("utf-8")) < 400e6  # the kernel's


@pytest.fixture(params=["disabled", "perCommTarget"])
def threads(request, server):
    """JupyterLab 4.5 and 4.6 serve widgets from a thread of their own. Later versions can."""
    file = (
        server[0] / "settings/@jupyterlab/apputils-extension/kernels-settings.jupyterlab-settings"
    )
    file.write_text(json.dumps({"commsOverSubshells": request.param}), "utf-8")
    yield request.param != "disabled"
    file.unlink()


def test_a_cell_waits_for_one_picture_at_most(threads, page, run_cells, wire, tmp_path):
    page.set_viewport_size({"width": 1400, "height": 2000})
    run_cells(LOGGED.format(folder=str(tmp_path), top=9), TWIN, OWN)
    log, gate, go = Log(wire, tmp_path), tmp_path / "gate", tmp_path / "go"
    log.through("2,2")

    def start_a_picture():
        gate.touch()
        wire.run_cell(2)  # which outdates the pictures of both explorers
        log.until(bool)
        log.delivered()  # the other's wishes

    start_a_picture()
    go.touch()
    wire.run_cell(2)
    log.delivered()
    gate.unlink()
    log.until(lambda lines: "cell" in lines)
    wire.until("views().every(view => view.wishes.line.model.get('kernel').busy)")
    page.get_by_role("slider").nth(1).hover()
    log.delivered()
    go.unlink()
    assert log.through("2,2")[1:3] == ["cell", "figures 1"]

    if not threads:  # Python can interrupt only its main thread
        start_a_picture()
        go.touch()
        wire.run_cell(2)
        page.get_by_role("button", name="Interrupt the kernel").click()
        log.until(lambda lines: "cell" in lines)
        go.unlink()
        gate.unlink()
    hold(page, page.get_by_role("slider").first)(1)
    expect(page.get_by_text("old 9 0 False 1")).to_be_visible()


def test_a_picture_that_comes_very_late_is_still_shown(page, run_cells, wire, tmp_path):
    run_cells(LOGGED.format(folder=str(tmp_path), top=5))
    view = page.locator(".adjmed-view")
    wire.quiet()
    (tmp_path / "gate").touch()
    hold(page, view.get_by_label("y", exact=True))(1)
    expect(view.locator(".trouble")).to_contain_text("Python has not answered")
    (tmp_path / "gate").unlink()
    expect(view.locator(".caption")).to_have_text("old 2 4 False 1")  # while the slider is held
    expect(view.locator(".trouble")).to_be_empty()
