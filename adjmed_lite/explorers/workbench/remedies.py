"""The buttons that answer a result's cautions, by setting the forms' own controls."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ...checks import ANSWERABLE
from ...checks.doubts import Doubt
from . import edits
from .collection_form import CollectionForm
from .columns_form import ColumnsForm
from .design_form import DesignForm, Edit
from .estimates_form import EstimatesForm

Remedy = tuple[str, Callable[[], None]]
REPLIES = {  # where "No: take it as it is" would not answer the question
    "lost_outcomes": "{name} is missing by chance",
    **{f"nominal_{role}": "{name} is a scale" for role in ("outcome", "mediator", "covariate")},
}


def _set(control: Any, value: Any) -> Callable[[], None]:
    return lambda: setattr(control, "value", value)


def for_estimates(doubt: Doubt, form: EstimatesForm) -> Iterator[Remedy]:
    if doubt.kind == "few_rows_reported":
        yield "Use Student's t", _set(form.df, f"{doubt.facts['df']:g}")
    if doubt.kind == "ratio":
        yield "It is an odds ratio", partial(form.move_to_ratio, "logistic")
        yield "It is a hazard ratio", partial(form.move_to_ratio, "cox")
        yield "It is a linear coefficient", _set(form.kind, "linear")


def not_by_outcome(form: CollectionForm) -> Remedy:
    return "People were not chosen by their outcome", _set(form.not_by_outcome, True)


def for_table(doubt: Doubt, form: ColumnsForm) -> Iterator[Remedy]:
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
    for edit in edits.edit_for_doubt(doubt, form):
        yield edit.label, partial(design.add, edit)
    if "one_row" in remedy:
        edit = edits.one_row_each(doubt, form)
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
