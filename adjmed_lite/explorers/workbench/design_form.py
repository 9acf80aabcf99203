"""The workbench's questions about the study's design.

`CollectionForm` asks what comes before any analysis: how were the rows collected? `DesignForm`
adds the arms to compare, the standard errors, and the changes to the table that remedies make.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import ipywidgets as widgets
import pandas as pd

from ...errors import InputError
from ..controls import choice, labelled
from .parts import NONE, fill, flow, hint, offered_levels, show, typed_number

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
ERRORS = {"classical, if the design allows": "", "robust": True, "CR2, for clusters": "CR2"}
REFERENCES = {"normal, or t with clusters": "", "Student's t": True, "normal": False}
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
    """The whole design. `collection` has a widget of its own, which the workbench shows first."""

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
