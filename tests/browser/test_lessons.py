from playwright.sync_api import expect

from scripts.browser import drag, run_notebook


def moves(page, explorer, share):
    picture = explorer.locator("img")
    picture.scroll_into_view_if_needed()
    expect(picture).to_have_js_property("naturalWidth", 1920)
    source, before = picture.get_attribute("src"), picture.screenshot()
    drag(page, explorer.get_by_role("slider").first, share)
    expect(picture).not_to_have_attribute("src", source)
    assert picture.count() == 1 and picture.screenshot() != before


def test_the_course_opens_on_a_lesson_whose_slider_works(lab, page):
    run_notebook(page, lab)
    expect(page.get_by_role("heading", name="00 · Start here")).to_be_attached()
    explorer = page.locator(".adjmed-view").first
    expect(explorer).to_contain_text("δ = 0.05: AJS.")
    moves(page, explorer, 0)
    expect(explorer).to_contain_text("δ = 0.001: none.")
    explorer.get_by_role("button", name="Reset").click()
    expect(explorer).to_contain_text("δ = 0.05: AJS.")
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def test_the_name_of_a_marked_study_stays_text(page, run_cells):
    run_cells("from adjmed_lite.explorers import plane\nplane(marks={'<b>mine': (2, 3)})")
    expect(page.locator(".adjmed-plane .mark")).to_have_text("<b>mine")


def test_explorers_are_live_in_the_slideshow(lab, page):
    run_notebook(page, lab, "lecture_slides")
    page.get_by_text("To present:").last.click()
    page.locator("[data-command='deck:toggle']").first.click()
    for heading in ["Does a workshop find", "The same data"]:
        page.get_by_title("Go to next slide").click()
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
    expect(page.get_by_role("heading", name="Testing mediation")).to_be_hidden()
    explorer = page.locator(".adjmed-view:visible")
    moves(page, explorer, 1)
    expect(explorer).to_contain_text("δ = 0.2:")
