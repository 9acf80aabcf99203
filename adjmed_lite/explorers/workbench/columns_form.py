"""Giving columns their roles."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ...errors import InputError
from ...fitting import MODEL_NAMES
from ...text import escape
from ..controls import choice, labelled, steps
from .design_form import DesignForm
from .parts import NONE, fill, flow, hint, offered_levels, show, typed_number

SINGLE = {"exposure": "exposure X", "outcome": "outcome Y, or time", "event": "event, for survival"}
MULTIPLE = {
    "mediators": "mediators M",
    "covariates": "covariates",
    "factors": "treat as categories",
}
BETWEEN = {"effect of raising X from": "its lower quartile", "to": "its upper quartile"}
METHODS = {"as suits the mediators": "", "regression": "regression", "shift": "shift"}


class ColumnsForm:
    """Choices outlive a change of table, wherever the new one has the same names."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.table, self._changed = pd.DataFrame(), changed
        self._wanted: dict[str, Any] = {}
        self._held = False
        self.roles = {role: choice(label, dict(NONE), "") for role, label in SINGLE.items()}
        self.roles |= {
            role: widgets.SelectMultiple(rows=6, **labelled(label))
            for role, label in MULTIPLE.items()
        }
        self.positive = {
            role: choice(f"{role}: counts as 1", {"detect": ""}, "") for role in SINGLE
        }
        models = {"from the outcome": "auto"} | {label: name for name, label in MODEL_NAMES.items()}
        self._summary, self.design = widgets.HTML(), DesignForm(changed)
        self.model = choice("model", models, "auto")
        self.bootstrap = steps("bootstrap resamples", 0, (0, 1000, 2000, 5000, 10_000))
        self.seed = widgets.BoundedIntText(1, min=0, max=10**9, **labelled("bootstrap seed"))
        self.between = [
            widgets.Text(placeholder=quartile, **labelled(label))
            for label, quartile in BETWEEN.items()
        ]
        self._between = flow(*self.between)
        self.method = choice("natural effects' method", METHODS, "")
        for role, control in self.roles.items():
            control.observe(lambda _, role=role: self._chosen(role), "value")
        others = self.model, self.bootstrap, self.seed, self.method, *self.between
        for control in (*self.positive.values(), *others):
            control.observe(lambda _: changed(), "value")
        self.design.arm.observe(lambda _: self._offer_effects(), "value")
        self.widget = widgets.VBox(
            [
                *(flow(self.roles[role], self.positive[role]) for role in SINGLE),
                hint(
                    "Hold Ctrl, or ⌘ on a Mac, to choose several or to undo a choice. Text "
                    "covariates are always categories; mark a numeric one only if it codes groups."
                ),
                flow(*(self.roles[role] for role in MULTIPLE)),
                self._summary,
                self.design.widget,
                self._between,
                flow(self.model, self.method, self.bootstrap, self.seed),
            ]
        )
        self._offer()

    def set_table(self, table: pd.DataFrame, choices: dict[str, Any] | None = None) -> None:
        self.table = table
        self._wanted |= choices or {}
        self.design.forget_remedies()
        self._offer()

    def _chosen(self, role: str) -> None:
        if not self._held:
            self._wanted[role] = self.roles[role].value
            self._offer()
            self._changed()

    def _offer(self) -> None:
        """Bring each list up to date with the table, and restore what the user chose."""
        self._held = True
        for role, control in self.roles.items():
            names = list(self.table.columns)
            if role == "factors":
                chosen = self.roles["covariates"].value
                names = [name for name in chosen if self.table[name].dtype.kind in "fiu"]
                show(control, bool(names))
            wanted, entries = self._wanted.get(role), [(str(name), name) for name in names]
            if role in SINGLE:
                fill(control, NONE + entries, wanted if wanted in names else "")
                self._offer_levels(role)
            else:
                fill(control, entries, tuple(name for name in wanted or () if name in names))
        self.design.offer(self.table, self.roles["exposure"].value)
        self._offer_effects()
        self._summary.value = escape(
            " ".join(  # a long list can scroll its chosen lines out of sight
                f"{role.capitalize()}: {', '.join(self.roles[role].value) or 'none'}."
                for role in ("mediators", "covariates")
            )
        )
        self._held = False

    def _offer_levels(self, role: str) -> None:
        name, control = self.roles[role].value, self.positive[role]
        levels = offered_levels(self.table, name, range(2, 3))
        same = name == self._wanted.get(f"{role} coded")
        fill(control, [("detect", ""), *levels], None if same else "")
        self._wanted[f"{role} coded"] = name
        show(control, bool(levels))

    def _offer_effects(self) -> None:
        """The choices for natural effects, which Cox models do not have.

        A measured exposure needs two values. With it, or a yes/no outcome, the methods differ.
        """
        name = self.roles["exposure"].value
        measured = name != "" and self.table[name].dtype.kind in "fiu"
        measured = measured and self.table[name].nunique() > 2 and self.design.arm.value == ""
        needed = measured and self.roles["event"].value == ""
        if not needed or name != self._wanted.get("between of"):
            for field in self.between:
                field.value = ""
        self._wanted["between of"] = name
        show(self._between, needed)
        binary = len(self.positive["outcome"].options) > 1 and self.roles["event"].value == ""
        if not (needed or binary):
            self.method.value = ""
        show(self.method, needed or binary)

    def chosen_between(self) -> tuple[float, float] | None:
        """The `between` of `natural_effects`, or None for its default."""
        low, high = (field.value.strip() for field in self.between)
        if not low and not high:
            return None
        if not low or not high:
            raise InputError("Give both values of X for the natural effects, or neither.")
        return typed_number("value of X", high), typed_number("value of X", low)

    def arguments(self) -> dict[str, Any]:
        """The choices, as keywords for `mediate`."""
        chosen = {role: control.value for role, control in self.roles.items()}
        for role in ("exposure", "mediators", "outcome"):
            if not chosen[role]:
                raise InputError(f"Choose the {role} first.")
        chosen["positive"] = {
            chosen[role]: c.value for role, c in self.positive.items() if c.value != ""
        }
        made = [edit.covariate for edit in self.design.chosen_edits() if edit.covariate]
        chosen["covariates"] = (*chosen["covariates"], *made)
        chosen["model"] = self.model.value
        if self.bootstrap.value:
            chosen |= {"bootstrap": self.bootstrap.value, "seed": self.seed.value}
        return {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in chosen.items()
            if value not in ("", (), {})
        } | self.design.arguments()
