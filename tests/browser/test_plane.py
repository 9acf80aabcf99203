"""The plane in JupyterLab. test_site.py checks its rates, and touch."""

from playwright.sync_api import expect

CELLS = [
    "from adjmed_lite.explorers import plane\nfirst = plane()\nfirst",
    "second = plane('js', methods=['js'])\nsecond",
    "second.set(mean_alpha=-first.settings['mean_beta'], n=750);",
]


def test_two_planes_are_independent_talk_to_python_and_outlive_the_kernel(page, run_cells, wire):
    page.set_viewport_size({"width": 1400, "height": 1600})
    run_cells(*CELLS)
    first, second = (page.locator(".adjmed-plane").nth(k) for k in (0, 1))
    first.get_by_role("application").click()
    page.keyboard.press("Shift+ArrowUp")
    page.keyboard.press("ArrowDown")  # which would otherwise select the next cell
    page.keyboard.press("ArrowDown")
    expect(first).to_contain_text("α = 0, β = 0.3")
    first.get_by_role("radio", name="AJS").press("ArrowUp")
    expect(first.get_by_role("radio", name="ASobel")).to_be_checked()
    first.get_by_label("sample size n").press("ArrowUp")
    expect(first).to_contain_text("1,000")
    expect(second).to_contain_text("α = 0, β = 0 ")

    wire.quiet()  # a widget holds back its changes until the kernel has taken the last
    wire.run_cell(2)
    expect(second).to_contain_text("α = −0.3, β = 0 ")

    page.get_by_role("menuitem", name="Kernel").click()
    page.locator(".lm-Menu [data-command='kernelmenu:restart']").click()
    with page.expect_response("**/restart*"):
        page.get_by_role("button", name="Confirm Kernel Restart").click()
    first.get_by_role("application").press("Shift+ArrowRight")
    expect(first).to_contain_text("α = 0.5, β = 0.3")
    first.get_by_role("button", name="Reset").press("Enter")
    expect(first).to_contain_text("α = 0, β = 0 ")
