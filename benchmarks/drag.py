"""Every explorer under the hand, beside `ipywidgets.interact`, in real JupyterLab and Chromium."""

import argparse
import json
import os
import tempfile
from pathlib import Path
from statistics import geometric_mean, median

import psutil
from playwright.sync_api import Browser, Locator, expect

from scripts import browser

HERE = Path(__file__).resolve().parent
HAND = "(" + (HERE / "hand.js").read_text("utf-8").replace("export default ", "") + ")"
READING = 6  # seconds in view before a warm drag
DRAG = 2  # seconds
PACE = 100  # positions that a warm drag passes at least, to and fro if the slider has fewer
FAR = 0.15  # seconds each way, as to Binder
SETUP = """
import runpy, sys
sys.path.insert(0, {package!r})
runpy.run_path({stage!r})["show"]({only!r})
"""


class Stage:
    """A page whose kernel has found the explorers of one version, and shows them on demand."""

    def __init__(
        self, chromium: Browser, folder: Path, address: str, package: Path, only: list[str]
    ) -> None:
        name = f"stage{len(chromium.contexts)}"
        cell = SETUP.format(package=str(package), stage=str(HERE / "stage.py"), only=only)
        browser.write_notebook(folder, name, [cell])
        self.page = chromium.new_page(viewport={"width": 1400, "height": 1100})
        self.page.set_default_timeout(900_000)  # it runs the lessons
        browser.run_notebook(self.page, address, name)
        found = self.page.get_by_text("Found {").inner_text().partition("Found ")[2]
        self.labels: dict[str, str] = json.loads(found)
        self.page.set_default_timeout(60_000)

    def show(self, kind: str, name: str) -> Locator:
        """Returns the main slider, once its picture is on the page."""
        stage = self.page.locator(".stage")
        stage.evaluate("stage => [...stage.children].forEach(old => old.dataset.old = 'yes')")
        self.page.get_by_placeholder("Order").fill(json.dumps([kind, name]))
        self.page.get_by_placeholder("Order").press("Enter")
        expect(stage.locator("[data-old]")).to_have_count(0)
        stage.locator("img").wait_for()
        if kind == "explorer":
            return stage.get_by_label(self.labels[name], exact=True)
        return stage.locator(".noUi-base")

    def drag(self, slider: Locator, crossings: float = 1) -> dict[str, float]:
        measured: dict[str, float] = slider.evaluate(
            HAND, {"crossings": crossings, "ms": 1000 * DRAG}
        )
        self.page.get_by_text("| Idle").wait_for()
        return measured

    def clear(self) -> None:
        """Take the explorer out of view, so that it draws nothing while another is timed."""
        self.page.locator(".stage > *").evaluate("shown => shown.style.display = 'none'")

    def warm(self, name: str) -> dict[str, float]:
        slider = self.show("explorer", name)
        steps = slider.evaluate("s => Math.round((s.max - s.min) / s.step)")
        crossings = max(PACE / steps, 1)
        self.page.wait_for_timeout(1000 * READING)
        return self.drag(slider, crossings) | {"positions": steps + 1, "crossings": crossings}

    def cold(self, name: str) -> dict[str, float]:
        measured = self.drag(self.show("explorer", name))
        self.clear()
        return measured


def ratio(ours: dict[str, float], theirs: dict[str, float]) -> float:
    """Of two rates. A drag that showed no picture counts as having shown one."""
    return max(ours["rate"], 1 / DRAG) / max(theirs["rate"], 1 / DRAG)


def warm_table(stage: Stage) -> None:
    print("| Explorer | Positions | Pictures a second | Of those passed | `interact` | Ratio |")
    print("|---|---|---|---|---|---|")
    rates, ratios = [], []
    for name in stage.labels:
        ours = stage.warm(name)
        theirs = stage.drag(stage.show("interact", name), ours["crossings"])
        rates.append(ours["rate"])
        ratios.append(ratio(ours, theirs))
        print(
            f"| {name} | {ours['positions']} | {ours['rate']:.0f} | {ours['share']:.0%} "
            f"| {theirs['rate']:.1f} | {ratios[-1]:.0f}× |",
            flush=True,
        )
    print(f"\nPictures a second: median {median(rates):.0f}, least {min(rates):.0f}.")
    print(f"Times interact's: median {median(ratios):.1f}, least {min(ratios):.1f}.")


def cold_table(stage: Stage, earlier: Stage | None) -> None:
    print("\n| Explorer | Cold, pictures a second | Sharp after | Earlier version | Sharp after |")
    print("|---|---|---|---|---|")
    ratios = []
    for name in stage.labels:
        runs = [side.cold(name) for side in (stage, earlier) if side and name in side.labels]
        cells = [f"{run['rate']:.1f} | {run['sharp']:.0f} ms" for run in runs]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
        if len(runs) == 2:
            ratios.append(ratio(*runs))
    if ratios:
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        print(f"\nTimes the earlier version's: {geometric_mean(ratios):.2f} ({spread}).")


def far_table(stage: Stage, delay: browser.Delay) -> None:
    print("\n| `null_walk`, on one core | Warm | Cold | Sharp after |\n|---|---|---|---|")
    confine_server()
    for label, delay.seconds in [("Near", 0), (f"{1000 * FAR:.0f} ms each way", FAR)]:
        runs = []
        for drag in (stage.warm, stage.cold):
            stage.show("interact", "`null_walk`")
            runs.append(drag("`null_walk`"))
        warm, cold = runs
        print(f"| {label} | {warm['rate']:.0f} | {cold['rate']:.0f} | {cold['sharp']:.0f} ms |")


def confine_server() -> None:
    """Put the server and its kernels on one core between them, as Binder does. Linux only."""
    for process in psutil.Process().children(recursive=True):
        if {"adjmed_lite", "ipykernel_launcher"} & set(process.cmdline()):
            for thread in process.threads():
                os.sched_setaffinity(thread.id, {max(os.sched_getaffinity(0))})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="explorers' names or lessons' numbers")
    parser.add_argument("--against", type=Path, help="an earlier checkout, for the cold drags")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.jupyterlab(Path(folder)) as address,
        browser.Delay(address) as delay,
        browser.browser() as chromium,
    ):

        def opened(package: Path, only: list[str], at: str = address) -> Stage:
            return Stage(chromium, Path(folder), at, package.resolve(), only)

        # Each table has new kernels, so that none gains by what `draw` has cached for another.
        stage = opened(HERE.parent, options.only)
        warm_table(stage)
        stage.clear()
        earlier = options.against and opened(options.against, options.only)
        cold_table(opened(HERE.parent, options.only), earlier)
        far_table(opened(HERE.parent, ["null_walk"], delay.address), delay)
    print(f"\nLoad over the last 1, 5 and 15 minutes: {psutil.getloadavg()}")


if __name__ == "__main__":
    main()
