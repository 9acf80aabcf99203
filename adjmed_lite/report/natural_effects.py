"""Natural effects, in words that a reader can say aloud."""

import math
from typing import Any

import pandas as pd

from ..results.natural_effects import NaturalEffects, is_in_doubt, why_none
from ..results.result import Result
from ..text import escape
from . import markup
from .notes import confidence

PLAIN_DECIMALS = range(-6, 7)  # beyond these, a number reads better with an exponent


def with_summary(result: Result, table: NaturalEffects) -> NaturalEffects:
    """The table, with the words that lead its display in `attrs["summary"]`."""
    table.attrs["summary"] = f"{sentence(result, table)} {uncertainty(result, table)}"
    return table


def sentence(result: Result, table: pd.DataFrame) -> str:
    """The total effect, and the part of it that passes through the mediators.

    >>> from adjmed_lite import datasets, mediate
    >>> jobs = mediate(datasets.jobs(), "treat", "job_seek", "work1", datasets.JOBS_COVARIATES)
    >>> sentence(jobs, jobs.natural_effects()).split(" by ")[1]
    '6.0 percentage points, 0.4 of them through job_seek.'
    """
    effects, digits = _as_spoken(result, table)
    direct, indirect, total = effects["estimate"]
    outcome, unit, of_which = str(result.roles.outcome), "", "of it"
    if _is_risk(result):
        outcome = f"the chance that {outcome} is {result.coded.get(result.roles.outcome, 1)}"
        unit, of_which = " percentage points", "of them"

    doubted = is_in_doubt(result, table.attrs["method"]) or _doubts_shift(table)
    opening = "At face value" if doubted else "On these estimates"
    high, low = _exposures(result, table)
    text = (
        f"{opening}, changing {result.roles.exposure} from {low} to {high} {_verb(total)} "
        f"{outcome} by {abs(total):{digits}}{unit}"
    )
    if direct * indirect >= 0:
        return f"{text}, {abs(indirect):{digits}} {of_which} through {_route(result)}."
    return (
        f"{text} in all: it {_verb(indirect)} it by {abs(indirect):{digits}} through "
        f"{_route(result)}, and {_verb(direct)} it by {abs(direct):{digits}} in other ways."
    )


def uncertainty(result: Result, table: pd.DataFrame) -> str:
    """The intervals for the two figures of `sentence`, and what they do not show."""
    effects, digits = _as_spoken(result, table)
    spans, holds_zero = {}, {}
    for name, (_, low, high) in effects.iterrows():
        spans[name], holds_zero[name] = f"{low:+{digits}} to {high:+{digits}}", low <= 0 <= high
    route = _route(result)
    sentences = [
        f"The {confidence(result)} intervals are {spans['total']} for the whole change, and "
        f"{spans['indirect']} through {route}."
    ]
    if holds_zero["total"] and holds_zero["indirect"]:
        sentences.append("Both hold 0, so there may be no effect at all.")
    elif holds_zero["total"]:
        sentences.append("The first holds 0, so there may be no change overall.")
    elif holds_zero["indirect"]:
        sentences.append("The second holds 0, so none of it may pass that way.")
    if len(result.table) == 1 and holds_zero["indirect"] == result.significant("js").iloc[0]:
        verdict = "does" if holds_zero["indirect"] else "does not"
        sentences.append(f"JS {verdict} find mediation, though, so the case is marginal.")
    if table.attrs["other_method"]:
        sentences.append(_other_method(result, table, digits))
    sentences.append("These are causal effects only if the result's assumptions hold.")
    return " ".join(sentences)


def _doubts_shift(table: pd.DataFrame) -> bool:
    return bool(table.attrs["other_method"] == "regression")


def _other_method(result: Result, table: pd.DataFrame, digits: str) -> str:
    """What the other method finds, and which of the two to believe."""
    unit = 100 if _is_risk(result) else 1
    direct, indirect = (unit * effect for effect in table.attrs["other_effects"])
    finds = (
        f"{direct + indirect:+{digits}} in all, and {indirect:+{digits}} through {_route(result)}"
    )
    if not _doubts_shift(table):
        return f"The shift method, which assumes more, would give {finds}."
    return (
        f"Caution: the regression method gives {finds}. The exposure does not seem to move "
        "everyone's mediator by the same amount, as the shift method assumes: "
        'use method="regression".'
    )


def section(result: Result, table: pd.DataFrame) -> str:
    """The sentence, its intervals, the table and its notes, as HTML without a style."""
    high, low = _exposures(result, table)
    title = f"Natural effects of {result.roles.exposure} ({high} vs {low})"
    if _is_risk(result):
        title += ", in percentage points"
    return (
        f'<p class="lead">{escape(sentence(result, table))}</p>'
        f"<p>{escape(uncertainty(result, table))}</p>"
        f"{markup.titled_html(title, _shown(result, table))}"
        f"{markup.list_html(table.attrs['notes'])}"
    )


def as_html(result: Result, between: Any = None, method: str | None = None) -> str:
    """The natural effects for a notebook, or why there are none and what to use instead."""
    if reason := why_none(result):
        return markup.styled(f"<p>{escape(reason)}</p>")
    return markup.styled(section(result, result.natural_effects(between, method=method)))


def _shown(result: Result, table: pd.DataFrame) -> pd.DataFrame:
    """The effects in the units and digits of the sentence, and the proportion if there is one."""
    effects, digits = _as_spoken(result, table)
    cells = effects.map(lambda value: format(value, digits))
    if not table.attrs["no_proportion"]:
        cells.loc["proportion mediated"] = table.loc["proportion"].map("{:.0%}".format)
    interval = "[" + cells["low"] + ", " + cells["high"] + "]"
    return pd.DataFrame({"estimate": cells["estimate"], f"{confidence(result)} interval": interval})


def _is_risk(result: Result) -> bool:
    """Whether the outcome is a yes or a no, as it can be in a linear model too."""
    return result.roles.outcome in result.positive


def _as_spoken(result: Result, table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The three effects, with risks in percentage points, and a format for them.

    The format gives two digits to the width of the narrower interval that is quoted.
    """
    effects = table.loc[["direct", "indirect", "total"]]
    if _is_risk(result):
        effects = 100 * effects
    width = (effects["high"] - effects["low"])[["indirect", "total"]].min()
    if width > 0 and (decimals := 1 - math.floor(math.log10(width))) in PLAIN_DECIMALS:
        return effects, f",.{max(decimals, 0)}f"
    return effects, ".3g"


def _exposures(result: Result, table: pd.DataFrame) -> tuple[str, str]:
    """The exposure of interest and its reference, by their names if they are groups."""
    high, low = table.attrs["between"]
    basis = (result.copies or (result,))[0].basis
    if basis is None or not basis.groups:
        decimals = max(2 - math.floor(math.log10(abs(high - low))), 0)  # 3 digits of their gap
        return f"{round(high, decimals):z.12g}", f"{round(low, decimals):z.12g}"
    one, zero = basis.shown
    return (one, zero) if high > low else (zero, one)


def _route(result: Result) -> str:
    mediators = result.roles.mediators
    return (
        str(mediators[0]) if len(mediators) == 1 else f"the {len(mediators):,} mediators together"
    )


def _verb(change: float) -> str:
    return "lowers" if change < 0 else "raises"
