"""What the workbench offers under a result: buttons that answer its cautions, and `what_if`.

A remedy sets the forms' own controls, or adds an `Edit` that changes the workbench's copy of the
table by lines of Python. Either way, the code that the workbench shows repeats the analysis.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ...checks import ANSWERABLE
from ...checks.doubts import Doubt
from ...pipeline.columns import with_labels
from ...results.result import Result
from .. import leftovers
from ..what_if_widget import what_if
from ..what_if_widget.explorer import WhatIf
from .columns_form import ColumnsForm
from .design_form import CollectionForm, DesignForm, Edit
from .estimates_form import EstimatesForm
from .parts import flow, hint

Remedy = tuple[str, Callable[[], None]]  # a button's label, and what it does
REPLIES = {  # where "No: take it as it is" would not answer the question
    "lost_outcomes": "{name} is missing by chance",
    **{f"nominal_{role}": "{name} is a scale" for role in ("outcome", "mediator", "covariate")},
}
MOST_CODES = 6  # of a nominal column, that each get a button


# ──────────────────────────────
# Remedies that set a control


def _set(control: Any, value: Any) -> Callable[[], None]:
    return lambda: setattr(control, "value", value)


def for_estimates(doubt: Doubt, form: EstimatesForm) -> Iterator[Remedy]:
    """The replies to a doubt about an article's numbers."""
    if doubt.kind == "few_rows_reported":
        yield "Use Student's t", _set(form.df, f"{doubt.facts['df']:g}")
    if doubt.kind == "ratio":
        yield "It is an odds ratio", partial(form.move_to_ratio, "logistic")
        yield "It is a hazard ratio", partial(form.move_to_ratio, "cox")
        yield "It is a linear coefficient", _set(form.kind, "linear")


def not_by_outcome(form: CollectionForm) -> Remedy:
    return "People were not chosen by their outcome", _set(form.not_by_outcome, True)


def for_table(doubt: Doubt, form: ColumnsForm) -> Iterator[Remedy]:
    """The replies to a doubt about a table."""
    remedy, name, design = doubt.remedy, doubt.facts.get("name"), form.design
    if "cluster" in remedy:
        yield f"Cluster by {remedy['cluster']}", partial(_cluster, design, remedy["cluster"])
    elif "robust" in remedy:
        kind = "CR2" if remedy["robust"] == "CR2" else "robust"
        yield f"Use {kind} errors", _set(design.robust, remedy["robust"])
    if "within" in remedy:
        yield f"Compare within each {remedy['within']}", partial(_within, form, remedy["within"])
    if "pool" in remedy:
        yield f"Pool the copies of {remedy['pool']}", partial(_pool, form, remedy["pool"])
    if "use_t" in remedy:
        yield "Use Student's t", _set(design.use_t, True)
    if "contrast" in remedy:
        arms = design.arm.options[1:]  # none, if there are too many to offer
        labels, zero = {arm: label for label, arm in arms}, remedy["contrast"][1]
        for arm in [arm for arm in labels if arm != zero][:5]:
            yield f"Compare {labels[arm]} with {labels[zero]}", partial(_compare, form, arm, zero)
    for column in remedy.get("positive", ()):
        yield from _codings(form, column)
    if "covariates" in remedy:
        yield f"Allow for {name}", partial(_allow_for, form, name, "factors" in remedy)
    elif "factors" in remedy:
        factors = form.roles["factors"]
        yield f"Treat {name} as categories", _set(factors, (*factors.value, name))
    if "without" in remedy:
        yield f"Leave out {name}", partial(_leave_out, form, name)
    for edit in _edits_for(doubt, form):
        yield edit.label, partial(design.add, edit)
    if "one_row" in remedy:
        edit = _one_row_edit(doubt, form)
        yield edit.label, partial(_one_row_each, design, edit, name)
    if doubt.kind in ANSWERABLE and name in form.table:
        reply = REPLIES.get(doubt.kind, "No: take {name} as it is")
        yield reply.format(name=name), partial(design.confirm, name)


def by_regression(form: ColumnsForm) -> Remedy:
    return "Use the regression method for the natural effects", _set(form.method, "regression")


def _allow_for(form: ColumnsForm, name: Any, as_factor: bool) -> None:
    covariates, factors = form.roles["covariates"], form.roles["factors"]
    covariates.value = (*covariates.value, name)
    if as_factor and form.table[name].dtype.kind in "fiu":  # text is a factor anyway
        factors.value = (*factors.value, name)


def _one_row_each(design: DesignForm, edit: Edit, person: Any) -> None:
    design.add(edit)
    if design.cluster.value == person:
        design.collection.answer.value = "independent"


def _leave_out(form: ColumnsForm, name: Any) -> None:
    covariates = form.roles["covariates"]
    covariates.value = tuple(other for other in covariates.value if other != name)


def _cluster(design: DesignForm, name: Any) -> None:
    if design.collection.answer.value != "within":
        design.collection.answer.value = "groups"
    design.cluster.value, design.robust.value = name, "CR2"


def _within(form: ColumnsForm, name: Any) -> None:
    _leave_out(form, name)
    collection = form.design.collection
    wider = collection.cluster.value
    collection.answer.value, collection.within.value = "within", name
    collection.cluster.value = "" if wider == name else wider


def _pool(form: ColumnsForm, name: Any) -> None:
    _leave_out(form, name)
    form.design.collection.copies.value, form.bootstrap.value = name, 0


