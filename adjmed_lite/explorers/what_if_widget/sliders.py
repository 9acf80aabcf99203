"""Which sliders a result gets, and where each can stand."""

from typing import Any

import ipywidgets as widgets
import numpy as np

from ...fitting import MODEL_NAMES
from ...inference.methods import default_threshold
from ...inference.normal import Array
from ...report.design import units
from ...results.result import Result
from ...results.what_if import own_setting
from .. import controls

RULE = "λₙ"  # the threshold's position at which it is √n / ln n, and so follows n
LEVELS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.025, 0.03, 0.04, 0.05, 0.075, 0.1, 0.125, 0.15, 0.2)
THRESHOLDS = (*np.arange(61) / 10, 7, 8, 9, 10, 12, 15, 20, 30, 50, 100)
# Twenty round numbers to a factor of ten, about evenly spaced on a log scale.
ROUND = (10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90)
SMALLER, LARGER = 10, 30  # n may shrink or grow by these factors: about 50 positions
FEWEST = 8  # below this, √n / ln n rises again as n falls
TWO_VALUES = "a mediator of two values is misclassified, and not blurred by added noise"


def has_two_values(result: Result, name: Any) -> bool:
    """Whether a column is a yes or a no, or any other pair of values."""
    return name in result.positive or name in result.directions


def why_no_confounder(result: Result) -> str | None:
    """The reason why a result can have neither of the two sliders for bias, if there is one."""
    if result.model not in ("linear", None):
        return f"their formulas are for a linear outcome, not a {MODEL_NAMES[result.model]} one"
    if result.source in ("estimates", "models"):
        return "they need a linear analysis of the rows themselves, by mediate"
    if result.source == "rows" and (result.copies or (result,))[0].basis is None:
        return "an earlier version stored this result without its rows, so analyse them again"
    return None


def why_no_reliability(result: Result) -> str | None:
    """The reason why a result that has a slider for ρ has none for the reliability, if any."""
    if result.source != "rows":
        return "it needs the rows themselves"
    if result.roles.within is not None:
        return (
            "a scale's reliability tells how well it ranks people, and this analysis compares "
            "each person with themselves"
        )
    if all(has_two_values(result, name) for name in result.roles.mediators):
        return TWO_VALUES
    return None


def positions(result: Result) -> dict[str, Array]:
    """The numbers that each of the result's sliders offers. Its own are always among them."""
    own = own_setting(result)
    fewest = max(own.n / SMALLER, FEWEST)
    if result.residual_df and not result.clusters:  # leave some degrees of freedom
        fewest = max(fewest, own.n - result.residual_df + 3)
    sizes = np.outer(10.0 ** np.arange(-1, np.log10(own.n) + 1), ROUND).round()
    limits = [limit for limit in (result.threshold, default_threshold(own.n)) if limit < np.inf]
    found = {
        "n": np.union1d(sizes[(sizes >= fewest) & (sizes <= LARGER * own.n)], own.n),
        "sig_level": np.union1d(LEVELS, own.sig_level),
        "threshold": np.union1d(THRESHOLDS, limits),
    }
    if not why_no_confounder(result):
        found["rho"] = np.arange(-90, 91) / 100
        if not why_no_reliability(result):
            found["reliability"] = np.arange(30, 101) / 100
    return found


def make(result: Result, offered: dict[str, Array]) -> dict[str, widgets.Widget]:
    """The sliders, each at the result's own value."""
    own = own_setting(result)
    rule = default_threshold(own.n)
    limits = [RULE if limit == rule else limit for limit in offered["threshold"].tolist()]
    start = RULE if own.threshold is None else own.threshold
    size = "sample size n" if units(result) == "rows" else f"number of {units(result)} n"
    sliders = {
        "n": _steps(size, own.n, offered["n"].astype(int).tolist()),
        "sig_level": _steps("level δ", own.sig_level, offered["sig_level"].tolist()),
        "threshold": _steps("threshold λ", start, [*limits, np.inf]),
    }
    for name, label in [("rho", "hidden confounder ρ"), ("reliability", "mediator's reliability")]:
        if name in offered:
            low, high = offered[name][[0, -1]]
            sliders[name] = controls.slider(label, getattr(own, name), low, high, 0.01)
    return sliders


def _steps(label: str, value: Any, values: list[Any]) -> widgets.Widget:
    def shown(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.3g}".replace("inf", "∞")
        return f"{value:,}" if isinstance(value, int) else value

    options = [(shown(offered), offered) for offered in values]
    return widgets.SelectionSlider(options=options, value=value, **controls.labelled(label))
