"""Coming back to a notebook that was run and saved."""

import nbformat
from playwright.sync_api import expect

from scripts.browser import close_kernels, drag, open_notebook, run_all

CELLS = [
    "from adjmed_lite import explorers\nexplorers.null_walk()",
    "explorers.plane()",
    "explorers.what_if()",
    "explorers.Workbench()",
    "import ipywidgets\nipywidgets.Button(description='Not ours')",
]


def test_explorers_outlive_a_reload_and_show_their_pictures_the_next_day(
    page, run_cells, lab, server, request
):
    name = request.node.originalname
    file = server[0] / "course" / f"{name}.ipynb"
    walk, stills = page.locator(".adjmed-view").first, page.locator(".adjmed-still:visible")

    def is_live():
        expect(page.locator(".adjmed-view, .adjmed-plane")).to_have_count(3)
        expect(page.get_by_role("button", name="Not ours")).to_be_visible()
        expect(stills).to_have_count(0)
        drag(page, walk.get_by_role("slider").first, 0.5)
        expect(walk).to_contain_text("With α = 0.158")
        expect(walk).to_have_attribute("aria-busy", "false")
        walk.get_by_role("button", name="Reset").click()
        expect(walk).not_to_contain_text("With α = 0.158")

    page.set_viewport_size({"width": 1400, "height": 3800})
    run_cells(*CELLS)
    is_live()
    with page.expect_response(lambda reply: reply.request.method == "PUT" and name in reply.url):
        page.locator("[data-command='docmanager:save']").first.click()
    saved = file.read_bytes()
    assert len(saved) < 600_000 and "widgets" not in nbformat.read(file, 4).metadata

    open_notebook(page, lab, name)
    is_live()

    page.goto("about:blank")
    close_kernels(lab)
    open_notebook(page, lab, name)
    expect(stills.get_by_text("Run ▸ Run All Cells").locator("visible=true")).to_have_count(4)
    for picture in stills.locator("img").all():
        expect(picture).not_to_have_js_property("naturalWidth", 0)
    expect(stills.first.get_by_alt_text("there is no mediation")).to_be_visible()
    expect(page.get_by_text("model not found").locator("visible=true")).to_have_count(1)  # button
    assert file.read_bytes() == saved

    for _ in range(2):  # which wakes them, and then frees the old ones
        run_all(page)
    is_live()