def _codings(form: ColumnsForm, name: Any) -> Iterator[Remedy]:
    """A button for each of a column's two values, to make it the one that counts as 1."""
    for role, menu in form.positive.items():
        if form.roles[role].value == name:
            meaning = "is the event" if role == "event" else "counts as 1"
            for label, value in menu.options[1:]:
                yield f"{name} = {label} {meaning}", _set(menu, value)


def _compare(form: ColumnsForm, arm: Any, reference: Any) -> None:
    form.design.arm.value, form.design.reference.value = arm, reference


# ──────────────────────────────
# Remedies that change the table


def _edits_for(doubt: Doubt, form: ColumnsForm) -> Iterator[Edit]:
    remedy, facts = doubt.remedy, doubt.facts
    for name, codes in remedy.get("blank", {}).items():
        yield _blank(name, [float(code) for code in codes], facts["codes"])
    for code in list(remedy.get("recode", ()))[:MOST_CODES]:
        yield _against_the_rest(facts["name"], code, remedy["recode"])
    if "square" in remedy:
        yield _square(form.table, remedy["square"])
    if "log" in remedy:
        yield _logarithm(form.table, *remedy["log"])
    if "bands" in remedy:
        yield _bands(form.table, *remedy["bands"])
    if "centre" in remedy:
        yield _centre(form.table, form.roles["exposure"].value, *remedy["centre"])
    if "unique_ids" in remedy:
        person, site = remedy["unique_ids"]
        yield Edit(f"Give each {site} its own {person}", facts["code"])
    if doubt.kind == "repeated_rows":
        used = [*facts["columns"], *_copies(form)]
        yield Edit("Drop the repeated rows", f"data = data.drop_duplicates({used!r})")


def _one_row_edit(doubt: Doubt, form: ColumnsForm) -> Edit:
    person, _ = doubt.remedy["one_row"]
    code = doubt.facts["code"]
    if copies := _copies(form):
        code = code.replace(f"groupby({person!r})", f"groupby({[*copies, person]!r})")
    return Edit(f"Make one row for each {person}", code)


def _copies(form: ColumnsForm) -> list[Any]:
    """The column of the imputed copies, if there is one. Their rows must be kept apart."""
    name = form.design.collection.copies.value
    return [] if name == "" else [name]


def _blank(name: str, codes: list[float], shown: str) -> Edit:
    column = f"data[{name!r}]"
    return Edit(
        f"In {name}, read {shown} as missing", f"{column} = {column}.mask({column}.isin({codes}))"
    )


def _against_the_rest(name: str, code: Any, labels: dict[Any, str]) -> Edit:
    two = {other: labels[code] if other == code else f"not {labels[code]}" for other in labels}
    return Edit(
        f"{name}: {with_labels([code], labels)} against the rest",
        f"data[{name!r}] = data[{name!r}].map({two!r})",
    )


def _new_covariate(table: pd.DataFrame, label: str, name: str, values: str) -> Edit:
    while name in table:
        name += "_"
    return Edit(label, f"data[{name!r}] = {values}", covariate=name)


def _logarithm(table: pd.DataFrame, name: str, offset: int) -> Edit:
    values = f"data[{name!r}].transform({'log1p' if offset else 'log'!r})"
    return _new_covariate(table, f"Add the logarithm of {name}", f"log {name}", values)


def _square(table: pd.DataFrame, name: str) -> Edit:
    """About the mean, so that for an exposure the paths are those at its mean."""
    values = f"(data[{name!r}] - data[{name!r}].mean()) ** 2"
    return _new_covariate(table, f"Add the square of {name}", f"{name} squared", values)


def _bands(table: pd.DataFrame, name: str, count: int) -> Edit:
    values = f"pd.qcut(data[{name!r}], {count}, duplicates='drop')"
    return _new_covariate(table, f"Add {count} bands of {name}", f"{name} band", values)


def _centre(table: pd.DataFrame, exposure: str, product: str, moderator: str) -> Edit:
    """Multiply again, with both columns about their means. One of text becomes 0 and 1 first."""
    names = exposure, moderator
    texts = [name for name in names if table[name].dtype.kind not in "fiu"]
    ones = {name: table[name].dropna().head(1).item() for name in texts}
    x, w = (f"data[{n!r}]" + (f".dropna().eq({ones[n]!r})" if n in ones else "") for n in names)
    return Edit(
        f"Centre {moderator} in {product}",
        f"x, w = {x}, {w}\ndata[{product!r}] = (x - x.mean()) * (w - w.mean())",
    )


# ──────────────────────────────
# The widgets under a result


class Extras:
    """The remedies' buttons and `what_if`. `clear` frees them, unless the user has kept one."""

    def __init__(self, analyse: Callable[[], None]) -> None:
        self._analyse = analyse
        self.remedies, self.below = flow(), widgets.VBox()
        self.explorer: WhatIf | None = None

    def show(self, result: Result, remedies: Iterable[Remedy], bonferroni: bool) -> None:
        if buttons := [self._button(*remedy) for remedy in dict(remedies).items()]:
            self.remedies.children = [hint("Replies to the cautions below:"), *buttons]
        self.explorer = what_if(result, bonferroni=bonferroni)
        self.below.children = [widgets.HTML("<h3>5. What if</h3>"), self.explorer.widget]

    def clear(self) -> None:
        if self.explorer is None:
            return
        leftovers.discard(*self.remedies.children, *self.below.children)
        self.remedies.children, self.below.children, self.explorer = (), (), None
        leftovers.sweep()

    def _button(self, label: str, apply: Callable[[], None]) -> widgets.Button:
        def press(_: widgets.Button) -> None:
            apply()
            self._analyse()

        button = widgets.Button(description=label, layout={"width": "auto"})
        button.on_click(press)
        return button
