"""Which of two values versions 0.1.0 and 0.2.0 counted as 1, so that a change can be announced.

Nothing here decides a coding: `polarity` does. These lists are a record, and never change.
"""

import re
from typing import Any

from ..pipeline.columns import Column
from ..pipeline.words import mentions, plain, spelled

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


def earlier_ones(column: Column, must_be_groups: bool) -> dict[str, Any]:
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
    control = column.role == "exposure" and mentions(UNTREATED_IN_0_2, column.label(1))
    return column.listed != [0, 1] or column.role == "event" or control


def _leaning_in_0_1(value: Any) -> int:
    word = spelled(value)
    return bool(re.fullmatch(ONE_IN_0_1, word)) - bool(re.fullmatch(ZERO_IN_0_1, word))


def _leaning_in_0_2(value: Any) -> int:
    word = re.sub(r"^\d+ (?=\D)| (group|arm|condition)$", "", plain(value))
    if re.fullmatch(f"{ZERO_IN_0_2}|{UNTREATED_IN_0_2}", word):
        return -2
    if re.fullmatch(f"{ONE_IN_0_2}|{TREATED_IN_0_2}", word):
        return 2
    return -1 if mentions(UNTREATED_IN_0_2, word) else int(mentions(TREATED_IN_0_2, word))
