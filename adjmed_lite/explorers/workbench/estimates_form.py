"""Typing in the estimates from an article."""

import re
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from ...errors import InputError
from ..controls import choice, labelled
from .parts import flow, hint, show, typed_number

FIELDS = {
    "alpha": "α",
    "alpha_se": "SE of α",
    "beta": "β",
    "beta_se": "SE of β",
    "ratio": "ratio",
    "low": "95% interval's low end",
    "high": "95% interval's high end",
    "n": "sample size",
}
KINDS = {
    "β and its SE": "",
    "β of a linear model, and its SE": "linear",
    "an odds ratio and its interval": "logistic",
    "a hazard ratio and its interval": "cox",
}
AS_BETA, AS_RATIO = ("beta", "beta_se"), ("ratio", "low", "high")


class EstimatesForm:
    def __init__(self, changed: Callable[[], None]) -> None:
        self.fields = {key: widgets.Text(**labelled(label)) for key, label in FIELDS.items()}
        self.names = widgets.Text(placeholder="optional", **labelled("mediators' names"))
        self.df = widgets.Text(placeholder="optional, for Student's t", **labelled("residual df"))
        self.kind = choice("the article gives", KINDS, "")
        self.kind.observe(lambda _: self._unused(), "value")
        for control in (*self.fields.values(), self.names, self.df, self.kind):
            control.observe(lambda _: changed(), "value")
        guidance = hint("For several mediators, separate the values and names with semicolons.")
        fields = flow(*self.fields.values(), self.df, self.names)
        self.widget = widgets.VBox([guidance, self.kind, fields])
        self._unused()

    def _unused(self) -> tuple[str, ...]:
        """Hide the fields of the other way to give β, and name them."""
        unused = AS_BETA if self.kind.value in ("logistic", "cox") else AS_RATIO
        for key, control in self.fields.items():
            show(control, key not in unused)
        return unused

    def move_to_ratio(self, model: str) -> None:
        self.kind.value, self.fields["ratio"].value = model, self.fields["beta"].value

    def arguments(self) -> dict[str, Any]:
        """The fields, as keywords for `from_estimates`."""
        unused = self._unused()
        typed = {key: c.value.strip() for key, c in self.fields.items() if key not in unused}
        for key in (key for key, text in typed.items() if not text):
            raise InputError(f"Fill in the {FIELDS[key]}.")
        n = typed.pop("n")
        if not re.fullmatch(r"\d+|\d{1,3}([,. ]\d{3})+", n):
            raise InputError(f"The sample size must be one whole number, not {n!r}.")
        found: dict[str, Any] = {key: _numbers(FIELDS[key], text) for key, text in typed.items()}
        found["n"] = int(re.sub(r"\D", "", n))
        if "ratio" in found:
            low, high = found.pop("low"), found.pop("high")
            if len(low) != len(high):
                raise InputError("Give one low end and one high end for each ratio.")
            found["ratio_interval"] = list(zip(low, high, strict=True))
        if self.kind.value:
            found["model"] = self.kind.value
        if self.df.value.strip():
            found["df"] = min(_numbers("residual df", self.df.value))
        if self.names.value.strip():
            found["mediators"] = [name.strip() for name in self.names.value.split(";")]
        return found


def _numbers(label: str, text: str) -> list[float]:
    return [typed_number(label, item) for item in text.strip("; ").split(";")]
