"""Might events and censoring have been swapped, or cases and controls, or two arms?

A column that the user has coded, by `positive` or `contrast`, is never questioned.
"""

from collections.abc import Iterator
from typing import Any

from ..pipeline import labels, words
from ..pipeline.columns import Column, as_typed
from ..pipeline.fit import Fitted
from ..text import listed
from .doubts import Doubt
from .earlier_codings import PER_UNIT, earlier_ones

NOT_AN_EVENT = r"\w*cnsr\w*|(?<!not )(?!un)\w*cens(or(ed|ing)?)?\d*|alive|surviv(ed|or)|living|free"


def check_swapped_values(fit: Fitted) -> Iterator[Doubt]:
    for name, one in fit.design.positive.items():
        column = fit.rows.columns[name]
        declared = name in fit.options.positive or (column is fit.exposure and fit.design.contrast)
        if declared or len(column.levels) != 2:
            continue
        other = next(level for level in column.listed if level != one)
        one, other = as_typed([one, other])
        facts = {"name": name, "role": column.role, "one": one, "other": other}
        facts |= {"label": column.label(one), "other_label": column.label(other)}
        facts |= {"one_shown": column.shown([one]), "other_shown": column.shown([other])}
        if kind := _guess(fit, column, one, other):
            yield Doubt(kind, facts, {"positive": {name: other}})
        elif column.is_text or column.is_labelled:
            yield from _changed(fit, column, facts)


def _guess(fit: Fitted, column: Column, one: Any, other: Any) -> str | None:
    """The kind of doubt that the column's own values leave, if there is any."""
    if column.role == "event":
        return _event_doubt(column, one, other)
    if column.role == "outcome" and fit.options.prevalence is not None:
        return None if _is_plainly_the_case(column, one, other) else "case_values"
    return "arm_label" if _overruled(column, one, other) else None


def _changed(fit: Fitted, column: Column, facts: dict[str, Any]) -> Iterator[Doubt]:
    """The doubt that the same call gave other numbers in an earlier version."""
    is_binary_outcome = column.role == "outcome" and fit.design.model != "linear"
    earlier = earlier_ones(column, column.role == "event" or is_binary_outcome)
    for kind, was in [("changed_coding", facts["other"]), ("changed_units", PER_UNIT)]:
        if versions := [version for version, one in earlier.items() if one == was]:
            remedy = {"positive": {column.name: facts["other"]}} if was != PER_UNIT else {}
            yield Doubt(kind, facts | {"versions": listed(versions)}, remedy)
            return


def _is_plainly_the_case(column: Column, one: Any, other: Any) -> bool:
    """With a prevalence, swapping cases and controls changes the weights, and so every number."""
    case, control = (labels.leaning(column.label(value), "outcome") for value in (one, other))
    if (one, other) == (1, 0):
        return case >= control
    return case > 0 > control


def _overruled(column: Column, one: Any, other: Any) -> bool:
    """Whether labels made the code 0 count as 1. They may be left over from before a recoding."""
    return column.is_labelled and (one, other) == (0, 1)


def _event_doubt(column: Column, one: Any, other: Any) -> str | None:
    """The kind of doubt that `one` is the event and `other` is censoring, if there is any."""
    if _overruled(column, one, other):
        return "event_label"
    event, censored = column.label(one), column.label(other)
    certain = labels.leave_no_doubt(event, censored)
    # "Dead" is dead in a column of any name, but "yes" answers whatever the name asks.
    name_matters = not certain or labels.is_answer(censored)
    if name_matters and words.mentions(NOT_AN_EVENT, column.name):
        return "event_name"
    return None if certain else "event_values"
