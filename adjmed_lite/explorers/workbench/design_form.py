"""The study's design: how it was collected, its arms and errors, and changes to the table."""

from collections.abc import Callable
from typing import Any, NamedTuple

import ipywidgets as widgets
import pandas as pd

from ...errors import InputError
from ..controls import choice, labelled
from .collection_form import CLUSTERED, CollectionForm
from .parts import NONE, fill, flow, offered_levels, show

ERRORS = {"classical, if the design allows": "", "robust": True, "CR2, for clusters": "CR2"}
REFERENCES = {"normal, or t with clusters": "", "Student's t": True, "normal": False}


class Edit(NamedTuple):
    """A change to the workbench's copy of the table, and the Python that makes it.

    If it makes a new `covariate`, the analysis takes that in for as long as the edit is chosen.
    """

    label: str
    code: str
    covariate: str | None = None

    def make(self, table: pd.DataFrame) -> pd.DataFrame:
        """Run the code on a copy. The user's names and values are in it only through `repr`."""
        names = {"pd": pd, "data": table.copy(deep=False)}
        exec(self.code, names)
        return names["data"]


class DesignForm:
    """`collection` has a widget of its own, which the workbench shows first."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self.collection = CollectionForm(self._moved, self._answered)
        self.cluster, self.weights = self.collection.cluster, self.collection.weights
        self.robust = choice("standard errors", ERRORS, "")
        self.use_t = choice("p-values from", REFERENCES, "")
        self.arm = choice("compare the arm", {"(one slope)": ""}, "")
        self.reference = choice("with the arm", dict(NONE), "")
        self.edits = widgets.SelectMultiple(rows=3, **labelled("changes to the data"))
        self.confirmed = widgets.SelectMultiple(rows=3, **labelled("taken as they are"))
        self._edits: dict[str, Edit] = {}
        self._exposure = ""
        parts = [self.arm, self.reference], [self.robust, self.use_t, self.edits, self.confirmed]
        for control in (*parts[0], *parts[1]):
            control.observe(lambda _: self._moved(), "value")
        self.widget = widgets.VBox([flow(*parts[0]), flow(*parts[1])])
        self.offer(pd.DataFrame(), "")
        self.forget_remedies()

    def _answered(self) -> None:
        if self.collection.answer.value in CLUSTERED:
            self.robust.value = "CR2"
        elif self.robust.value == "CR2":
            self.robust.value = ""

    def _moved(self) -> None:
        """Hide the menus that the design settles, unless they have been set otherwise."""
        answer, also = self.collection.answer.value, self.collection.also
        plain = answer in (None, "independent")
        weighted = also["weights"].value or also["prevalence"].value
        if answer in CLUSTERED:
            show(self.robust, self.robust.value != "CR2")
        else:
            show(self.robust, plain and not weighted)
        show(self.use_t, self.use_t.value != "" or (plain and not also["copies"].value))
        self._changed()

    def offer(self, table: pd.DataFrame, exposure: str) -> None:
        """Bring the menus up to date, keeping each choice that still makes sense."""
        self.collection.offer(table)
        arms = offered_levels(table, exposure, range(3, 21))
        for control, first in [(self.arm, [("(one slope)", "")]), (self.reference, NONE)]:
            fill(control, first + arms, None if exposure == self._exposure else "")
            show(control, bool(arms))
        self._exposure = exposure

    def add(self, edit: Edit) -> None:
        chosen, self._edits[edit.label] = self.edits.value, edit
        self.edits.options = list(self._edits)
        self.edits.value = tuple(dict.fromkeys([*chosen, edit.label]))
        show(self.edits, True)

    def confirm(self, name: Any) -> None:
        """Answer the cautions' questions about this column with "no"."""
        chosen = self.confirmed.value
        self.confirmed.options = list(dict.fromkeys([*self.confirmed.options, name]))
        self.confirmed.value = tuple(dict.fromkeys([*chosen, name]))
        show(self.confirmed, True)

    def forget_remedies(self) -> None:
        self._edits = {}
        for control in (self.edits, self.confirmed):
            control.options = ()
            show(control, False)

    def chosen_edits(self) -> list[Edit]:
        return [edit for label, edit in self._edits.items() if label in self.edits.value]

    def arguments(self) -> dict[str, Any]:
        """The choices, as keywords for `mediate`."""
        chosen = self.collection.arguments()
        if self.robust.value is True or (self.robust.value == "CR2" and "cluster" in chosen):
            chosen["robust"] = self.robust.value
        if self.use_t.value != "":
            chosen["use_t"] = self.use_t.value
        if self.confirmed.value:
            chosen["confirmed"] = list(self.confirmed.value)
        arms = self.arm.value, self.reference.value
        if arms.count("") == 1:
            raise InputError("Choose both arms to compare, or neither.")
        return chosen | ({} if "" in arms else {"contrast": arms})
