"""The controls that explorers share."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets

from ..inference import CORRECTIONS, METHODS

SIZES = (30, 50, 75, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000, 3000, 5000, 10_000)


def labelled(label: str) -> dict[str, Any]:
    layout = widgets.Layout(width="440px", max_width="100%")
    return {"description": label, "style": {"description_width": "165px"}, "layout": layout}


def slider(label: str, value: float, low: float, high: float, step: float) -> widgets.Widget:
    return widgets.FloatSlider(value, min=low, max=high, step=step, **labelled(label))


def steps(label: str, value: float, options: Sequence[float]) -> widgets.Widget:
    shown = [(f"{option:,g}", option) for option in options]
    return widgets.SelectionSlider(options=shown, value=value, **labelled(label))


def choice(label: str, options: Mapping[str, Any], value: Any) -> widgets.Widget:
    """A menu. Use "" for an entry that means nothing: ipywidgets shows None as a blank."""
    return widgets.Dropdown(options=list(options.items()), value=value, **labelled(label))


def paths(
    alpha: float, beta: float, low: float = 0, high: float = 0.5
) -> dict[str, widgets.Widget]:
    return {
        "alpha": slider("α, path X → M", alpha, low, high, 0.01),
        "beta": slider("β, path M → Y", beta, low, high, 0.01),
    }


def size(value: int, most: int = 10_000) -> widgets.Widget:
    return steps("sample size n", value, [n for n in SIZES if n <= most])


def level() -> widgets.Widget:
    return steps("level δ", 0.05, (0.001, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2))


def method(label: str, value: str, names: Sequence[str]) -> widgets.Widget:
    return choice(label, {METHODS[name].label: name for name in names}, value)


def model(value: str = "linear") -> widgets.Widget:
    return choice("outcome", {"linear": "linear", "logistic": "logistic", "Cox": "cox"}, value)


def correction(label: str) -> widgets.Widget:
    return choice(label, {text: name or "" for name, text in CORRECTIONS.items()}, "bonferroni")


def bonferroni() -> widgets.Widget:
    return choice("correction", {"none": False, "Bonferroni": True}, False)
