"""Searching and printing the real course's pages, opened from disk. No explorer is recorded."""

import re

import pytest
from playwright.sync_api import expect

from adjmed_lite.course import notebooks, pages


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    course = {path.stem: notebooks.read(path) for path in notebooks.paths()}
    for name, text in pages.site(course).items():
        (folder / name).write_text(text, "utf-8")
    return folder.as_uri()


def sheets(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


def test_the_keyboard_alone_goes_from_a_lesson_to_a_section_and_back(page, site):
    page.goto(f"{site}/09_grenada.html")
    page.keyboard.type("/minimax")
    page.keyboard.press("Enter")
    expect(page.get_by_role("listitem").first).to_contain_text("14 · The other tests")
    page.get_by_role("searchbox").fill("baron-kenny")
    page.keyboard.press("ArrowDown")
    expect(page.get_by_role("link", name="Baron and Kenny's steps")).to_be_focused()
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("14_other_tests.html#"))
    expect(page.get_by_role("heading", name="Baron and Kenny's steps")).to_be_in_viewport()
    page.go_back()
    expect(page.get_by_role("searchbox")).to_have_value("baron-kenny")


def test_search_finds_what_is_meant_and_gives_no_answer_away(page, site):
    page.goto(f"{site}/search.html")
    for typed, marked in [
        ("lambda_n", "λn"),
        ("RANDOMIZED", "randomised"),
        ("sample_size(", "sample_size("),
        ("kaplan-meier", "Kaplan"),
        ("sobel’s", "Sobel's"),
    ]:
        page.get_by_role("searchbox").fill(typed)
        assert marked in page.locator("mark").all_inner_texts()
    for typed in ["keenness", "<img src=x>", "[a-z]+\\"]:  # the first is only in a solution
        page.get_by_role("searchbox").fill(typed)
        assert page.get_by_role("status").inner_text().startswith("No section")
    page.get_by_role("searchbox").fill("JS takes the larger of two")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="JS takes the larger")).to_be_in_viewport()


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_handout_is_two_pages(page, site, paper):
    page.goto(f"{site}/index.html")
    page.get_by_role("link", name="two-page handout").click()
    page.wait_for_url("**/handout.html")
    assert sheets(page.pdf(format=paper)) == 2


def test_printing_unfolds_the_solutions_and_folds_them_again(page, site):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{site}/14_other_tests.html")
    page.get_by_text("Solution", exact=True).first.click()
    page.evaluate("""addEventListener("beforeprint", () => {
        window.folded = [...document.querySelectorAll("details:not([open])")].map(d => d.className);
    })""")
    page.pdf()
    assert set(page.evaluate("folded")) == {"code"}
    expect(page.locator("details[open]")).to_have_count(1)
    page.emulate_media(media="print")
    expect(page.locator("body")).to_have_css("color", "rgb(0, 0, 0)")


def test_nothing_runs_off_the_paper(page, site):
    page.set_viewport_size({"width": 665, "height": 900})  # A4, less its margins
    page.emulate_media(media="print")
    for path in notebooks.paths()[:-1]:
        page.goto(f"{site}/{path.stem}.html")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.evaluate("document.documentElement.scrollWidth") == 665, path.name


def test_each_slide_fits_its_screen_and_its_sheet(page, site):
    page.goto(f"{site}/lecture_slides.html")
    slides = page.locator("section")
    for width, height in [(1280, 720), (1024, 768)]:
        page.set_viewport_size({"width": width, "height": height})
        assert not any(slides.evaluate_all("all => all.map(s => s.scrollHeight > s.clientHeight)"))
    assert sheets(page.pdf(prefer_css_page_size=True)) == slides.count()
