"""Might events and censoring have been swapped, or cases and controls, or two arms?

A column that the user has coded, by `positive` or `contrast`, is never questioned.
"""

from collections.abc import Iterator
from typing import Any

from .. import polarity, words
from ..columns import Column, as_typed
from ..doubts import Doubt
from ..fitted import Fitted

NOT_AN_EVENT = r"\w*cnsr\w*|(?<!not )(?!un)\w*cens(or(ed|ing)?)?\d*|alive|surviv(ed|or)|living|free"


def check(fit: Fitted) -> Iterator[Doubt]:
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
        if column.role == "event":
            if kind := _event_doubt(column, one, other):
                yield Doubt(kind, facts, {"positive": {name: other}})
        elif column.role == "outcome" and fit.options.prevalence is not None:
            if not _is_plainly_the_case(column, one, other):
                yield Doubt("case_values", facts, {"positive": {name: other}})
        elif _overruled(column, one, other):
            yield Doubt("arm_label", facts, {"positive": {name: other}})


def _is_plainly_the_case(column: Column, one: Any, other: Any) -> bool:
    """With a prevalence, swapping cases and controls changes the weights, and so every number."""
    case, control = (polarity.leaning(column.label(value), "outcome") for value in (one, other))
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
    certain = polarity.leave_no_doubt(event, censored)
    # "Dead" is dead in a column of any name, but "yes" answers whatever the name asks.
    name_matters = not certain or polarity.is_answer(censored)
    if name_matters and words.mentions(NOT_AN_EVENT, column.name):
        return "event_name"
    return None if certain else "event_values"
