"""The question that comes before any analysis: how were the rows collected?"""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ...errors import InputError
from ..controls import choice, labelled
from .parts import NONE, fill, flow, hint, show, typed_number

ANSWERS = {
    "Each row is a different person, and they are independent": "independent",
    "People come in groups, such as schools, clinics or families": "groups",
    "The same people have several rows, and their exposure changes between them": "within",
    "The same people have several rows, and each keeps one exposure": "repeated",
}
CLUSTERED = {"groups": "column of the groups", "repeated": "column of the people"}
# What may hold as well, by the name of the control that it needs.
ALSO = {
    "prevalence": "People were chosen by their outcome, as in a case-control study",
    "weights": "Some people were more likely to be sampled, and a column holds their weights",
    "copies": "The file stacks several copies of the data, with missing values imputed",
}
NOT_BY_OUTCOME = "People were not chosen by their outcome, as in a trial or a cohort"
IMPUTED_IN_GROUPS = (
    "The model that imputed the values must have held the outcome, and these people or groups. "
    "Without them, pooling can find a path that is not there. Lesson 20 shows how."
)
WIDE = {"width": "auto", "max_width": "100%"}


class CollectionForm:
    """One of `ANSWERS`, any of `ALSO`, and the controls that those need.

    A program may set a column alone, which answers for it. Clearing it withdraws that answer.
    `answered` is called when the answer itself is set.
    """

    def __init__(self, changed: Callable[[], None], answered: Callable[[], None]) -> None:
        self._changed, self._answered, self._held = changed, answered, False
        self.answer = widgets.RadioButtons(options=ANSWERS, value=None, layout=WIDE)
        self.also = {
            name: widgets.Checkbox(description=text, indent=False, layout=WIDE)
            for name, text in ALSO.items()
        }
        self.not_by_outcome = widgets.Checkbox(
            description=NOT_BY_OUTCOME, indent=False, layout=WIDE
        )
        self.cluster = choice(CLUSTERED["groups"], dict(NONE), "")
        self.within = choice("column of the people", dict(NONE), "")
        self.prevalence = widgets.Text(
            placeholder="such as 0.6% or 0.006", **labelled("share of cases in the population")
        )
        self.prevalence.style.description_width = "215px"
        self.weights = choice("sampling weights", dict(NONE), "")
        self.copies = choice("column of the copies", dict(NONE), "")
        self._wider = hint("If these people also come in groups, such as clinics, say which.")
        self._imputed_in_groups = hint(IMPUTED_IN_GROUPS)

        self._follow(self.answer, self._answer_set)
        self._follow(self.cluster, self._cluster_set)
        self._follow(self.within, self._within_set)
        self._follow(self.not_by_outcome, self._not_by_outcome_set)
        for name in ALSO:
            self._follow(self.also[name], lambda name=name: self._ticked(name))
            self._follow(getattr(self, name), lambda name=name: self._filled(name))
        self.widget = widgets.VBox(
            [
                hint("A table cannot show this, and a wrong answer can make a finding false."),
                *(self.answer, self.within, self._wider, self.cluster),
                hint("Tick any of these that hold as well:"),
                flow(self.not_by_outcome),
                *(flow(self.also[name], getattr(self, name)) for name in ALSO),
                self._imputed_in_groups,
            ]
        )
        self._show_what_is_needed()

    def _follow(self, control: widgets.Widget, keep_in_step: Callable[..., None]) -> None:
        def moved(_: Any) -> None:
            if self._held:
                return
            self._held = True
            try:
                keep_in_step()
                if self.also["prevalence"].value:
                    self.not_by_outcome.value = False
            finally:
                self._held = False
            self._show_what_is_needed()
            self._changed()

        control.observe(moved, "value")

    def _answer_set(self) -> None:
        self.cluster.value = self.within.value = ""
        self._answered()

    def _cluster_set(self) -> None:
        if self.answer.value != "within":
            kind = self.answer.value if self.answer.value in CLUSTERED else "groups"
            self.answer.value = None if self.cluster.value == "" else kind

    def _within_set(self) -> None:
        self.answer.value = None if self.within.value == "" else "within"
        if self.within.value == "":
            self.cluster.value = ""

    def _not_by_outcome_set(self) -> None:
        if self.not_by_outcome.value:
            self.also["prevalence"].value, self.prevalence.value = False, ""

    def _ticked(self, name: str) -> None:
        getattr(self, name).value = ""

    def _filled(self, name: str) -> None:
        if name != "prevalence" or self.prevalence.value:  # it stays while it is retyped
            self.also[name].value = getattr(self, name).value != ""

    def _show_what_is_needed(self) -> None:
        answer = self.answer.value
        self.cluster.description = CLUSTERED.get(answer, CLUSTERED["groups"])
        show(self.cluster, answer in (*CLUSTERED, "within"))
        show(self.within, answer == "within")
        show(self._wider, answer == "within")
        for name, box in self.also.items():
            show(getattr(self, name), box.value)
        grouped = answer in (*CLUSTERED, "within")
        show(self._imputed_in_groups, grouped and self.also["copies"].value)

    def offer(self, table: pd.DataFrame) -> None:
        """Bring the menus up to date, keeping each column that the table still has."""
        entries = [(str(name), name) for name in table.columns]
        for control in (self.cluster, self.within, self.copies, self.weights):
            if control is self.weights:
                entries = [entry for entry in entries if table[entry[1]].dtype.kind in "fiu"]
            # A menu passes through its first entry as it is filled, which is no new answer.
            self._held = any(name == control.value for _, name in entries)
            fill(control, NONE + entries)
            self._held = False

    def ask_again(self) -> None:
        """For another study. Only what is tied to a column of the same name carries over."""
        self.also["prevalence"].value = self.not_by_outcome.value = False
        if self.answer.value == "independent":
            self.answer.value = None

    def set_independent(self) -> None:
        """Answer for a study of independent people, who were not chosen by their outcome."""
        self.answer.value, self.not_by_outcome.value = "independent", True
        for box in self.also.values():
            box.value = False

    def arguments(self) -> dict[str, Any]:
        """The answers, as keywords for `mediate`. The copies are for the caller to pool."""
        needed = [name for name, box in self.also.items() if box.value]
        if self.answer.value in (*CLUSTERED, "within"):
            needed.append("within" if self.answer.value == "within" else "cluster")
        for control in (getattr(self, name) for name in needed):
            if control.value == "":
                raise InputError(f"Step 2 still needs the {control.description}.")
        chosen = {name: getattr(self, name).value for name in ("cluster", "within", "weights")}
        if "prevalence" in needed:
            text = self.prevalence.value.strip()
            share = typed_number("share of cases", text.removesuffix("%"))
            chosen["prevalence"] = float(f"{share / 100:.12g}") if text.endswith("%") else share
        elif self.not_by_outcome.value:
            chosen["prevalence"] = "sample"
        return {name: value for name, value in chosen.items() if value != ""}
