"""Photograph the workbench's still picture in real JupyterLab."""

import tempfile
from pathlib import Path

from PIL import Image

from . import browser

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    still = ROOT / "adjmed_lite" / "explorers" / "workbench" / "still.png"
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.browser() as chromium,
        browser.jupyterlab(Path(folder)) as address,
    ):
        page = chromium.new_page(viewport={"width": 1420, "height": 4600})
        page.set_default_timeout(120_000)
        browser.run_notebook(page, address, "13_your_own_data")
        page.get_by_role("button", name="An example").click()
        page.get_by_text("Credit: Vinokur").wait_for()
        page.get_by_role("button", name="Analyse").click()
        (link := page.get_by_role("link", name="Download the report")).wait_for()
        bench = page.locator(".jp-OutputArea-output .widget-vbox").first
        area, last = bench.bounding_box(), link.bounding_box()
        assert area and last
        area["height"] = last["y"] + last["height"] + 8 - area["y"]  # end with the downloads
        page.screenshot(path=still, clip=area)
    image = Image.open(still).convert("RGB")
    image.quantize(128, Image.Quantize.MAXCOVERAGE).save(still, optimize=True)


if __name__ == "__main__":
    main()
