"""Inside a notebook's kernel: explorers display as recordings, which site.js plays."""

import base64
import io
import os
from collections.abc import Callable
from math import ceil, dist
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure
from matplotlib_inline.backend_inline import set_matplotlib_formats
from PIL import Image

from ..explorers import Explorer, Workbench
from ..explorers.drawing.pictures import described
from ..explorers.plane_widget import Plane
from ..explorers.plane_widget.widget import SCRIPT, STYLES
from ..explorers.tracks import Track, is_slider, readout
from .notebooks import RECORDING

POSITIONS = 26  # the most that a slider is recorded at
SLOW_POSITIONS = 5  # the same for an explorer with a Run button
BETWEEN = 5  # frames on the way from one guided step to the next
PRINT_DPI = 200

Settings = dict[str, Any]


def start(figures: bool) -> None:
    """Run before a notebook's first cell. With `figures`, pictures also display for print."""
    shell: Any = get_ipython()
    shell.run_line_magic("matplotlib", "inline")
    set_matplotlib_formats(*["png", "pdf"] * figures, dpi=PRINT_DPI)
    os.environ["SOURCE_DATE_EPOCH"] = "0"  # a PDF then holds no date

    def display_by(kind: type, recorder: Callable[[Any], Any]) -> None:
        def bundle(shown: Any) -> dict[str, Any]:
            printed = _printed(shown.figure) if figures and kind is not Workbench else {}
            return printed | {RECORDING: recorder(shown), "text/plain": ""}

        shell.display_formatter.mimebundle_formatter.for_type(kind, bundle)

    display_by(Explorer, record)
    display_by(Plane, _whole)
    display_by(Workbench, lambda _: {})


def _printed(figure: Figure) -> dict[str, bytes]:
    bundle = {}
    for kind, mime in [("png", "image/png"), ("pdf", "application/pdf")]:
        figure.savefig(buffer := io.BytesIO(), format=kind, dpi=PRINT_DPI)
        bundle[mime] = buffer.getvalue()
    return bundle


def _whole(plane: Plane) -> dict[str, Any]:
    """The plane needs no kernel, so the page gets the widget itself."""
    return {
        "module": "data:text/javascript;base64," + base64.b64encode(SCRIPT.encode()).decode(),
        "styles": STYLES,
        "state": {"scene": plane.widget.scene, "settings": plane.settings},
    }


def record(explorer: Explorer) -> dict[str, Any]:
    """Frames along the main slider and through the guided steps. The explorer ends as it began."""
    home, seed, main = explorer.settings, explorer.seed, explorer.main
    frames: list[dict[str, Any]] = []
    recorded: list[Settings] = []  # not a dict's keys, since an option may be a list

    def frame(settings: Settings, scale: int = 2) -> int:
        """Its number. One that a reader can rest on is sharp on a high-density screen."""
        if settings not in recorded and explorer.settings != settings:
            settings = explorer.set(**settings).settings
        if settings not in recorded:
            recorded.append(settings)
            frames.append(
                {
                    "picture": _webp(explorer.picture(scale)),
                    "caption": explorer.caption,
                    "words": described(explorer.figure),
                    "values": [readout(control) for control in explorer.controls.values()],
                }
            )
        return recorded.index(settings)

    frame(home)
    stops = [home]
    for step in explorer.steps:
        stops.append(explorer.take(step).settings)
        frame(stops[-1])

    on_track = [stop for stop in stops if main and stop | {main: home[main]} == home]
    track = []
    if main:
        slider = Track(explorer.controls[main])
        along = [frame(stop) for stop in on_track]
        for value in _positions(slider, home[main], explorer.slow):
            along.append(frame(home | {main: value}))
        track = sorted(set(along), key=lambda k: slider.places(recorded[k][main])[::-1])

    steps = []
    for step, before, stop in zip(explorer.steps, stops, stops[1:], strict=False):
        direct = explorer.slow or (before in on_track and stop in on_track)
        passed = [] if direct else _between(explorer, before, stop)
        way = [frame(before), *(frame(settings, scale=1) for settings in passed), frame(stop)]
        steps.append({"label": step.label, "notice": step.notice, "way": way})

    if main:  # where each frame puts the page's slider
        marks = [slider.places(recorded[k][main]) for k in track]
        for made, settings in zip(frames, recorded, strict=True):
            gaps = [dist(mark, slider.places(settings[main])) for mark in marks]
            made["handle"] = gaps.index(min(gaps))

    explorer.seed = seed
    explorer.set(**home)
    return {
        "controls": [control.description for control in explorer.controls.values()],
        "main": list(home).index(main) if main else -1,
        "chance": explorer.chance,
        "shape": explorer.figure.get_size_inches().tolist(),
        "frames": frames,
        "track": track,
        "steps": steps,
    }


def _positions(slider: Track, home: Any, slow: bool) -> list[Any]:
    """The values to record. A page's slider has one handle, so a range keeps its lower end."""
    *lower, upper = slider.places(home)
    stops = range(slider.nearest(lower[0]) if lower else 0, slider.count)
    if slow:  # near the start, where the lesson's author found the wait bearable
        first = max(slider.nearest(upper) - SLOW_POSITIONS + 2, stops.start)
        chosen = [*range(first, stops.stop)[:SLOW_POSITIONS]]
    else:
        chosen = [*stops[:: ceil((len(stops) - 1) / (POSITIONS - 1)) or 1], stops[-1]]
    return [slider.value(*sorted([*lower, slider.stop(number)])) for number in chosen]


def _between(explorer: Explorer, before: Settings, after: Settings) -> list[Settings]:
    """Sliders pass through their positions; menus change at once."""
    way = [dict(after) for _ in range(BETWEEN)]
    for name, control in explorer.controls.items():
        if is_slider(control) and before[name] != after[name]:
            slider = Track(control)
            starts, ends = slider.places(before[name]), slider.places(after[name])
            passed = np.linspace(starts, ends, BETWEEN + 2)[1:-1]
            for settings, places in zip(way, passed, strict=True):
                stops = [slider.stop(slider.nearest(place)) for place in places]
                settings[name] = slider.value(*stops)
    return way


def _webp(png: bytes) -> str:
    """The same pixels in fewer bytes."""
    Image.open(io.BytesIO(png)).save(buffer := io.BytesIO(), "webp", lossless=True, quality=25)
    return base64.b64encode(buffer.getvalue()).decode()
