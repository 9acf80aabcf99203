"""Might events and censoring have been swapped?"""

from collections.abc import Iterator

from .. import words
from ..columns import as_typed
from ..doubts import Doubt
from ..fitted import Fitted


def check(fit: Fitted) -> Iterator[Doubt]:
    """A flag named "censored" may mean the opposite of an event, and labels outlive a recoding."""
    name = fit.roles.event
    if name is None or name in fit.options.positive:
        return
    column = fit.rows.columns[name]
    if len(column.levels) != 2:
        return
    other, one = as_typed(column.listed)
    if one != fit.design.positive[name]:
        other, one = one, other
    facts = {"name": name, "one": one, "other": other, "label": column.label(one)}
    telling = f"{words.UNTREATED}|{words.TREATED}|event"
    told = any(words.mentions(telling, column.label(level)) for level in column.levels)
    if column.is_labelled and (one, other) == (0, 1):
        yield Doubt("event_label", facts, {"positive": {name: other}})
    elif not told and words.mentions(words.NOT_AN_EVENT, name):
        yield Doubt("event_name", facts, {"positive": {name: other}})
