"""Explorers under the hand, in real JupyterLab."""

import re

from playwright.sync_api import expect

from scripts.browser import Delay, drag, hold

# Two copies of one explorer, and one so slow that any backlog would show in its requests.
COPIES = """
from adjmed_lite import explorers
from adjmed_lite.explorers import Step

step = Step("Raise n", "The <b>hump</b> is taller.", n=3000, mean=4.5)
first, second = explorers.null_walk().guide(step), explorers.null_walk()
display(first, second)
"""
COUNTED = """
import time
from adjmed_lite.explorers import Explorer, controls

def draw(figure, x):
    time.sleep({pause})
    return f"x = {{x}} of {top}."

Explorer(draw, {{"x": controls.slider("x", 0, 0, {top}, 1)}}, height=1)
"""


def at_rest(explorer):
    expect(explorer).to_have_attribute("aria-busy", "false")
    expect(explorer.locator("img")).to_have_js_property("naturalWidth", 1920)


def test_two_explorers_by_mouse_step_and_key_until_the_kernel_restarts(page, run_cells, wire):
    run_cells(COPIES, "print('Python has', first.settings)")
    first, second = (page.locator(".adjmed-view").nth(k) for k in (0, 1))
    at_rest(second)
    untouched, slider = second.inner_text(), first.get_by_label("α in standard errors")

    pull, seen = hold(page, slider), set()
    for share, alpha in [(0.5, "0.158"), (0.8, "0.253")]:
        pull(share)
        expect(first).to_contain_text(f"With α = {alpha}")  # while the slider is held
        expect(first.locator("img")).to_have_js_property("naturalWidth", 960)
        first.locator("img").evaluate("image => image.decode()")
        seen.add(first.locator("img").screenshot())
    page.mouse.up()
    at_rest(first)
    assert len(seen) == 2
    expect(first.locator("img")).to_have_attribute("alt", re.compile("false rejections.*0.253"))

    slider.evaluate("""slider => {
        window.passed = new Set();
        new MutationObserver(() => passed.add(slider.value)).observe(slider, {attributes: true});
    }""")
    first.evaluate("""view => {  // a click that comes before the answer to a release
        for (const kind of ["pointerdown", "pointerup"]) {
            view.querySelector("input").dispatchEvent(new PointerEvent(kind));
        }
        view.querySelector(".step").click();
    }""")
    expect(first.locator(".notice")).to_have_text("The <b>hump</b> is taller.")
    expect(first).to_contain_text("With α = 0.082")
    assert page.evaluate("[...passed].some(value => 4.5 < value && value < 8)")  # it glided

    first.get_by_role("button", name="Draw again").press("Enter")
    expect(first.locator(".notice")).to_contain_text("At “Raise n”")
    slider.press("ArrowUp")
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "4.7")
    at_rest(first)
    wire.run_cell(1)
    expect(page.get_by_text("Python has {'mean': 4.7, 'n': 3000")).to_be_visible()
    expect(second).to_have_text(untouched, use_inner_text=True)

    for width in (1400, 760):
        page.set_viewport_size({"width": width, "height": 1000})
        at_rest(first)
        page.wait_for_function("""() => {
            const view = document.querySelector(".adjmed-view");
            const boxes = [...view.querySelectorAll("input")].map(s => s.getBoundingClientRect());
            return view.getBoundingClientRect().right <= innerWidth && boxes[0].x === boxes[2].x
                && view.scrollWidth <= view.clientWidth && boxes.every(box => box.width > 100);
        }""")

    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu [data-command='kernelmenu:restart']").click()
    with page.expect_response("**/restart*"):
        page.get_by_role("button", name="Confirm Kernel Restart").click()
    page.get_by_text("| Idle").wait_for()
    drag(page, slider, 0.1)
    expect(first.locator(".trouble")).to_contain_text("run the cells again")
    assert first.locator("img").evaluate("image => image.naturalWidth")  # a picture remains


def test_the_newest_setting_wins_and_a_far_server_is_read_ahead(page, run_cells, lab, wire):
    with Delay(lab) as delay:
        cells = COUNTED.format(pause=0.3, top=100), COUNTED.format(pause=0, top=6)
        run_cells(*cells, address=delay.address)
        slow, quick = (page.locator(".adjmed-view").nth(k) for k in (0, 1))
        at_rest(quick)
        delay.seconds = 0.15

        # A hundred moves in one go: the first draft, the last, and the sharp picture.
        slow.get_by_role("slider").evaluate("""slider => {
            slider.dispatchEvent(new PointerEvent("pointerdown"));
            for (let x = 1; x <= 100; x++) {
                slider.value = x;
                slider.dispatchEvent(new Event("input"));
            }
            slider.dispatchEvent(new PointerEvent("pointerup"));
        }""")
        at_rest(slow)
        expect(slow.locator(".caption")).to_have_text("x = 100.0 of 100.")
        asked = re.findall('"kind":"(draft|settle)"', page.evaluate("requests.join()"))
        assert asked == ["draft", "draft", "settle"]

        # Once the hand has been on a slider a moment, its pictures need no round trip.
        pull = hold(page, quick.get_by_role("slider"))
        # Those that came before the other explorer was used have been dropped as stale.
        since_then = "answers.slice(answers.findLastIndex(text => text.includes('asked')))"
        wire.until(f"{since_then}.some(text => text.includes('x = 3.0 of 6'))")
        delay.seconds = 3600
        pull(0.5)
        expect(quick.locator(".caption")).to_contain_text("x = 3.0 of 6")
