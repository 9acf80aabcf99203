"""Does the right one of a column's two values count as 1?"""

import re
from collections.abc import Iterator
from typing import Any

from ..pipeline import labels
from ..pipeline.columns import Column, as_typed
from ..pipeline.fit import Fitted
from ..text import listed
from .doubts import Doubt

# ──────────────────────────────
# Might events and censoring have been swapped, or cases and controls, or two arms?
#
# A column that the user has coded, by `positive` or `contrast`, is never questioned.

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
    earlier = _earlier_ones(column, column.role == "event" or is_binary_outcome)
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
    if name_matters and labels.mentions(NOT_AN_EVENT, column.name):
        return "event_name"
    return None if certain else "event_values"


# ──────────────────────────────
# Which of two values versions 0.1.0 and 0.2.0 counted as 1, so that a change can be announced.
#
# Nothing here decides a coding: `pipeline.labels` does. These lists are a record, and never change.

PER_UNIT = "per unit"  # two numbers that were fitted as amounts, and not as groups

ONE_IN_0_1 = (
    r"y|yes|t|true|ja|oui|s[ií]|event|dead|deceased|died|death|relapsed?|case|exposed|"
    r"treat(ed|ment)?|intervention|active|success|present|positive|high|employed|uncensored"
)
ZERO_IN_0_1 = (
    r"0|n|no|false|nein|non|none|censor(ed)?|alive|living|survived|control|placebo|unexposed|"
    r"untreated|absent|negative|low|unemployed|(no|not|non)[ _.-].*"
)
UNTREATED_IN_0_2 = (
    r"^(\d+ )?(controls?|usual|tau|comparison|ctl|wlc?)|(control|comparison) (group|arm|condition)|"
    r"(active|attention|healthy|historical|matched|passive) controls?|ctrl|kontroll\w*|placebo|"
    r"sham|wait(ing)? ?list(ed)?|as usual|(standard|routine|usual)( of)? (care|treatment|therapy)|"
    r"comparator|untreated|unexposed|alive|censor(ed)?|survived"
)
TREATED_IN_0_2 = r"treat(ed|ments?)?|intervention|experimental|exposed|dead|deceased|died|death"
ONE_IN_0_2 = (
    r"y|yes|t|true|ja|oui|s[ií]|event|relapsed?|recurr(ed|ence)|case|active|success|present|"
    r"positive|high|employed|uncensored"
)
ZERO_IN_0_2 = (
    r"0|n|no|false|nein|non|none|absent|negative|low|unemployed|living|(no|not|non) .*|"
    r"waiting|saline|vehicle|(event|disease|relapse|recurrence|progression|cancer) free"
)


def _earlier_ones(column: Column, must_be_groups: bool) -> dict[str, Any]:
    """For each version, the value of this two-valued column that counted as 1, or `PER_UNIT`."""
    levels, later_first = column.listed, column.listed[::-1]
    in_0_1 = max(later_first, key=_leaning_in_0_1)
    in_0_2 = levels[1]
    if column.is_text or (column.is_labelled and _labels_counted_in_0_2(column)):
        in_0_2 = max(later_first, key=lambda level: _leaning_in_0_2(column.label(level)))
    if not (must_be_groups or column.is_text or levels in ([0, 1], [1, 2])):
        telling = any(_leaning_in_0_2(column.label(level)) for level in levels)
        in_0_1, in_0_2 = PER_UNIT, in_0_2 if telling else PER_UNIT
    return {"0.1.0": in_0_1, "0.2.0": in_0_2}


def _labels_counted_in_0_2(column: Column) -> bool:
    control = column.role == "exposure" and labels.mentions(UNTREATED_IN_0_2, column.label(1))
    return column.listed != [0, 1] or column.role == "event" or control


def _leaning_in_0_1(value: Any) -> int:
    word = labels.spelled(value)
    return bool(re.fullmatch(ONE_IN_0_1, word)) - bool(re.fullmatch(ZERO_IN_0_1, word))


def _leaning_in_0_2(value: Any) -> int:
    word = re.sub(r"^\d+ (?=\D)| (group|arm|condition)$", "", labels.plain(value))
    if re.fullmatch(f"{ZERO_IN_0_2}|{UNTREATED_IN_0_2}", word):
        return -2
    if re.fullmatch(f"{ONE_IN_0_2}|{TREATED_IN_0_2}", word):
        return 2
    if labels.mentions(UNTREATED_IN_0_2, word):
        return -1
    return int(labels.mentions(TREATED_IN_0_2, word))
