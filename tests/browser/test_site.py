"""The exported site, with no kernel: from disk, and from a static server on loopback."""

import re
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import numpy as np
import pytest
from playwright.sync_api import expect

from adjmed_lite import rejection_probability
from adjmed_lite.course import notebooks
from adjmed_lite.course.export import export
from adjmed_lite.inference import TESTS, default_threshold
from tests.course import small_course


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    """The real first lesson, and a small lesson and slides."""
    folder = tmp_path_factory.mktemp("site")
    paths = [notebooks.find("00"), *small_course.write(tmp_path_factory.mktemp("course"))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(notebooks, "paths", lambda: paths)
        export(folder / "sub folder")
    return folder / "sub folder"


@pytest.fixture(params=["disk", "server"])
def address(request, site):
    if request.param == "disk":
        yield site.as_uri()
        return
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/sub%20folder"
        server.shutdown()


@pytest.fixture
def lesson(page, site):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((site / "01_lines.html").as_uri())
    yield page
    assert not errors


def pixel(plane, a, b):
    plane.locator(".board").scroll_into_view_if_needed()
    box = plane.locator(".ground").evaluate("ground => ground.getBoundingClientRect().toJSON()")
    return box["x"] + box["width"] * (8 + a) / 16, box["y"] + box["height"] * (8 - b) / 16


def means(plane):
    text = plane.locator(".place").inner_text().replace("−", "-")
    return [float(number) for number in re.findall(r"= ([-\d.]+)", text)]


def watch(line):
    """Gives a function that counts the different texts that a line has shown since."""
    line.evaluate("""line => {
        line.seen = new Set();
        const note = () => line.seen.add(line.textContent);
        new MutationObserver(note).observe(line, {childList: true});
    }""")
    return lambda: line.evaluate("line => line.seen.size")


def test_a_real_lesson_opens_light_and_loads_frames_when_they_are_needed(page, site, address):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(f"{address}/index.html")
    page.get_by_role("link", name="00 · Start here").click()
    player = page.locator(".player").first
    player.locator("img").scroll_into_view_if_needed()
    expect(player.locator("img")).not_to_have_js_property("naturalWidth", 0)

    def loaded():
        urls = [url for url in requests if not url.startswith("data:")]
        assert all(url.startswith(address) for url in urls)
        return {site / url.removeprefix(f"{address}/") for url in urls}

    at_first = loaded()
    assert sum(path.stat().st_size for path in at_first) < 2_000_000
    assert sum(path.suffix == ".webp" for path in at_first) <= page.locator(".player").count()
    with page.expect_request("**/*.webp"):
        player.get_by_role("slider").press("Home")
    expect(player).to_contain_text("δ = 0.001: none.")
    assert loaded() > at_first


def test_a_recorded_slider_moves_while_it_is_held(lesson):
    player, slow = lesson.locator(".player").all()
    player.get_by_label("slope").hover(position={"x": 8, "y": 16})
    track, pictures = player.get_by_label("slope").bounding_box(), set()
    lesson.mouse.down()
    for share in (0.25, 0.5, 1):
        lesson.mouse.move(track["x"] + share * track["width"], track["y"] + 16)
        expect(player).to_contain_text(f"The line ends at {share:.2f}")
        player.locator("img").evaluate("picture => picture.decode()")  # it lags the caption
        pictures.add(player.locator("img").screenshot())
    lesson.mouse.up()
    assert len(pictures) == 3
    expect(player.get_by_alt_text("Panel 1, A line.")).to_have_js_property("naturalWidth", 1920)
    expect(player.locator("small")).to_have_text("These need Jupyter to change: lift = 0")
    expect(slow).to_contain_text("ends at 0.00 </script><b>.")


@pytest.mark.parametrize("has_run_button", [False, True])
def test_recorded_steps_glide_and_say_what_to_notice(lesson, has_run_button):
    player = lesson.locator(".player").nth(int(has_run_button))
    player.get_by_role("button", name="Tilt").click()
    expect(player.get_by_label("slope")).to_have_attribute("aria-valuetext", "1")
    seen = watch(player.locator("small"))
    player.get_by_role("button", name="Lift <i>").click()
    expect(player.locator(".moved")).to_have_text("1")
    expect(player).to_contain_text("It is high.")
    assert has_run_button or seen() > 2
    player.get_by_role("button", name="Reset").click()
    expect(player).to_contain_text("ends at 0.00")
    expect(player).not_to_contain_text("It is high.")


def test_on_paper_each_explorer_is_its_still_and_no_control_shows(lesson):
    stills, controls = lesson.locator("figure > img:visible"), lesson.locator("input:visible")
    expect(lesson.locator(".adjmed-plane")).to_be_visible()
    expect(lesson.locator(".player img").first).to_have_attribute("alt", "A still.")
    expect(stills).to_have_count(0)
    lesson.emulate_media(media="print")
    expect(stills).to_have_count(3)
    expect(controls).to_have_count(0)


def test_the_slides_turn_but_leave_a_slider_its_arrows(page, site):
    page.goto((site / "lecture_slides.html").as_uri())
    page.keyboard.press("ArrowRight")
    page.keyboard.press("n")
    expect(page.get_by_text("Say this.")).to_be_in_viewport()
    page.get_by_label("slope").press("ArrowRight")
    expect(page.get_by_text("ends at 0.25")).to_be_in_viewport()
    page.keyboard.press("PageDown")
    expect(page.get_by_text("The end", exact=True)).to_be_in_viewport()


def test_the_planes_rates_are_rejection_probability(lesson):
    plane, random = lesson.locator(".adjmed-plane"), np.random.default_rng(1)
    sizes, levels = [50, 100, 200, 300, 500, 750, 1000, 2000, 3000], [0.001, 0.01, 0.05, 0.1]
    for k, n in enumerate(sizes):
        level, edge = levels[k % 4], default_threshold(n)
        plane.get_by_label("sample size n").fill(str(k))
        plane.get_by_label("level δ").fill(str(k % 4))
        lesson.mouse.move(*pixel(plane, 0, 0))
        lesson.mouse.down()
        points = [(edge - 0.07, 0), (-edge, edge + 0.1), (0, 0), (9, -1.3), random.normal(0, 3, 2)]
        for point in points:
            lesson.mouse.move(*pixel(plane, *point))  # still held
            a, b = means(plane)
            assert (a, b) == pytest.approx(np.clip(point, -8, 8), abs=0.33)
            assert plane.locator(".verdict strong").inner_text() == ("Power" if a * b else "Size")
            for method, text in zip(TESTS, plane.locator(".rate").all_inner_texts(), strict=True):
                exact = 100 * rejection_probability(method, a, b, n=n, sig_level=level)
                rounding = 0.5 / 10 ** len(text[:-1].partition(".")[2])
                assert float(text[:-1]) == pytest.approx(exact, abs=rounding + 0.005)
        lesson.mouse.up()


def test_the_plane_snaps_takes_keys_switches_tests_and_glides(lesson):
    plane = lesson.locator(".adjmed-plane")
    lesson.mouse.click(*pixel(plane, 2, 0.2))
    assert means(plane) == [pytest.approx(2, abs=0.04), 0]
    expect(plane.locator(".over")).to_have_count(2)  # ASobel and AJS
    for key in ["Home", "Shift+ArrowLeft", "ArrowUp", "ArrowUp", "Shift+ArrowDown"]:
        lesson.keyboard.press(key)
    assert means(plane) == [-0.5, 0]

    shaded = "region => region.isPointInFill(new DOMPoint(1.5 * 27.5, 1.6 * 27.5))"  # 27.5 a unit
    assert plane.locator(".region").evaluate(shaded)
    plane.get_by_role("radio", name="JS", exact=True).check()
    assert not plane.locator(".region").evaluate(shaded)

    seen = watch(plane.locator(".place"))
    plane.get_by_role("button", name="Walk").click()
    expect(plane.get_by_role("img", name=re.compile("α = 3, β = 0.*AJS rejects"))).to_be_visible()
    expect(plane).to_contain_text("750")
    expect(plane).to_contain_text("Far <b>.")
    assert seen() > 2


def test_a_finger_drags_the_cloud_on_a_narrow_screen(browser, site):
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True}
    with browser.new_context(**phone) as context:
        page = context.new_page()
        page.goto((site / "01_lines.html").as_uri())
        plane, screen = page.locator(".adjmed-plane"), context.new_cdp_session(page)
        path = [pixel(plane, 1 + k, 1 + k) for k in range(4)]
        scrolled = page.evaluate("scrollY")
        for kind, (x, y) in zip(["touchStart", *["touchMove"] * 3], path, strict=True):
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        expect(plane.locator(".place")).to_contain_text("α = 3, β = 3")
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        assert page.evaluate("scrollY") == scrolled
        page.touchscreen.tap(*pixel(plane, -5, 0.2))
        expect(plane.locator(".place")).to_contain_text("α = −5, β = 0")
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_an_exercise_answers_back(page, address):
    page.goto(f"{address}/01_lines.html")
    expect(page.locator(".adjmed-plane .verdict strong")).to_have_text("Size")
    form = page.get_by_role("form", name="Exercise 1")
    field, verdict = form.get_by_role("textbox", name="Your answer"), form.get_by_role("status")
    for typed, said in [
        ("5.1 %", "Not yet. One tail </script><b>."),
        ("<i>", "Not yet. That was not read as a number. Write one like 0.25 or 1200."),
        ("0.102", "Right. Well done."),
    ]:
        field.fill(typed)
        expect(verdict).to_be_empty()
        field.press("Enter")
        expect(verdict).to_have_text(said)
    assert page.url == f"{address}/01_lines.html"


def test_exercises_of_each_kind_on_a_phone(browser, site):
    with browser.new_context(viewport={"width": 320, "height": 600}, has_touch=True) as context:
        page = context.new_page()
        page.goto((site / "01_lines.html").as_uri())
        _, pair, function, choice = page.locator(".exercise").all()
        pair.get_by_label("Answer 1 of 2").fill("inf")
        pair.get_by_role("button", name="Check").tap()
        expect(pair.get_by_label("Answer 2 of 2")).to_be_focused()
        expect(pair.get_by_role("status")).to_be_empty()
        pair.get_by_label("Answer 2 of 2").fill("High ")
        pair.get_by_role("button", name="Check").tap()
        expect(pair.get_by_role("status")).to_have_text("Right.")

        expect(function).to_contain_text("open 01_lines.ipynb in JupyterLab")
        expect(function.locator("form")).to_have_count(0)
        for item, said in [("<a>", "Not yet. One more."), ("b", "Right.")]:
            choice.get_by_role("checkbox", name=item, exact=True).tap()
            choice.get_by_role("button", name="Check").tap()
            expect(choice.get_by_role("status")).to_have_text(said)
        assert page.evaluate("document.documentElement.scrollWidth") == 320
