"""Inside a notebook's kernel: explorers display as recordings, which site.js plays."""

import base64
import io
import os
from collections.abc import Callable
from math import ceil
from typing import Any

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure
from matplotlib_inline.backend_inline import set_matplotlib_formats
from PIL import Image

from ..explorers import Explorer, Workbench
from ..explorers.drawing.pictures import described
from ..explorers.plane_widget import Plane
from ..explorers.plane_widget.widget import SCRIPT, STYLES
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
    frames: dict[tuple[Any, ...], dict[str, Any]] = {}

    def frame(settings: Settings, scale: int = 2) -> int:
        """Its number. One that a reader can rest on is sharp on a high-density screen."""
        key = tuple(settings.values())
        if key not in frames:
            if explorer.settings != settings:
                explorer.set(**settings)
            frames[key] = {
                "picture": _webp(explorer.picture(scale)),
                "caption": explorer.caption,
                "words": described(explorer.figure),
                "values": [_readout(control) for control in explorer.controls.values()],
            }
        return list(frames).index(key)

    frame(home)
    stops = [home]
    for step in explorer.steps:
        stops.append(explorer.take(step).settings)
        frame(stops[-1])

    on_track = [stop for stop in stops if main and stop | {main: home[main]} == home]
    track = []
    if main:
        values = {*_positions(explorer, main, home[main]), *(stop[main] for stop in on_track)}
        offered = _values(explorer.controls[main])
        ordered = sorted(values, key=lambda value: (_nearest(offered, value), value))
        track = [frame(home | {main: value}) for value in ordered]

    steps = []
    for step, before, stop in zip(explorer.steps, stops, stops[1:], strict=False):
        direct = explorer.slow or (before in on_track and stop in on_track)
        passed = [] if direct else _between(explorer, before, stop)
        way = [frame(before), *(frame(settings, scale=1) for settings in passed), frame(stop)]
        steps.append({"label": step.label, "notice": step.notice, "way": way})

    explorer.seed = seed
    explorer.set(**home)
    return {
        "controls": [control.description for control in explorer.controls.values()],
        "main": list(home).index(main) if main else -1,
        "chance": explorer.chance,
        "shape": explorer.figure.get_size_inches().tolist(),
        "frames": list(frames.values()),
        "track": track,
        "steps": steps,
    }


def _values(control: widgets.Widget) -> list[Any]:
    """Every value that a slider can rest on, in order."""
    if hasattr(control, "options"):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    count = int((control.max - control.min) / control.step + 1e-9)
    return [round(control.min + k * control.step, 10) for k in range(count + 1)]


def _nearest(values: list[Any], value: Any) -> int:
    if value in values:
        return values.index(value)
    return min(range(len(values)), key=lambda k: abs(values[k] - value))


def _positions(explorer: Explorer, main: str, home: Any) -> list[Any]:
    values = _values(explorer.controls[main])
    if explorer.slow:  # near the start, where the lesson's author found the wait bearable
        first = max(_nearest(values, home) - SLOW_POSITIONS + 2, 0)
        return values[first : first + SLOW_POSITIONS]
    return [*values[:: ceil((len(values) - 1) / (POSITIONS - 1)) or 1], values[-1]]


def _between(explorer: Explorer, before: Settings, after: Settings) -> list[Settings]:
    """Sliders pass through their positions; menus change at once."""
    way = [dict(after) for _ in range(BETWEEN)]
    for name, control in explorer.controls.items():
        if "Slider" in type(control).__name__ and before[name] != after[name]:
            values = _values(control)
            first, last = _nearest(values, before[name]), _nearest(values, after[name])
            for k, settings in enumerate(way, 1):
                settings[name] = values[round(first + (last - first) * k / (BETWEEN + 1))]
    return way


def _readout(control: widgets.Widget) -> str:
    value = getattr(control, "label", control.value)
    return f"{round(value, 10) + 0.0:g}" if isinstance(value, float) else str(value)


def _webp(png: bytes) -> str:
    """The same pixels in fewer bytes."""
    Image.open(io.BytesIO(png)).save(buffer := io.BytesIO(), "webp", lossless=True, quality=25)
    return base64.b64encode(buffer.getvalue()).decode()
